import datetime

import pytest

from accounts.models import Role, Site
from combustion.models import Facility, FuelLog
from exchange.models import Answer
from ledger.results import Figures
from logistics.models import Category, EnergyUse, Leg, Throughput
from tests.exchange.requests.asking import (
    FUEL,
    INTENSITY,
    LEGS,
    METERS,
    READINGS,
    accept,
    answer,
    ask_carrier,
    ask_meter,
    carrier_form,
    latest,
    meter_form,
    review,
)
from tests.verification.years import stored, submitted
from verification import evidence
from verification.models import Evidence

ACCEPTED = "The answer is now in the records."
DIESEL_WTW = 4.13  # kg CO2e per kg: GLEC Framework v3, module 1


@pytest.fixture
def shipper(manager):
    manager.office.given(LEGS)
    return manager


@pytest.fixture
def plant(manager):
    manager.office.given(METERS)
    return manager


def lines(office, source, year=2024):
    office.work()
    return Figures(stored(year), stored(year).current_run).lines_of(source).collect().to_dicts()


def legs(office, year=2024):
    return {line["asset"]: line for line in lines(office, "freight", year)}


def test_an_intensity_replaces_the_default_on_its_carriers_legs_of_that_year(office, shipper):
    before, earlier = legs(office), legs(office, 2023)
    answer(ask_carrier(shipper), INTENSITY)
    shown = review(shipper)
    assert (shown["obstacles"], shown["warnings"]) == ([], [])
    assert shown["proposal"].effect["before_t"] == pytest.approx(
        before["A"]["wtw_t"] + before["B"]["wtw_t"]
    )
    assert shown["proposal"].effect["after_t"] == pytest.approx(0.8)  # 10,000 tkm × 80 g
    assert not Category.objects.exists()

    assert ACCEPTED in accept(shipper)
    after = legs(office)
    assert [after[name]["co2e_t"] for name in "AB"] == pytest.approx([0.32, 0.48])
    assert after["A"]["data_quality"] == "primary"
    assert after["C"]["co2e_t"] == pytest.approx(before["C"]["co2e_t"])
    assert legs(office, 2023)["D"]["co2e_t"] == pytest.approx(earlier["D"]["co2e_t"])
    (item,) = evidence.bearing_on(stored(2024))
    assert (item.name, evidence.is_intact(item)) == ("청구서.pdf", True)
    assert not evidence.bearing_on(stored(2023))


def test_fuel_and_tkm_give_the_legs_their_share_exactly_once(office, shipper):
    second = {"second_fuel": "diesel", "second_quantity": "1", "second_unit": "t"}
    answer(ask_carrier(shipper, "fuel"), FUEL | second)
    expected = 21 * DIESEL_WTW * 10_000 / 1_000_000
    assert review(shipper)["proposal"].effect["after_t"] == pytest.approx(expected)
    assert ACCEPTED in accept(shipper)
    assert "changed in the meantime" in accept(shipper)
    after = legs(office)
    assert after["A"]["co2e_t"] + after["B"]["co2e_t"] == pytest.approx(expected)
    assert (EnergyUse.objects.count(), Throughput.objects.count()) == (2, 1)
    assert Evidence.of(Throughput.objects.get()).count() == 1
    assert [shipper.get(url).status_code for *_, url in review(shipper)["records"]] == [200] * 4


@pytest.mark.any_database
def test_months_add_up_but_never_overlap_or_mix_their_distances(office, shipper):
    for month, quantity in (("2024-01", "10,000"), ("2024-02", "30,000")):
        answer(ask_carrier(shipper, "fuel", when=month), FUEL, quantity=quantity)
        assert "of 12 months" in review(shipper)["warnings"][0]
        assert ACCEPTED in accept(shipper)
    assert legs(office)["A"]["co2e_t"] == pytest.approx(40 * DIESEL_WTW * 4000 / 2_000_000)
    for when in ("2024-02", "2024"):
        answer(ask_carrier(shipper, "fuel", when=when), FUEL)
        assert "already has records" in accept(shipper)
    answer(ask_carrier(shipper, "fuel", when="2024-03"), FUEL, distance_type="actual")
    assert "cannot be added" in accept(shipper)
    answer(ask_carrier(shipper), INTENSITY)
    assert "would be used instead" in accept(shipper)
    assert EnergyUse.objects.count() == 2


def test_a_category_for_all_years_is_copied_for_the_one_year(office, shipper):
    Category.objects.create(
        category="Trunk",
        mode="road",
        carrier="HANBIT HAULAGE",
        distance_type="sfd",
        wtw_intensity=100,
        intensity_unit="g_per_tkm",
    )
    answer(ask_carrier(shipper), INTENSITY)
    assert "replaces the 100 g/tkm" in review(shipper)["warnings"][0]
    assert ACCEPTED in accept(shipper)
    assert legs(office)["A"]["co2e_t"] == pytest.approx(0.32)
    assert legs(office, 2023)["D"]["co2e_t"] == pytest.approx(0.1)


def test_a_request_names_one_of_several_categories_and_never_our_own(shipper):
    for name in ("Trunk", "Vans"):
        Category.objects.create(category=name, mode="road", carrier="Hanbit Haulage")
    Category.objects.create(category="Ours", mode="road", ownership="own")
    for category, reason in (("", "Trunk, Vans"), ("Ours", "your own")):
        errors = carrier_form(shipper, category=category).context["form"].errors
        assert reason in errors["category"][0]
    answer(ask_carrier(shipper, category="Vans"), INTENSITY)
    assert "No leg of this year would use it" in review(shipper)["warnings"][0]


