"""Own TOCs and HOCs, carriers' intensities and models."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from logistics import places
from logistics.source import SOURCE
from tests.calculating import messages
from tests.logistics.freighting import CONTEXT, calculate, line, tables, work

TRUCKS = {"category": "Trunk", "mode": "road", "region": "europe"}
LEG = {"category": "Trunk", "mass_t": 10, "distance_km": 100}
REPORTED = {"wtw_intensity": 90, "intensity_unit": "g_per_tkm", "distance_type": "sfd"}
MODEL = {"energy_per_100km": 30, "fuel": "diesel", "unit": "L", "distance_type": "sfd"} | {
    "capacity_t": 25,
    "load_factor_pct": 60,
    "empty_running_pct": 20,
}
DIESEL_KG_PER_L = 4.13 * 0.83


def burned(quantity=30, fuel="diesel", unit="L", **more):
    return {"category": "Trunk", "fuel": fuel, "quantity": quantity, "unit": unit, **more}


def texts(result):
    return " ".join(problem[3] for problem in messages(result))


def test_intensities_are_preferred_in_the_standards_order():
    def basis(stated, energy=()):
        found = line(LEG, categories=[TRUCKS | stated], energy=energy)
        return found["basis"], found["data_quality"], found["wtw_g_per_unit"]

    told = REPORTED | {"data_quality": "primary"}
    modelled_g = 0.3 / (15 * 0.8) * DIESEL_KG_PER_L * 1000
    assert basis(MODEL | told, [burned()]) == ("measured_energy", "primary", approx(102.837))
    assert basis(MODEL | told) == ("carrier", "primary", 90)
    assert basis(MODEL) == ("fuel_economy", "modelled", approx(modelled_g))
    assert basis({"vehicle_class": "artic_40t"}) == ("default", "default", 95)


def test_a_categorys_row_for_the_year_wins_over_its_row_for_all_years():
    rows = [
        TRUCKS | REPORTED | {"valid_year": year, "wtw_intensity": g}
        for year, g in ((None, 90), (2025, 80), (2024, 70))
    ]
    assert line(LEG, categories=rows)["wtw_g_per_unit"] == 80


def test_a_carriers_only_category_serves_its_legs_of_that_mode_and_temperature():
    hired = {"carrier": "hanul logis", "mass_t": 1, "distance_km": 1}
    legs = [
        hired | {"mode": "road"},
        hired | {"mode": "rail"},
        hired | {"mode": "road", "temperature": "controlled"},
    ]
    result = calculate(legs, categories=[TRUCKS | REPORTED | {"carrier": "Hanul Logis"}])
    assert result.lines["basis"].to_list() == ["carrier", "default", "default"]


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"wtw_intensity": 0.09}, "far below"),
        ({"wtw_intensity": 90, "intensity_unit": "kg_per_tkm"}, "far above"),
        ({"ttw_intensity": 90}, "same TTW and WTW"),
    ],
)
def test_an_implausible_intensity_is_used_with_one_warning(stated, words):
    result = calculate([LEG, LEG], categories=[TRUCKS | REPORTED | stated])
    [(_, severity, _, text)] = messages(result)
    assert (severity, result.lines.height) == ("warning", 2)
    assert words in text


@pytest.mark.parametrize(
    ("energy", "region", "kilograms"),
    [
        (burned(1000, biofuel_pct=7), "europe", 930 * 0.83 * 4.13 + 70 * 0.89 * 1.27),
        (
            burned(1000, unit="kg", biofuel_pct=50),
            "europe",
            500 * (0.83 * 4.13 + 0.89 * 1.27) / 0.86,
        ),
        (burned(1, unit="kL"), "north_america", 847 * 3.89),
        (burned(1, unit="t"), "asia", 4130),
        (burned(1, "hfo", "t"), "asia", 3860),
        (burned(1, "lng", "GJ"), "europe", 82.6),
        (burned(1, "electricity", "MWh"), "north_america", 118 * 3.6),
        (
            burned(1, "electricity", "MWh", electricity_basis="market", wtw_kg_per_unit=12),
            "asia",
            12,
        ),
    ],
)
def test_energy_takes_its_regions_factor_or_the_higher_one(energy, region, kilograms):
    found = line(LEG, categories=[TRUCKS | {"region": region}], energy=[energy])
    assert found["wtw_t"] * 1000 == approx(kilograms)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ({"energy": [burned(), burned(5, "cng")]}, "no factor per L"),
        (
            {"energy": [burned(), burned(5, "electricity", "kWh", electricity_basis="market")]},
            "certificate",
        ),
        (
            {
                "energy": [burned()],
                "leaks": [{"category": "Trunk", "refrigerant": "R-999", "lost_kg": 1}],
            },
            "R-999",
        ),
        (
            {"energy": [burned()], "activity": [{"category": "Trunk", "carried_t": 5}]},
            "total activity",
        ),
    ],
)
def test_a_category_with_some_of_its_data_unusable_gives_no_line_rather_than_a_low_one(rows, words):
    result = calculate([LEG], categories=[TRUCKS], **rows)
    assert result.lines.is_empty()
    assert words in texts(result)
    assert "Trunk has a problem" in texts(result)


def test_a_leg_outside_every_round_is_not_free():
    result = calculate([LEG, LEG | {"round": "1"}], categories=[TRUCKS], energy=[burned(round="1")])
    assert result.lines["record"].to_list() == [2]
    assert "no energy" in texts(result)


def test_emissions_that_no_freight_bears_or_that_are_shared_twice_are_reported():
    cooling = [burned(), burned(applies_to="controlled")]
    assert "falls on no freight" in texts(calculate([LEG], categories=[TRUCKS], energy=cooling))
    half = [{"category": "Trunk", "total_activity": 500}]
    assert "more than" in texts(
        calculate([LEG], categories=[TRUCKS], energy=[burned()], activity=half)
    )


@settings(max_examples=15)
@given(
    st.lists(
        st.fixed_dictionaries(
            {
                "mass_t": st.floats(0.01, 30),
                "distance_km": st.floats(1, 900),
                "temperature": st.sampled_from([None, "ambient", "controlled"]),
                "distance_type": st.sampled_from([None, "actual"]),
                "round": st.sampled_from([None, "a", "b"]),
            }
        ),
        max_size=8,
    )
)
def test_what_is_allocated_sums_to_what_was_emitted(loads):
    legs = [LEG | load for load in (*loads, {"temperature": "controlled"}, {"round": "a"})]
    energy = [burned(100), burned(20, applies_to="controlled"), burned(7, round="A")]
    leaks = [
        {"category": "Trunk", "refrigerant": "r410a", "lost_kg": 2, "applies_to": "controlled"}
    ]
    lines = calculate(legs, categories=[TRUCKS], energy=energy, leaks=leaks).lines
    assert lines["wtw_t"].sum() * 1000 == approx(127 * DIESEL_KG_PER_L + 2 * 2255.5)
    assert lines["ttw_t"].sum() * 1000 == approx(127 * 3.17 * 0.83 + 2 * 2255.5)


@pytest.mark.parametrize(
    ("ownership", "scope", "category", "counted_part"),
    [
        (None, 3, 4, "wtw_t"),
        ("hired_downstream", 3, 9, "wtw_t"),
        ("own_unlogged", 1, None, "ttw_t"),
        ("own", 1, None, None),
    ],
)
def test_the_operator_decides_what_joins_the_inventory(ownership, scope, category, counted_part):
    found = line(LEG | {"ownership": ownership}, categories=[TRUCKS], energy=[burned()])
    assert (found["scope"], found["category"]) == (scope, category)
    assert found["wtw_t"] == approx(0.03 * DIESEL_KG_PER_L)
    assert found["co2e_t"] == (found[counted_part] if counted_part else 0)


@pytest.mark.parametrize(
    ("leg", "energy", "warned"),
    [
        ({"mode": "rail", "fuel": "electricity", "category": None}, [], True),
        ({"mode": "rail", "category": None}, [], True),
        ({"mode": "rail", "fuel": "diesel", "category": None}, [], False),
        ({}, [burned(90, "electricity", "kWh")], True),
        ({}, [burned(), burned(5, "electricity", "kWh")], True),
        ({}, [burned()], False),
        ({"ownership": "own"}, [burned(90, "electricity", "kWh")], False),
        ({"ownership": "hired_upstream"}, [burned(90, "electricity", "kWh")], False),
    ],
)
def test_own_electricity_that_is_in_no_log_is_not_left_out_silently(leg, energy, warned):
    leg = LEG | {"ownership": "own_unlogged", "region": "europe"} | leg
    result = calculate([leg], categories=[TRUCKS], energy=energy)
    assert result.lines.height == 1
    assert ("missing from Scope 2" in texts(result)) == warned


TRUCK = {"vehicle": "80나1234", "vehicle_type": "truck", "size": "large", "fuel": "diesel"}


def test_a_toc_takes_the_litres_of_its_vehicles_and_adds_nothing_to_the_inventory():
    log = [
        TRUCK | {"date": "2025-01", "fuel_l": 20, "distance_km": 5000},
        TRUCK | {"date": "2025-02", "fuel_l": 10},
        TRUCK | {"vehicle": "99다9999", "fuel_l": 700},
    ]
    found = line(LEG, categories=[TRUCKS | {"vehicles": "80나 1234"}], fleet=log)
    assert found["wtw_t"] == approx(0.03 * DIESEL_KG_PER_L)
    assert (found["co2e_t"], found["counted"], found["data_quality"]) == (0, False, "primary")


def test_a_hoc_takes_the_fuel_of_its_site():
    boiler = {"site": "Depot", "facility": "B1", "fuel": "diesel", "quantity": 1000, "unit": "L"}
    hoc = {"category": "Trunk", "mode": "hub", "fuel_site": "Depot"}
    found = line({"category": "Trunk", "mass_t": 5}, categories=[hoc], combustion=[boiler])
    assert found["wtw_t"] == approx(1000 * 35.3 * 96.6 / 1e6)
    assert not found["counted"]


def test_a_hoc_takes_its_sites_electricity_heat_and_refrigerant_too():
    log = [
        {"site": "Depot", "fuel": fuel, "quantity": quantity, "unit": unit}
        for fuel, quantity, unit in (
            ("electricity", 2, "MWh"),
            ("heat", 1000, "GJ"),
            ("r410a", 3, "kg"),
        )
    ]
    hoc = {"category": "A", "mode": "hub", "fuel_site": "Depot", "region": "europe"}
    found = line({"category": "A", "mass_t": 5}, categories=[hoc], combustion=log)
    heat_t = (59_510 + 1.832 * 28 + 0.44 * 265) / 1000
    assert (found["wtt_t"], found["ttw_t"]) == approx((2 * 0.3492 + heat_t, 3 * 2.2555))


def test_logged_electricity_counts_as_typed_electricity_does_wherever_it_was_charged():
    hub, trunk = {"category": "Trunk", "mode": "hub"}, {"category": "Trunk", "mass_t": 5}
    typed = [{"category": "Trunk", "fuel": "electricity", "quantity": 900, "unit": "kWh"}]
    meter = {"site": "Depot", "fuel": "electricity", "quantity": 0.9, "unit": "MWh"}
    drawn = line(trunk, categories=[hub | {"fuel_site": "Depot"}], combustion=[meter])
    assert drawn["wtw_t"] == approx(line(trunk, categories=[hub], energy=typed)["wtw_t"])
    log = [TRUCK | {"fuel": "electricity", "electricity_kwh": 900, "charging": "on_site"}]
    drawn = line(LEG, categories=[TRUCKS | {"vehicles": "80나1234"}], fleet=log)
    assert drawn["wtw_t"] == approx(line(LEG, categories=[TRUCKS], energy=typed)["wtw_t"])
    assert drawn["wtw_t"] > 0


def test_a_plate_cannot_feed_two_categories_nor_be_missing_from_the_logs():
    linked = TRUCKS | {"vehicles": "80나1234"}
    twice = calculate(
        categories=[linked, linked | {"category": "B"}], fleet=[TRUCK | {"fuel_l": 1}]
    )
    assert "already goes to another" in texts(twice)
    absent = calculate([LEG], categories=[linked])
    assert absent.lines.is_empty()
    assert "no fuel for 80나1234" in texts(absent)
    assert calculate(categories=[linked]).problems.is_empty(), "It is not in use this year."


def test_frozen_inputs_are_recalculated_without_looking_anything_up(monkeypatch):
    leg = {"mode": "air", "origin": "ICN", "destination": "NRT", "mass_t": 1}
    frozen = SOURCE.prepare(tables(legs=[leg]), CONTEXT)
    monkeypatch.delattr(places, "measure_legs")
    monkeypatch.delattr(places, "locate")
    assert SOURCE.calculate(frozen, CONTEXT).lines["distance_km"][0] == approx(1258, rel=0.01)


def test_an_empty_year_has_the_same_columns_as_a_full_one():
    assert (
        work().result.lines.schema
        == calculate([LEG], categories=[TRUCKS], energy=[burned()]).lines.schema
    )
    assert pl.Null not in work().result.lines.dtypes
