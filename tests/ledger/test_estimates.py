import re

import pytest

from accounts.models import Role
from combustion.models import FuelLog
from tests.importing import REGISTER, Wizard, stored
from tests.offices import text_of

HEADER = "date,facility,fuel,quantity,unit\n"
T_PER_KL = 13_044.468 / 5000  # diesel in 2025


def gaps(person, route="fuel-completeness"):
    return re.findall(r'name="gap" value="([^"]+)"', text_of(person.open(route, year=2025)))


def estimate(person, gap, route="fuel-completeness"):
    return person.post(person.office.url(route) + "?year=2025", {"gap": gap})


def estimate_february(office):
    manager = office.manager
    manager.upload(
        HEADER + "2025-01,A,diesel,1,kL\n2025-03-02,A,diesel,1500,L\n2025-03-20,A,diesel,1500,L"
    )
    missing = gaps(manager)
    assert len(missing) == 10
    estimate(manager, missing[0])
    return missing[0]


@pytest.fixture
def february(office):
    return office.once(estimate_february)


def test_an_estimate_is_its_neighbours_mean_and_counts_as_modelled(office, manager, february):
    by_quality = manager.year(2025)["co2e_t_by_data_quality"]
    assert by_quality == pytest.approx({"primary": 4 * T_PER_KL, "modelled": 2 * T_PER_KL})
    pk = stored(office, FuelLog, "pk")[1]
    assert "was estimated as the mean" in text_of(manager.open("line", 2025, "combustion", pk))
    estimate(manager, february)
    assert stored(office, FuelLog, "estimate") == ["", "gap", "", ""]


@pytest.mark.parametrize("date", ["2025-02-10", "2025"])
def test_imported_data_replaces_an_estimate_until_it_is_undone(office, manager, february, date):
    wizard = Wizard(manager, f"{HEADER}{date},A,diesel,700,L")
    assert "Estimates replaced 1" in wizard.page
    wizard.confirm()
    assert "gap" not in stored(office, FuelLog, "estimate")
    wizard.send("import-undo")
    assert stored(office, FuelLog, "estimate") == ["", "gap", "", ""]


def test_another_fuel_or_month_leaves_an_estimate(office, manager, february):
    manager.upload(f"{HEADER}2025-02,A,kerosene,7,L\n2025-04,A,diesel,7,L")
    assert "gap" in stored(office, FuelLog, "estimate")


@pytest.mark.parametrize("typed_over", [True, False])
def test_a_typed_figure_replaces_an_estimate(office, manager, february, typed_over):
    pk, facility = stored(office, FuelLog, "pk", "facility")[1]
    values = {"when": "2025-02", "facility": facility, "fuel": "diesel", "quantity": 7, "unit": "L"}
    manager.submit(*(("fuel-edit", pk) if typed_over else ("fuel-new",)), **values)
    assert stored(office, FuelLog, "quantity", "estimate")[1:3] == [(7, ""), (1500, "")]


def test_a_vehicles_gap_is_estimated_across_kinds_of_figure(manager):
    manager.office.given(REGISTER)
    manager.upload(
        "date,vehicle,km,fuel_l,cost\n2025-01,12가3456,900,,\n2025-03,12가3456,,200,300000"
    )
    real = manager.year(2025)["totals"]["co2e_t"]
    missing = gaps(manager, "driving-completeness")
    assert len(missing) == 10  # The other car has nothing to estimate from.
    estimate(manager, missing[0], "driving-completeness")
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(1.5 * real, rel=1e-5)


def test_a_yearly_figure_leaves_no_gap(manager):
    manager.upload(HEADER + "2025,A,diesel,1,kL")
    assert gaps(manager) == []


def test_a_viewer_sees_the_grid_but_estimates_nothing(office, february):
    viewer = office.hire(Role.VIEWER)
    assert "≈ 5.218" in text_of(viewer.open("fuel-completeness", year=2025))
    assert estimate(viewer, february.replace("-2", "-4")).status_code == 403


def test_a_bill_covers_every_month_that_it_runs_through(office, manager):
    # 10 L a day, of which January has 31 days and February 28.
    manager.upload(f"{HEADER}2024-12-22~2025-02-28,A,diesel,690,L\n2025-04,A,diesel,320,L")
    missing = gaps(manager)
    assert len(missing) == 9
    estimate(manager, missing[0])
    assert float(stored(office, FuelLog, "quantity")[1]) == pytest.approx((280 + 320) / 2)
