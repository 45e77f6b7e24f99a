from reports.models import Denominator, Measure, Scenario, Target
from tests.permissions.matrix import (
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
    "overview": Route(MEMBERS),
    "guide-close": Route(UNLIMITED_EDITORS, methods=POST),
    "dashboard": Route(MEMBERS, (2025,)),
    "k-ets": Route(UNLIMITED, (2025,)),
    "api-k-ets": Route(UNLIMITED, (2025,)),
    "disclosure": Route(UNLIMITED, (2025,)),
    "api-disclosure": Route(UNLIMITED, (2025,)),
    "analysis": Route(UNLIMITED, (2025,)),
    "report-text": Route(UNLIMITED_EDITORS, (2025,), FORM),
    "base-year": Route(UNLIMITED),
    "base-year-edit": Route(MANAGERS, methods=FORM),
    "scenario": Route(UNLIMITED, (thing("scenario"),)),
    "scenario-measure": Route(UNLIMITED_EDITORS, (thing("scenario"), thing("step")), FORM),
    "scenario-measure-new": Route(UNLIMITED_EDITORS, (thing("scenario"), "switch_fuel"), FORM),
    **resource("target", view=UNLIMITED, edit=UNLIMITED_EDITORS),
    **resource("scenario", view=UNLIMITED, edit=UNLIMITED_EDITORS),
    "workbook": Route(UNLIMITED, (2025,)),
    "api-workbook": Route(UNLIMITED, (2025,)),
    **resource("measure", view=UNLIMITED, edit=UNLIMITED_EDITORS),
}


def populate(office, things):
    things.measure = Denominator.objects.create(
        year=2025, name=f"{things.mark} output", value=1, unit="t"
    ).pk
    things.target = Target.objects.create(
        name=f"{things.mark} target", base_year=2025, target_year=2030, reduction_pct=30
    ).pk
    scenario = Scenario.objects.create(name=f"{things.mark} scenario", year=2025)
    values = {"fuel": "diesel", "new_fuel": "kerosene"}
    things.scenario = scenario.pk
    things.step = Measure.objects.create(scenario=scenario, lever="switch_fuel", values=values).pk
