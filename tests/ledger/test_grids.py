import pytest

from combustion.models import Facility, FuelLog
from fleet.models import DrivingLog, Vehicle
from tests.offices import text_of
from tests.samples import CAR_T_PER_KM, DIESEL_T_PER_L, REGISTER, driving


class Sheet:
    """The grid as it was when it was opened. Its first row is typed into."""

    def __init__(self, person, route, figure):
        self.person, self.url = person, f"{person.office.url(route)}?year=2025&figure={figure}"
        self.rows = person.get(self.url).context["rows"]

    def save(self, **months):
        posted = {}
        for cell in (cell for row in self.rows for cell in row.cells if cell.editable):
            posted |= {f"was-{cell.name}": cell.stored, f"is-{cell.name}": cell.stored}
        posted |= {
            f"is-{self.rows[0].cells[int(m[1:]) - 1].name}": text for m, text in months.items()
        }
        return self.person.post(self.url, posted)


@pytest.fixture
def grid(manager):
    manager.office.given(REGISTER)
    return lambda figure="distance_km": Sheet(manager, "driving-grid", figure)


def test_cells_become_monthly_records_and_an_emptied_one_goes(manager, grid):
    grid().save(m1="1,000", m2="2000.5", m3="-")
    assert [cell.stored for cell in grid().rows[0].cells[:3]] == ["1,000", "2,000.5", ""]
    assert grid().rows[0].co2e_t == pytest.approx(3000.5 * CAR_T_PER_KM)
    grid().save(m1="500", m2="")
    assert DrivingLog.objects.get().when == "2025-01"
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(500 * CAR_T_PER_KM)


def test_emptying_a_cell_keeps_the_records_other_figures(manager, grid):
    manager.upload(driving("2025-01,12가3456,1000,95,"))
    grid().save(m1="")
    assert list(DrivingLog.objects.values_list("distance_km", "fuel_l")) == [(None, 95)]


@pytest.mark.parametrize(("typed", "cause"), [("abc", "Enter a number"), ("-5", "negative")])
def test_one_bad_cell_saves_nothing_and_keeps_what_was_typed(grid, typed, cause):
    page = text_of(grid().save(m1="1234", m2=typed))
    assert cause in page
    assert 'value="1234"' in page
    assert not DrivingLog.objects.exists()


def test_a_sum_of_several_records_cannot_be_typed_over(manager, grid):
    manager.upload(driving("2025-01-05,12가3456,10,,", "2025-01-06,12가3456,20,,"))
    sheet = grid()
    assert (sheet.rows[0].cells[0].stored, sheet.rows[0].cells[0].editable) == ("30", False)
    sheet.save(m1="99")
    assert sorted(DrivingLog.objects.values_list("distance_km", flat=True)) == [10, 20]


def test_two_people_in_one_grid_lose_nothing(grid):
    first, second, third = grid(), grid(), grid()
    first.save(m1="100")
    assert second.save(m2="200").status_code == 302
    assert "Someone else has changed this to “100”" in text_of(third.save(m1="300"))
    assert sorted(DrivingLog.objects.values_list("distance_km", flat=True)) == [100, 200]
    assert Vehicle.objects.count() == 2


def test_a_facilitys_row_is_in_its_latest_unit(manager):
    manager.upload(
        "date,facility,fuel,quantity,unit,basis\n2025-01,B,diesel,500,L,metered\n2025-02,B,diesel,2,kL,metered\n"
    )
    sheet = Sheet(manager, "fuel-grid", "metered")
    assert (sheet.rows[0].unit, [cell.stored for cell in sheet.rows[0].cells[:2]]) == (
        "kL",
        ["0.5", "2"],
    )
    sheet.save(m3="1.5")
    Sheet(manager, "fuel-grid", "purchased").save(m3="1.4", m4="1")
    assert FuelLog.objects.filter(facility=Facility.objects.get()).count() == 5
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(5000 * DIESEL_T_PER_L)