@pytest.mark.any_database
def test_a_hub_answers_in_tonnes(office, manager):
    manager.upload(
        "shipment,date,mode,mass_t,carrier,hub_type\nH,2024-03-04,hub,50,Port,warehouse\n"
    )
    link = ask_carrier(manager, "fuel", recipient="Port", mode="hub")
    answer(link, FUEL, quantity="1,000", total_activity="5,000")
    assert ACCEPTED in accept(manager)
    assert legs(office)["H"]["co2e_t"] == pytest.approx(DIESEL_WTW * 50 / 5000, rel=0.01)


@pytest.mark.any_database
def test_an_unlikely_figure_is_warned_of(shipper):
    answer(ask_carrier(shipper), INTENSITY, intensity_unit="kg_per_tkm", uploads=[])
    far, bare = review(shipper)["warnings"]
    assert "far above the default" in far
    assert "No evidence" in bare


@pytest.mark.parametrize(
    ("kind", "figures"),
    [
        ("fuel", FUEL | {"fuel": "electricity", "unit": "L"}),
        ("intensity", INTENSITY | {"intensity_unit": "g_per_item"}),
    ],
)
@pytest.mark.any_database
def test_an_answer_that_would_leave_legs_without_a_figure_is_refused(shipper, kind, figures):
    answer(ask_carrier(shipper, kind), figures)
    assert "left without one: 2." in review(shipper)["obstacles"][-1]
    assert ACCEPTED not in accept(shipper)
    assert not Category.objects.exists()
    assert Leg.objects.count() == 4


def test_readings_become_the_facilitys_record(office, plant):
    answer(ask_meter(plant), READINGS)
    shown = review(plant)
    assert (shown["obstacles"], shown["warnings"]) == ([], [])
    assert ACCEPTED in accept(plant)
    record = FuelLog.objects.get(date__month=3)
    assert (record.quantity, record.unit, record.basis) == (4800, "kWh", "metered")
    assert Evidence.of(record).get().name == "청구서.pdf"
    # The imported months hold the same 4,800 kWh.
    tonnes = [line["co2e_t"] for line in lines(office, "combustion")]
    assert tonnes == pytest.approx([shown["proposal"].trace.line["co2e_t"]] * 5)
    assert tonnes[0] > 1


def test_readings_are_held_against_the_meters_past(plant):
    link = ask_meter(plant)
    assert "last_reading" in answer(link, READINGS, last_reading="3").context["form"].errors
    answer(link, READINGS)
    accept(plant)
    answer(ask_meter(plant, when="2024-04"), READINGS, unit="MWh")
    start, unit, size = review(plant)["warnings"]
    assert "ended at 1,320.5" in start
    assert "unit or the multiplier" in unit
    assert "1,000 times off" in size


def test_a_forgotten_multiplier_is_warned_of(plant):
    answer(ask_meter(plant), READINGS, multiplier="")
    assert review(plant)["warnings"] == [
        "120 kWh is far from the usual 4,800. Check the multiplier."
    ]


@pytest.mark.any_database
def test_less_activity_than_our_own_shipments_and_an_early_answer_are_warned_of(shipper):
    answer(ask_carrier(shipper, "fuel"), FUEL, quantity="100", total_activity="5,000")
    Answer.objects.update(created_at=datetime.datetime(2024, 11, 1, tzinfo=datetime.UTC))
    short, early = review(shipper)["warnings"]
    assert "more than their part" in short
    assert "before the period had ended" in early


@pytest.mark.parametrize("when", ["2024-02", "2024"])
def test_a_period_that_is_metered_already_is_not_counted_again(plant, when):
    answer(ask_meter(plant, when=when), READINGS)
    assert "already has records" in accept(plant)
    assert FuelLog.objects.count() == 4


@pytest.mark.parametrize(
    "earlier", [{"basis": "metered", "estimate": "gap"}, {"basis": "purchased"}]
)
def test_readings_take_the_place_of_an_estimate_or_a_purchase(office, plant, earlier):
    FuelLog.objects.create(
        date=datetime.date(2024, 3, 1),
        period="month",
        facility=Facility.objects.get(name="North meter"),
        **{"fuel": "electricity", "quantity": 5000, "unit": "kWh"} | earlier,
    )
    answer(ask_meter(plant), READINGS)
    assert ACCEPTED in accept(plant)
    assert sum(line["counted_amount"] for line in lines(office, "combustion")) == 5 * 4800


def test_nothing_is_accepted_into_a_frozen_year(office, plant):
    answer(ask_carrier(plant), INTENSITY)
    of_carrier = latest().answers.get()
    answer(ask_meter(plant), READINGS)
    submitted(office)
    assert "is frozen" in review(plant)["obstacles"][0]
    assert ACCEPTED not in accept(plant) + accept(plant, of_carrier)
    assert (FuelLog.objects.count(), Category.objects.count()) == (4, 0)
    assert latest().state == "answered"
    assert "is frozen" in meter_form(plant, when="2024-05").context["form"].errors["when"][0]


def test_limited_staff_ask_and_accept_only_at_their_sites(office, plant):
    limited = office.hire(Role.STAFF, [Site.objects.get(name="North")])
    assert "facility" in meter_form(limited, "South meter").context["form"].errors
    answer(ask_meter(limited), READINGS)
    assert ACCEPTED in accept(limited)
