import json

import pytest

from accounts.models import Role, Site
from combustion.models import FuelLog
from fleet.models import Vehicle
from intake import services as imports
from intake.models import ImportBatch
from logistics.models import Leg
from tests.api.calling import faults, listed, send, sent
from tests.offices import text_of
from tests.verification.years import submitted

CAR = {"vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
LOGS = {
    "driving": [
        {
            "date": "2025-01",
            "vehicle": "12가 3456",
            "site": "Ulsan",
            "distance_km": 1000 / 3,
            **CAR,
        },
        {"date": "2025-02", "vehicle": "12가3456", "fuel_l": 80},
    ],
    "fuel": [
        {"date": "2025-01", "site": "Ulsan", "facility": "Boiler", "department": "Works"}
        | {"fuel": "경유", "quantity": 500, "unit": "L"},
        {"date": "2024-12-15", "end_date": "2025-01-14", "site": "Ulsan"}
        | {"fuel": "electricity", "quantity": "9000.5", "unit": "kWh"},
    ],
    "leg": [
        {"date": "2025-03-04", "mode": "rail", "mass_t": 10, "distance_km": 400},
        {"date": "2025-03-04", "mode": "air", "mass_kg": 250, "distance_km": 900},
    ],
}


def upsert(person, name, *records):
    answer = sent(person, f"api-{name}-bulk", records=records)
    return tuple(answer[key] for key in ("created", "updated", "unchanged", "removed"))


def fuel(external_id, litres, **more):
    row = {"date": "2025-01", "fuel": "diesel", "quantity": litres, "unit": "L"}
    return row | {"external_id": external_id} | more


def litres():
    return dict(FuelLog.objects.values_list("external_id", "quantity"))


@pytest.mark.parametrize("name", LOGS)
def test_a_call_gives_the_totals_of_the_same_file_and_a_retry_adds_nothing(manager, name):
    rows = LOGS[name]
    records = [row | {"external_id": f"R{n}"} for n, row in enumerate(rows)]
    assert upsert(manager, name, *records) == (2, 0, 0, 0)
    stored, figures = listed(manager, f"api-{name}-list"), manager.year(2025)
    assert upsert(manager, name, *records) == upsert(manager, name, *records[::-1]) == (0, 0, 2, 0)
    assert (listed(manager, f"api-{name}-list"), manager.year(2025)) == (stored, figures)

    imports.undo(ImportBatch.objects.get())
    assert manager.year(2025)["totals"]["co2e_t"] == 0
    heads = list(dict.fromkeys(head for row in rows for head in row))
    lines = [heads, *([str(row.get(head, "")) for head in heads] for row in rows)]
    assert manager.upload("\n".join(map(",".join, lines)))["state"] == "done"
    assert figures["totals"]["co2e_t"] > 0
    assert figures["totals"] == pytest.approx(manager.year(2025)["totals"])


def test_a_changed_record_replaces_its_own_even_in_another_year_until_it_is_undone(office, manager):
    upsert(manager, "fuel", fuel("A", 100), fuel("B", 100))
    whole = manager.year(2025)["totals"]["co2e_t"]
    moved = fuel("A", 300, date="2022-05")
    assert upsert(manager, "fuel", moved, fuel("B", 100), fuel("C", 50)) == (1, 1, 1, 0)
    assert litres() == {"A": 300, "B": 100, "C": 50}
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(whole * 150 / 200)
    imports.undo(ImportBatch.objects.first())
    office.work()
    assert litres() == {"A": 100, "B": 100}


def test_a_line_leads_to_the_call_that_brought_it(office, manager):
    upsert(manager, "fuel", fuel("A", 100))
    office.work()
    batch = ImportBatch.objects.get()
    line = manager.open("line", 2025, "combustion", FuelLog.objects.get().pk)
    assert f'href="{office.url("import-file", batch.pk)}"' in text_of(line)
    assert json.loads(text_of(manager.open("import-file", batch.pk))) == {
        "records": [fuel("A", 100)]
    }
    for page in (["imports"], ["upload", batch.upload], ["import-undo", batch.pk]):
        assert batch.name in text_of(manager.open(*page))


def test_a_value_that_is_no_longer_sent_is_emptied(manager):
    upsert(manager, "fuel", fuel("A", 100, oxidation=0.9))
    assert upsert(manager, "fuel", fuel("A", 100)) == (0, 1, 0, 0)
    assert FuelLog.objects.get().oxidation is None


def test_a_shipments_legs_share_its_id_and_are_replaced_together(manager):
    rail, air = (leg | {"external_id": "S-1"} for leg in LOGS["leg"])
    assert upsert(manager, "leg", rail, air) == (2, 0, 0, 0)
    assert upsert(manager, "leg", rail | {"mass_t": 11}, air) == (0, 2, 0, 0)
    assert upsert(manager, "leg", air) == (0, 1, 0, 1)
    assert list(Leg.objects.values_list("shipment", "mode")) == [("S-1", "air")]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"quantity": -5}, "quantity"),
        ({"quantity": "1,5"}, "quantity"),
        ({"quantity": "nan"}, "quantity"),
        ({"quantity": True}, "quantity"),
        ({"quantity": 10**400}, "quantity"),
        ({"quantty": 5}, "quantty"),
        ({"fuel": "deisel"}, "fuel"),
        ({"date": "1980-01"}, "date"),
        ({"date": None}, "date"),
        ({"external_id": " "}, "external_id"),
        ({"external_id": "A"}, "external_id"),
    ],
)
def test_one_bad_record_is_named_and_nothing_is_stored(manager, change, field):
    records = [fuel("A", 1, site="New"), fuel("B", 2) | change]
    assert f"records.1.{field}" in faults(send(manager, "api-fuel-bulk", records=records))
    assert not (litres() or Site.objects.exists() or ImportBatch.objects.exists())


