"""Vehicles and driving records, typed in."""

import pytest

from accounts.models import Site
from fleet.models import DrivingLog, Vehicle
from tests.offices import text_of
from tests.samples import CAR_CO2E_T, CAR_T_PER_KM, REGISTER, driving


@pytest.fixture
def car(manager):
    manager.office.given(REGISTER)
    return Vehicle.objects.get(plate="12가3456")


def preview(manager, route, **values):
    return text_of(manager.post(manager.office.url(route) + "?preview", values))


def errors(response):
    return {name: messages[0] for name, messages in response.context["form"].errors.items()}


def edit(manager, route, pk, **changes):
    form = manager.open(route, pk).context["form"]
    values = {field.name: "" if field.value() is None else field.value() for field in form}
    return manager.submit(route, pk, **values | changes)


def test_the_form_shows_the_emissions_and_their_formula_before_saving(manager, car):
    shown = preview(manager, "driving-new", when="2025", vehicle=car.pk, distance_km="15,000")
    assert "2.254933" in shown
    assert "1446.3728 × v^(-0.5793) = 149.9916 g/km" in shown
    assert not DrivingLog.objects.exists()


def test_the_preview_knows_the_vehicles_other_records(manager, car):
    manager.upload(driving("2025-03,12가3456,1000,,"))
    shown = preview(manager, "driving-new", when="2025년 3월", vehicle=car.pk, fuel_l="900")
    assert "kept as a cross-check" in shown
    assert "disagree widely" in shown


@pytest.mark.parametrize(
    ("values", "field", "cause"),
    [
        ({"distance_km": "1,5"}, "distance_km", "Enter a number"),
        ({"distance_km": "-1"}, "distance_km", "negative"),
        ({"distance_km": "NaN"}, "distance_km", "Enter a number"),
        ({}, "distance_km", "Give a distance"),
        ({"distance_km": "1", "speed_kmh": "140"}, "speed_kmh", "5 to 130"),
        ({"distance_km": "1", "when": "03/04/2025"}, "when", "year first"),
        ({"distance_km": "1", "vehicle": ""}, "vehicle_type", "Give the vehicle type"),
    ],
)
def test_an_error_stands_beside_its_field(manager, car, values, field, cause):
    response = manager.submit("driving-new", **{"when": "2025", "vehicle": car.pk} | values)
    assert cause in errors(response)[field]
    assert not DrivingLog.objects.exists()


def test_a_typed_record_is_calculated_and_can_be_edited_and_deleted(manager, car):
    manager.submit("driving-new", when="2025", vehicle=car.pk, distance_km="15,000")
    assert manager.year(2025)["totals"]["co2e_t"] == pytest.approx(CAR_CO2E_T, abs=1e-6)
    record = DrivingLog.objects.get()
    edit(manager, "driving-edit", record.pk, road="highway")
    assert manager.year(2025)["totals"]["co2_t"] == pytest.approx(1.885078, abs=1e-6)
    assert "still in use by: Driving record" in text_of(manager.submit("vehicle-delete", car.pk))
    manager.submit("driving-delete", record.pk)
    assert manager.year(2025)["totals"]["co2e_t"] == 0


def test_a_vehicles_size_class_is_derived_and_shown(manager):
    truck = {"plate": "80가1234", "vehicle_type": "truck", "fuel": "diesel"}
    assert "payload" in errors(manager.submit("vehicle-new", **truck))["size"]
    assert ">Large<" in preview(manager, "vehicle-new", **truck, payload_t="5")
    manager.submit("vehicle-new", **truck, payload_t="5")
    assert "Large (derived)" in text_of(manager.open("vehicle-list"))


def test_correcting_a_vehicle_corrects_all_of_its_records(manager, car):
    manager.upload("date,vehicle,fuel,ownership,distance_km\n2025,12가3456,gasoline,owned,15000\n")
    edit(manager, "vehicle-edit", car.pk, ownership="leased")
    assert list(manager.year(2025)["co2e_t_by_scope"]) == ["3"]


def test_a_vehicle_that_moves_leaves_its_earlier_records_where_they_were(manager, car):
    manager.upload(driving("2025-06,12가3456,1000,,", "2025-07,12가3456,3000,,"))
    office_site = Site.objects.get(name="Office")
    edit(
        manager,
        "vehicle-edit",
        car.pk,
        site=office_site.pk,
        ownership="leased",
        applies_from="2025-07",
    )
    figures = manager.year(2025)
    expected = pytest.approx([1000 * CAR_T_PER_KM, 3000 * CAR_T_PER_KM])
    assert [figures["co2e_t_by_site"][site] for site in ("Plant", "Office")] == expected
    assert [figures["co2e_t_by_scope"][scope] for scope in "13"] == expected


def test_a_log_that_describes_its_vehicles_registers_them(manager):
    manager.upload(
        "date,vehicle,vehicle_type,size,displacement_cc,fuel,distance_km\n"
        "2025-01,A 1,passenger,,1999,gasoline,5000\n2025-02,a1,,,,,10000\n"
        "2025-01,B2,passenger,medium,,gasoline,15000\n2025-02,B2,truck,large,,diesel,1000\n"
    )
    assert Vehicle.objects.count() == 2
    truck_co2_t = 1000 * 3351.2892 * 50**-0.4407 / 1e6
    figures = manager.year(2025)
    assert figures["totals"]["co2_t"] == pytest.approx(2 * 2.249874 + truck_co2_t, abs=1e-5)
    assert figures["problem_count"] == 0


def test_a_list_filters_sorts_and_pages(manager, car):
    manager.upload(
        driving(*(f"2025-01-01,12가3456,{km},," for km in range(1, 61)), "2024,34나5678,7,,")
    )

    def distances(**query):
        return [
            row.record.distance_km
            for row in manager.open("driving-list", **query).context["table"].page
        ]

    assert distances(year=2025, sort="distance_km", page=2) == list(range(51, 61))
    assert distances(site=Site.objects.get(name="Office").pk) == [7]
    assert distances(plate="34나") == [7]


def test_the_list_shows_what_gas_and_electric_vehicles_took(manager):
    manager.upload(
        "date,vehicle,vehicle_type,size,fuel,fuel_nm3,electricity_kwh\n"
        "2025-01,A1,passenger,medium,electricity,,4321.5\n2025-01,B2,bus,city,cng,8765,\n"
    )
    listed = text_of(manager.open("driving-list"))
    assert "4,321.5" in listed
    assert "8,765" in listed
