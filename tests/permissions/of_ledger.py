from ledger.models import Holding
from tests.permissions.matrix import (
    EDITORS,
    FACTOR_ADMINS,
    FORM,
    MANAGERS,
    MEMBERS,
    POST,
    UNLIMITED,
    UNLIMITED_EDITORS,
    Route,
    resource,
    thing,
)

ROUTES = {
    **resource("holding", view=UNLIMITED, edit=UNLIMITED_EDITORS),
    "year-new": Route(UNLIMITED_EDITORS, methods=FORM),
    "year-settings": Route(MANAGERS, (2025,), FORM),
    "adoption": Route(MANAGERS, (2025, "fuels-2017"), FORM),
    "draft-effect": Route(FACTOR_ADMINS, (thing("draft"),), FORM),
    "recalculate": Route(EDITORS, (2025,), POST),
    "lines": Route(MEMBERS, (2025,)),
    "line": Route(MEMBERS, (2025, "fleet", thing("driving"))),
    "problems": Route(MEMBERS, (2025,)),
    "api-year": Route(MEMBERS, (2025,)),
    "api-recalculate": Route(EDITORS, (2025,), POST),
}


def populate(office, things):
    things.holding = Holding.objects.create(
        site_id=things.site, operational_control="yes", financial_control="yes", equity_pct=100
    ).pk