def test_what_may_repeat_an_imported_record_is_pointed_out(manager):
    manager.upload("date,fuel,quantity,unit\n2025-01,diesel,100,L\n")
    answer = sent(manager, "api-fuel-bulk", records=[fuel("A", 100)])
    assert [w["field"] for w in answer["warnings"] if "Both are counted" in w["message"]] == [
        "records.0.date"
    ]


def test_a_frozen_year_takes_a_retry_but_no_change(office, manager):
    old = fuel("A", 100, date="2024-01")
    upsert(manager, "fuel", old)
    submitted(office, 2024)
    assert upsert(manager, "fuel", old) == (0, 0, 1, 0)
    changed = send(manager, "api-fuel-bulk", records=[old | {"quantity": 1}])
    assert "frozen" in faults(changed)["records.0.date"]
    assert "frozen" in faults(send(manager, "api-fuel-bulk", records=[fuel("A", 1)]), 409)[None]
    assert litres() == {"A": 100}


def test_limited_staff_neither_write_elsewhere_nor_take_over_an_id(office, manager):
    upsert(manager, "fuel", fuel("A", 100, site="Far"))
    clerk = office.hire(Role.STAFF, [Site.objects.create(name="Near")])
    records = [fuel("A", 1, site="Near"), fuel("B", 1, site="Far")]
    named = faults(send(clerk, "api-fuel-bulk", records=records))
    assert set(named) == {"records.0.external_id", "records.1.site"}
    assert upsert(clerk, "fuel", fuel("B", 1, site="Near")) == (1, 0, 0, 0)


def test_a_register_takes_over_a_known_plate_and_follows_its_id_from_then_on(manager):
    known = Vehicle.objects.create(plate="12가3456", **CAR)
    first, second = (
        CAR | {"external_id": number, "plate": plate, "economy_km_per_l": 12.3}
        for number, plate in ((1, "12가3456"), (2, "34나5678"))
    )
    assert upsert(manager, "vehicle", first, second) == (1, 1, 0, 0)
    assert upsert(manager, "vehicle", first, second) == (0, 0, 2, 0)
    assert upsert(manager, "vehicle", {"external_id": 1, "plate": "56다7890"}) == (0, 1, 0, 0)
    assert Vehicle.objects.get(plate="56다7890").pk == known.pk
    records = [first, CAR | {"external_id": 3, "plate": "34나5678"}]
    assert list(faults(send(manager, "api-vehicle-bulk", records=records))) == ["records.1.plate"]
    assert {vehicle.plate for vehicle in Vehicle.objects.all()} == {"34나5678", "56다7890"}
