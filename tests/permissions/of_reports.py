from reports.models import Denominator
from tests.permissions.matrix import MEMBERS, UNLIMITED, UNLIMITED_EDITORS, Route, resource

ROUTES = {
    "overview": Route(MEMBERS),
    "dashboard": Route(MEMBERS, (2025,)),
    "k-ets": Route(UNLIMITED, (2025,)),
    "api-k-ets": Route(UNLIMITED, (2025,)),
    "disclosure": Route(UNLIMITED, (2025,)),
    "api-disclosure": Route(UNLIMITED, (2025,)),
    "workbook": Route(UNLIMITED, (2025,)),
    "api-workbook": Route(UNLIMITED, (2025,)),
    **resource("measure", view=UNLIMITED, edit=UNLIMITED_EDITORS),
}


def populate(office, things):
    things.measure = Denominator.objects.create(
        year=2025, name=f"{things.mark} output", value=1, unit="t"
    ).pk
