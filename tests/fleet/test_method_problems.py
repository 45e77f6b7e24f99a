"""Each thing that can be wrong with a driving record or a register says so, in its column."""

from functools import cache

import pytest

from fleet.source import SOURCE
from tests.calculating import calculate, messages
from tests.ledger.checking import outcomes

CAR = {"date": "2025-01", "vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
DRIVE = CAR | {"distance_km": 100}
BUS = CAR | {"vehicle_type": "van", "size": "urban", "fuel": "cng"}
UNSIZED = DRIVE | {"size": None}

OUT_OF_RANGE = {
    "displacement_cc": 1.6,
    "length_m": 4700,
    "width_m": 170,
    "height_m": 1990,
    "seats": 450,
    "payload_t": 1000,
    "gross_weight_t": 3500,
    "economy_km_per_l": 0.08,
    "co2_g_per_km": 0.15,
    "ch4_g_per_km": 120,
    "n2o_g_per_km": 5,
}
# The row, then the severity, column and words of its one problem.
BY_DISTANCE = {
    "negative": (CAR | {"distance_km": -1200}, "error", "distance_km", "-1,200 is negative"),
    "huge": (CAR | {"cost_krw": 1e15}, "error", "cost_krw", "too large"),
    "not a number": (CAR | {"fuel_l": float("nan")}, "error", "fuel_l", "too large"),
    "no figure": (CAR, "error", "distance_km", "Give a distance"),
    "only a zero in Nm3": (CAR | {"fuel_nm3": 0}, "error", "distance_km", "Give a distance"),
    "unknown plate": (
        {"date": "2025", "vehicle": "X1", "fuel_l": 1},
        "error",
        "vehicle",
        "X1 is not in",
    ),
    "no type": (DRIVE | {"vehicle_type": None}, "error", "vehicle_type", "vehicle type"),
    "no fuel": (DRIVE | {"fuel": None}, "error", "fuel", "vehicle's fuel"),
    "unsized car": (UNSIZED, "error", "size", "displacement"),
    "unsized van": (UNSIZED | {"vehicle_type": "van"}, "error", "size", "length or seats"),
    "unsized truck": (UNSIZED | {"vehicle_type": "truck"}, "error", "size", "payload"),
    "size of another type": (DRIVE | {"size": "intercity"}, "error", "size", "not a size class"),
    "emits nothing": (DRIVE | {"co2_g_per_km": 0}, "error", "co2_g_per_km", "cannot emit 0"),
    "too slow": (DRIVE | {"speed_kmh": 4.9}, "error", "speed_kmh", "5 to 130 km/h"),
    "too fast": (DRIVE | {"speed_kmh": 130.1}, "error", "speed_kmh", "has 130.1"),
    "gasoline in Nm3": (CAR | {"fuel_nm3": 5}, "error", "fuel_nm3", "Only CNG"),
    "no curve": (DRIVE | {"vehicle_type": "truck"}, "no_factor", "fuel", "Truck, Medium, Gasoline"),
    "no economy": (
        CAR
        | {
            "vehicle_type": "truck",
            "fuel_l": 5,
            "co2_g_per_km": 200,
            "ch4_g_per_km": 0,
            "n2o_g_per_km": 0,
        },
        "no_factor",
        "economy_km_per_l",
        "no fuel economy",
    ),
    "CNG volume": (BUS | {"fuel_nm3": 5}, "no_factor", "fuel", "Give the distance"),
    "CNG cost": (BUS | {"cost_krw": 5000}, "no_factor", "fuel", "Give the distance"),
    "price in thousands": (
        CAR | {"cost_krw": 50_000, "unit_price_krw": 1.65},
        "error",
        "unit_price_krw",
        "1.65 is outside",
    ),
    "unused price in thousands": (
        DRIVE | {"unit_price_krw": 1.65},
        "warning",
        "unit_price_krw",
        "1.65 is outside",
    ),
    **{
        f"{name} in another unit": (DRIVE | {name: value}, "error", name, "is outside")
        for name, value in OUT_OF_RANGE.items()
    },
}
OLD_CAR, OLD_BUS = CAR | {"date": "2016-05"}, BUS | {"date": "2016-05"}
BY_FUEL_IN_2016 = {
    "no calorific value": (
        OLD_CAR | {"fuel_l": 5},
        "no_factor",
        "fuel",
        "Gasoline applies in 2016",
    ),
    "no price": (
        OLD_CAR | {"cost_krw": 5000},
        "no_factor",
        "unit_price_krw",
        "No price of Gasoline",
    ),
    "CNG distance": (OLD_BUS | {"distance_km": 5}, "no_factor", "fuel", "volume in Nm3"),
    "CNG litres": (OLD_BUS | {"fuel_l": 5}, "no_factor", "fuel", "volume in Nm3"),
    "CNG litres beside a zero": (
        OLD_BUS | {"fuel_l": 5, "fuel_nm3": 0},
        "no_factor",
        "fuel",
        "volume in Nm3",
    ),
}
CASES = {"distance": BY_DISTANCE, "fuel": BY_FUEL_IN_2016}


@cache
def found(method):
    cases = {name: [case[0]] for name, case in CASES[method].items()}
    return outcomes(SOURCE, cases, fleet_method=method)


@pytest.mark.parametrize(("method", "name"), [(m, name) for m in CASES for name in CASES[m]])
def test_a_faulty_record_has_one_problem_that_names_the_cause(method, name):
    _, severity, column, words = CASES[method][name]
    outcome = found(method)[name]
    assert [problem[:2] for problem in outcome.problems] == [(severity, column)]
    assert words in outcome.problems[0][2]
    assert len(outcome.lines) == (severity == "warning")


def test_an_idle_month_may_have_a_speed_of_zero():
    result = calculate(SOURCE, [CAR | {"distance_km": 0, "speed_kmh": 0}])
    assert messages(result) == []
    assert result.lines["co2e_t"].to_list() == [0]


def test_a_registers_faults_are_its_own_and_stop_only_their_vehicles():
    car = {"vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
    register = [
        car | {"vehicle": "twice"},
        car | {"vehicle": "TWICE", "fuel": "diesel"},
        car | {"vehicle": "repeated"},
        car | {"vehicle": "repeated"},
        car | {"vehicle": "missized", "displacement_cc": 2500},
        {"vehicle": "bus", "vehicle_type": "van", "size": "urban", "fuel": "cng", "seats": 50},
    ]
    log = [
        {"date": "2025-01", "vehicle": plate, "distance_km": 10}
        for plate in ("twice", "repeated", "missized", "bus")
    ]
    log.append({"date": "2025-02", "vehicle": "repeated", "distance_km": 10, "fuel": "diesel"})
    result = calculate(SOURCE, log, registers={"vehicles": register})
    assert result.problems.select("sheet", "record", "severity", "column").rows() == [
        ("vehicles", 1, "error", "vehicle"),
        ("vehicles", 2, "error", "vehicle"),
        ("vehicles", 5, "warning", "size"),
        ("fleet", 1, "error", "vehicle"),
        ("fleet", 5, "warning", "fuel"),
    ]
    assert "“Medium”, which was used, but its specification gives “Large”" in messages(result)[2][3]
    assert result.lines.select("record", "size", "fuel").rows() == [
        (2, "medium", "gasoline"),
        (3, "medium", "gasoline"),
        (4, "urban", "cng"),
        (5, "medium", "diesel"),
    ]
