import json

import pytest

from accounts.models import Site
from combustion.models import Facility, FuelLog
from config.cli import main
from fleet.models import DrivingLog, Vehicle
from intake import overlap
from ledger.models import ReportingYear
from logistics.models import Leg
from tests.importing import REGISTER, Wizard, stored
from tests.offices import text_of

LOG = "date,vehicle,distance_km\n"
FIRST = LOG + "2025-01,12가3456,100\n2025-02,12가3456,200\n2025-02,34나5678,50\n"
SECOND = LOG + "2025-01,12가 3456,100\n2025-02,12가3456,250\n2025-03,12가3456,300\n"
BILLS = "date,vehicle,cost_krw\n"


def import_first(office):
    return Wizard(office.manager, FIRST, "first.csv").confirm()


@pytest.fixture
def first(office):
    office.given(REGISTER)
    return office.once(import_first)


def distances(office):
    return sorted(stored(office, DrivingLog, "distance_km"))


def test_a_corrected_file_shows_what_is_new_changed_and_already_there(office, manager, first):
    wizard = Wizard(manager, SECOND)
    for shown in (
        "New 1",
        "Changed 1",
        "Already there 1",
        "Only in the earlier file 1",
        "200 → <strong>250",
    ):
        assert shown in wizard.page
    wizard.confirm()
    assert distances(office) == [50, 100, 250, 300]
    # A medium gasoline car in town: 2.254933 t for 15,000 km.
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(700 * 2.254933 / 15000, rel=1e-6)


@pytest.mark.parametrize(
    ("choice", "kept"),
    [
        ("supersede", [100, 250, 300]),
        ("keep_both", [50, 100, 200, 250, 300]),
        ("add_all", [50, 100, 100, 200, 250, 300]),
    ],
)
def test_the_user_chooses_what_an_overlap_means(office, manager, first, choice, kept):
    wizard = Wizard(manager, SECOND)
    wizard.send("import-overlap", overlap=choice)
    wizard.confirm()
    assert distances(office) == kept


def test_equal_purchases_in_one_file_are_both_real_and_in_two_files_count_once(office, manager):
    office.given(REGISTER)
    manager.upload(BILLS + "2025-01-05,12가3456,50000\n" * 2)
    manager.upload(BILLS + "2025-01-05,12가3456,50000\n" * 3)
    assert stored(office, DrivingLog, "cost_krw") == [50000] * 3


def test_another_cards_purchase_on_the_same_day_is_added_with_a_warning(office, manager):
    office.given(REGISTER)
    manager.upload(BILLS + "2025-01-05,12가3456,1\n")
    job = manager.upload(BILLS + "".join(f"2025-01-0{day},12가3456,{day}\n" for day in (4, 5, 6)))
    assert sorted(stored(office, DrivingLog, "cost_krw")) == [1, 4, 5, 6]
    assert [p["row"] for p in job["problems"] if "Both are counted" in p["message"]] == [3]


def test_another_kind_of_figure_is_no_correction(office, manager, first):
    manager.upload(BILLS + "2025-01,12가3456,20000\n")
    assert len(stored(office, DrivingLog, "pk")) == 4
    rows = "date,facility,fuel,quantity,unit,basis\n2025-01,A,diesel,{},{},{}\n"
    for values in ((5, "L", "metered"), (6, "L", ""), (6, "kL", "purchased")):
        manager.upload(rows.format(*values))
    assert stored(office, FuelLog, "quantity", "unit") == [(5, "L"), (6, "kL")]


def test_a_changed_detail_is_a_correction(office, manager, first):
    manager.upload("date,vehicle,distance_km,road\n2025-01,12가3456,100,highway\n")
    assert stored(office, DrivingLog, "distance_km", "road")[0] == (100, "highway")
    assert distances(office) == [50, 100, 200]


