import pytest

from combustion.source import SOURCE as COMBUSTION
from fleet.source import SOURCE as FLEET
from intake.problems import message_of
from ledger import plausibility
from tests.importing import REGISTER
from tests.reading import read


def warnings(source, text, history=""):
    given = read(text).records
    earlier = read(history).records if history else given.clear()
    found = plausibility.warnings(source, given, earlier)
    assert set(found["severity"]) <= {"warning"}
    return {row["record"]: message_of(row).text() for row in found.iter_rows(named=True)}


def months(*amounts, year=2025):
    rows = (f"{year}-{n:02},A,diesel,{each}\n" for n, each in enumerate(amounts, 1) if each)
    return "date,facility,fuel,quantity\n" + "".join(rows)


def test_a_seasonal_year_in_mixed_units_raises_no_doubt():
    assert warnings(COMBUSTION, months("12 kL", "9000 L", "6 kL", "3 kL", "1 kL", "4 kL")) == {}


def test_a_unit_slip_is_seen_in_either_direction():
    found = warnings(COMBUSTION, months("10 kL", "11 L", "12 kL", "9000 kL", "10 kL"))
    assert list(found) == [2, 4]
    assert found[2] == "11 is about 1,000 times off this asset's usual 10,000. Check the unit."


def test_a_whole_file_in_the_wrong_unit_is_seen_against_the_stored_history():
    found = warnings(COMBUSTION, months("9 L", "8 L", "7 L"), months("9 kL", "8 kL", year=2024))
    assert list(found) == [1, 2, 3]


def test_an_outlier_is_seen_against_the_assets_own_figures():
    found = warnings(COMBUSTION, months("9 L", "9 L", "90 L", "9 L", "9 L", "9 L"))
    assert found == {3: "90 is far above this asset's usual 9."}


def test_missing_months_are_named_unless_they_are_stored():
    gappy = months("1 L", None, "1 L", None, "1 L")
    assert warnings(COMBUSTION, gappy) == {1: "A has no figure for these months of 2025: 2, 4."}
    assert warnings(COMBUSTION, gappy, months(None, "1 L", None, "1 L")) == {}


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("2025-02-01,A,1600,,", "1,600 km a day"),
        ("2025-02,A,56000,,", "2,000 km a day"),
        ("2025-02,A,1000,5,", "km per litre"),
        ("2025-02-01,A,10,,\n2025-02-09,A,,500,", "km per litre"),
        ("2025-02,A,,50,80", "1.6 KRW per litre"),
        ("2025-02-01,A,5,50,80000\n2025-02-09,A,600,,", None),
    ],
)
def test_what_no_vehicle_does_is_doubted(rows, doubt):
    found = list(warnings(FLEET, f"date,vehicle,km,fuel_l,cost_krw\n{rows}").values())
    assert [doubt in text for text in found] == [True] if doubt else found == []


def test_an_import_is_held_against_what_is_stored_and_saved_all_the_same(manager):
    manager.office.given(REGISTER)
    manager.upload("date,vehicle,km\n2024-11,12가3456,900\n2024-12,12가3456,1100")
    job = manager.upload("date,vehicle,km\n2025-01,12가3456,1.1")
    assert job["state"] == "done"
    assert "usual 1,000" in job["problems"][0]["message"]
