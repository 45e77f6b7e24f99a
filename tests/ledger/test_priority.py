"""Counting activity and its cost once, through the two methods that share the rules."""

from functools import cache

import pytest
from pytest import approx

from combustion.source import SOURCE as COMBUSTION
from fleet.source import SOURCE as FLEET
from tests.ledger.checking import outcomes

# At 10 km/L and 1,000 KRW/L, 100 km, 10 L and 10,000 KRW are the same driving.
CAR = {"vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
CAR |= {"economy_km_per_l": 10, "unit_price_krw": 1000}
BUS = {"vehicle_type": "van", "size": "urban", "fuel": "cng"}
YEAR, JAN, FEB, JAN_5, JAN_9 = "2025", "2025-01", "2025-02", "2025-01-05", "2025-01-09"
MONTHS = [f"2025-{month:02}" for month in range(1, 13)]


def car(date, km=None, litres=None, krw=None, **more):
    return CAR | {"date": date, "distance_km": km, "fuel_l": litres, "cost_krw": krw} | more


def bus(date, km=None, krw=None):
    return BUS | {"date": date, "distance_km": km, "cost_krw": krw}


def boiler(date, metered=None, bought=None, krw=None, **more):
    basis = "metered" if metered is not None else None
    row = {"date": date, "fuel": "diesel", "unit": "L", "unit_price_krw": 1000, "basis": basis}
    return row | {"quantity": metered if basis else bought, "cost_krw": krw} | more


def bunker(date, **figures):
    return boiler(date, fuel="bunker_c", **figures)


# The rows, the kilometres that each adds, and the columns of the warnings.
DRIVING = {
    "distance, then litres, then cost": (
        [
            car(JAN, krw=9000),
            car(JAN, litres=11),
            car(JAN, km=100),
            car(FEB, litres=11),
            car(FEB, krw=9000),
        ],
        [0, 0, 100, 110, 0],
        [],
    ),
    "one row's best figure": ([car(JAN, 100, 11, 9000)], [100], []),
    "days add up": ([car(JAN_5, km=40), car(JAN_9, km=60), car(JAN_9, litres=11)], [40, 60, 0], []),
    "equal rows add up": ([car(JAN_5, litres=5), car(JAN_5, litres=5)], [50, 50], []),
    "no plate": (
        [car(JAN, km=100, vehicle=None), car(JAN, litres=50, vehicle=None)],
        [100, 500],
        [],
    ),
    "a plate's spacing": (
        [car(JAN, km=100, vehicle="1가 2"), car(JAN, litres=9, vehicle="1가2")],
        [100, 0],
        [],
    ),
    "a year covers its months": (
        [car(YEAR, km=1000), car(JAN, km=100), car(FEB, litres=9)],
        [1000, 0, 0],
        [],
    ),
    "a year's remainder": (
        [car(YEAR, litres=100), car(JAN, km=300), car(FEB, krw=9000)],
        [700, 300, 0],
        [],
    ),
    "two yearly rows share the remainder": (
        [car(YEAR, litres=75), car(YEAR, litres=25), car(JAN, km=200)],
        [600, 200, 200],
        [],
    ),
    "no remainder is left": ([car(YEAR, litres=100), car(JAN, km=1100)], [0, 1100], []),
    "twelve better months": (
        [car(YEAR, litres=130), *(car(m, km=100) for m in MONTHS)],
        [0] + [100] * 12,
        [],
    ),
    "a zero beside a figure is blank": ([car(JAN, km=0, litres=10)], [100], []),
    "a zero alone is a figure": ([car(JAN, km=0), car(JAN, litres=10)], [0, 0], ["distance_km"]),
    "half as much again": ([car(JAN, km=100), car(JAN, litres=15)], [100, 0], []),
    "more than that": ([car(JAN, km=100), car(JAN, litres=15.1)], [100, 0], ["distance_km"]),
    "far less": ([car(JAN, km=100, litres=6)], [100], ["distance_km"]),
    "months beyond their year": ([car(YEAR, km=100), car(JAN, km=151)], [100, 0], ["distance_km"]),
    "twelve months short of their year": (
        [car(YEAR, litres=200), *(car(m, km=100) for m in MONTHS)],
        [0] + [100] * 12,
        ["distance_km"],
    ),
    "a month beside its days": ([car(JAN, km=100), car(JAN_5, km=100)], [100, 100], ["date"]),
    "costs that cannot be converted do not disagree": (
        [bus(YEAR, km=900), *(bus(m, krw=5000) for m in MONTHS)],
        [900] + [0] * 12,
        [],
    ),
}
# The same in litres, under the fuel method.
FUELLING = {
    "litres, then cost, then distance": (
        [
            car(JAN, km=100),
            car(JAN, krw=9000),
            car(JAN, litres=11),
            car(FEB, km=100),
            car(FEB, krw=9000),
        ],
        [0, 0, 11, 0, 9],
        [],
    ),
    "a year's remainder": ([car(YEAR, km=1000), car(JAN, litres=30)], [70, 30], []),
}
BURNING = {
    "metered, then purchased, then cost": (
        [
            boiler(JAN, krw=90_000),
            boiler(JAN, bought=110),
            boiler(JAN, 100),
            boiler(FEB, bought=110),
            boiler(FEB, krw=90_000),
        ],
        [0, 0, 100, 110, 0],
        [],
    ),
    "each fuel apart": ([boiler(JAN, 100), bunker(JAN, bought=50)], [100, 50], []),
    "each site apart": (
        [boiler(JAN, 100, site="A"), boiler(JAN, bought=50, site="B")],
        [100, 50],
        [],
    ),
    "a year's remainder": (
        [boiler(YEAR, bought=1.2, unit="kL"), boiler(JAN, 200)],
        [1000, 200],
        [],
    ),
    "a zero beside a cost is blank": ([boiler(JAN, bought=0, krw=90_000)], [90], []),
    "a meter's zero is a reading": ([boiler(JAN, 0, krw=90_000)], [0], ["quantity"]),
    "a cost that need not be converted": (
        [bunker(YEAR, krw=5e6), *(bunker(m, metered=100) for m in MONTHS)],
        [0] + [100] * 12,
        [],
    ),
}
# The rows, and the won that are recorded and estimated in all.
DRIVING_COSTS = {
    "an estimate": ([car(JAN, km=100)], 0, 10_000),
    "a receipt for a distance": (
        [car(JAN, km=100), car(JAN_5, krw=9000), car(FEB, km=50)],
        9000,
        5000,
    ),
    "a refill in a logbook": ([car(JAN_5, km=40), car(JAN_9, km=60, krw=9000)], 9000, 0),
    "a receipt with no amount": (
        [car(JAN_5, litres=4), car(JAN_9, litres=6, krw=7000)],
        7000,
        4000,
    ),
    "receipts of two kinds": ([car(JAN_5, litres=9, krw=9000), car(JAN_9, krw=2000)], 11_000, 0),
    "a month's cost and its receipts": (
        [car(JAN, km=100, krw=9000), car(JAN_5, litres=4, krw=4000), car(JAN_9, krw=5000)],
        9000,
        0,
    ),
    "a year's cost and its months": (
        [car(YEAR, krw=90_000), car(JAN, km=90, krw=9000), car(FEB, km=90)],
        90_000,
        0,
    ),
    "no plate": (
        [car(JAN, km=90, krw=9000, vehicle=None), car(JAN, krw=9000, vehicle=None)],
        18_000,
        0,
    ),
}
BURNING_COSTS = {
    "an invoice and the accounts": (
        [boiler(JAN, bought=90, krw=90_000), boiler(JAN, krw=90_000)],
        90_000,
        0,
    ),
    "the same for a year": (
        [boiler(YEAR, bought=90, krw=90_000), boiler(YEAR, krw=90_000)],
        90_000,
        0,
    ),
    "a delivery among readings": ([boiler(JAN_5, 40), boiler(JAN_9, 60, krw=90_000)], 90_000, 0),
}
TABLES = {
    "driving": (FLEET, "vehicle", {}, DRIVING),
    "fuelling": (FLEET, "vehicle", {"fleet_method": "fuel"}, FUELLING),
    "burning": (COMBUSTION, "facility", {}, BURNING),
    "driving costs": (FLEET, "vehicle", {}, DRIVING_COSTS),
    "burning costs": (COMBUSTION, "facility", {}, BURNING_COSTS),
}


@cache
def found(table):
    source, asset, settings, cases = TABLES[table]
    named = {name: [{asset: name} | row for row in case[0]] for name, case in cases.items()}
    return outcomes(source, named, **settings)


def cases_of(*tables):
    return [(table, name) for table in tables for name in TABLES[table][3]]


@pytest.mark.parametrize(("table", "name"), cases_of("driving", "fuelling", "burning"))
def test_activity_is_counted_once(table, name):
    _, amounts, warned = TABLES[table][3][name]
    outcome = found(table)[name]
    assert outcome.values("counted_amount") == approx(amounts)
    assert [problem[:2] for problem in outcome.problems] == [("warning", at) for at in warned]
    tonnes = outcome.values("co2e_t")
    assert [t > 0 for t in tonnes] == [amount > 0 for amount in amounts]


@pytest.mark.parametrize(("table", "name"), cases_of("driving costs", "burning costs"))
def test_cost_is_counted_once(table, name):
    _, recorded, estimated = TABLES[table][3][name]
    outcome = found(table)[name]
    assert outcome.total("recorded_cost_krw") == approx(recorded)
    assert outcome.total("estimated_cost_krw") == approx(estimated)


def test_a_remainder_and_a_cross_check_say_what_they_are():
    year, january, february = found("driving")["a year's remainder"].lines
    assert year["co2e_t"] == approx(january["co2e_t"] * 7 / 3)
    assert "year_remainder" in year["assumptions"]
    assert (february["counted"], february["assumptions"]) == (False, "cross_check")


def test_a_disagreement_gives_both_figures():
    ((_, _, text),) = found("driving")["more than that"].problems
    assert "100 and 151 km" in text


@pytest.mark.parametrize(
    ("source", "rows"),
    [
        (COMBUSTION, [bunker(YEAR, krw=5e6, facility="B"), bunker(JAN, metered=9, facility="B")]),
        (FLEET, [row | {"vehicle": "B"} for row in (bus(YEAR, krw=5e6), bus(JAN, km=9))]),
    ],
)
def test_a_yearly_figure_that_cannot_be_converted_is_a_problem_while_months_are_open(source, rows):
    outcome = outcomes(source, {"open": rows})["open"]
    assert [problem[0] for problem in outcome.problems] == ["no_factor"]
    assert outcome.values("counted_amount") == [9]