def test_rows_without_a_plate_are_known_by_all_that_they_say(office, manager):
    rows = "date,vehicle_type,size,fuel,distance_km\n2025,passenger,medium,diesel,7\n"
    manager.upload(rows)
    manager.upload(rows + "2025,passenger,large,diesel,7\n")
    assert stored(office, DrivingLog, "size") == ["medium", "large"]


def test_the_command_counts_overlapping_files_as_an_import_does(tmp_path, capsys):
    for name, text in {"a": REGISTER, "b": FIRST, "c": SECOND}.items():
        (tmp_path / name).write_text(text, "utf-8")
    assert main(["calculate", *(str(tmp_path / name) for name in "abc"), "--format", "json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [line["distance_km"] for line in printed["lines"]] == [100, 50, 250, 300]
    assert any("replaces" in warning["message"] for warning in printed["warnings"])


def test_a_file_is_held_only_against_its_own_vehicles_records(manager, first, monkeypatch):
    read, compare = [], overlap.compare
    monkeypatch.setattr(overlap, "compare", lambda *a: read.append(a[1]) or compare(*a))
    manager.upload(LOG + "2025-05,34나 5678,60\n")
    assert [known["distance_km"].to_list() for known in read] == [[50]]


def test_undoing_puts_back_what_was_replaced(office, manager, first):
    fields = ("pk", "date", "vehicle", "distance_km", "fuel_l", "road", "batch", "row")
    before, total = stored(office, DrivingLog, *fields), manager.year(2025)["totals"]
    second = Wizard(manager, SECOND, "second.csv").confirm()
    assert "second.csv was imported later" in text_of(first.send("import-undo"))
    second.send("import-undo")
    assert stored(office, DrivingLog, *fields) == before
    assert manager.year(2025)["totals"] == total
    first.send("import-undo")
    assert distances(office) == [] and manager.year(2025)["totals"]["co2e_t"] == 0
    assert manager.upload(FIRST)["state"] == "done" and distances(office) == [50, 100, 200]


def test_undoing_takes_back_what_the_file_made_or_changed_unless_it_is_in_use(
    office, manager, first
):
    rows = "date,site,facility,fuel,quantity,unit\n2025,{0},{0} boiler,diesel,1,L\n"
    both = Wizard(manager, rows.format("A") + rows.format("B").split("\n")[1]).confirm()
    manager.upload(rows.format("B").replace("2025", "2024"))
    both.send("import-undo")
    assert stored(office, Site, "name") == ["B"] and stored(office, Facility, "name") == [
        "B boiler"
    ]
    assert "were left as they are: B · B boiler, B." in both.page
    Wizard(manager, REGISTER.replace("medium", "large", 1)).confirm().send("import-undo")
    assert stored(office, Vehicle, "size") == ["medium", "medium"]


def test_a_submitted_year_is_neither_corrected_nor_undone(office, manager, first):
    with office.scope():
        ReportingYear.objects.update(status="submitted")
    assert manager.upload(SECOND)["state"] == "failed"
    first.send("import-undo")
    assert first.batch.state == "saved" and distances(office) == [50, 100, 200]


def test_a_corrected_shipment_replaces_its_leg_and_no_other(office, manager):
    rows = "shipment,date,mode,origin,destination,distance_km,mass_t\n"
    manager.upload(
        rows + "S1,2025-03-04,rail,Seoul,Busan,400,10\nS2,2025-03-04,rail,Seoul,Busan,400,10"
    )
    manager.upload(rows + "S1,2025-03-04,rail,Seoul,Busan,400,12")
    assert stored(office, Leg, "shipment", "mass_t") == [("S2", 10), ("S1", 12)]


def test_days_beside_their_months_figure_are_warned_of_before_they_are_added(manager, first):
    days = LOG + "2025-01-05,12가3456,60\n2025-01-20,12가3456,40\n2025-03-02,12가3456,90\n"
    warned = [p["row"] for p in manager.upload(days)["problems"] if "by day" in p["message"]]
    assert warned == [2]
    bill = manager.upload(BILLS + "2025-02-03,12가3456,30000\n")
    assert not any("by day" in problem["message"] for problem in bill["problems"])
