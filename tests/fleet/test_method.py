"""The road method against its published figures and against the oracle."""

from functools import partial

import polars as pl
import pytest
from pytest import approx

from factors import editions
from fleet.source import SOURCE
from tests.combustion.oracle import GWP, co2e
from tests.fleet import oracle
from tests.ledger.checking import exactly, gases, outcomes, sound_lines

CAR = {"date": "2025-01", "vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
TRUCK = {"date": "2025", "vehicle_type": "truck", "size": "medium", "fuel": "diesel"}
BUS = {"date": "2025-01", "vehicle_type": "van", "size": "urban", "fuel": "cng"}
MEDIUM_CAR = ("passenger", "medium", "gasoline")

# Opinet's monthly means.
JANUARY_PRICES = {
    2017: {"gasoline": 1507.88, "hybrid": 1507.88, "diesel": 1300.18, "lpg": 752.07},
    2025: {"gasoline": 1709.29, "hybrid": 1709.29, "diesel": 1563.53, "lpg": 1058.95},
}


def of_class(vehicle_class, date="2025-01", **values):
    return dict(
        zip(("vehicle_type", "size", "fuel"), vehicle_class, strict=True), date=date, **values
    )


lines_of = partial(sound_lines, SOURCE)


def to_the_gram(expected):
    return approx(expected, abs=5e-7)


def test_wincls_worked_example_is_a_medium_gasoline_car():
    urban, highway = lines_of(
        [CAR | {"road": road, "distance_km": 15_000} for road in oracle.SPEEDS]
    )
    assert urban["co2_g_per_km"] == approx(149.99, abs=0.005)
    assert urban["co2_t"] == to_the_gram(2.249874)
    assert urban["co2e_t"] == to_the_gram(2.254933)
    assert highway["co2_t"] == to_the_gram(1.885078)


@pytest.mark.parametrize(("prices", "co2_t"), [("monthly", 1.014122), ("methodology", 0.968383)])
def test_a_million_won_of_gasoline_in_january_2024(prices, co2_t):
    (line,) = lines_of([CAR | {"date": "2024-01", "cost_krw": 1_000_000}], prices=prices)
    assert line["co2_t"] == to_the_gram(co2_t)


@pytest.mark.parametrize(("method", "co2_t"), [("distance", 0.965520), ("fuel", 2.600316)])
def test_a_thousand_litres_in_a_medium_truck(method, co2_t):
    (line,) = lines_of([TRUCK | {"road": "urban", "fuel_l": 1000}], fleet_method=method)
    assert line["co2_t"] == to_the_gram(co2_t)


def test_every_class_follows_its_curves_on_both_roads_and_at_measured_speeds():
    drives = [({"road": road}, speed) for road, speed in oracle.SPEEDS.items()]
    drives += [({"road": "highway", "speed_kmh": v}, v) for v in (5, 27.5, 65.39, 65.4, 114, 130)]
    cases = [(of, *drive) for of in oracle.CURVES for drive in drives]
    lines = lines_of([of_class(of, distance_km=1234.5, **given) for of, given, _ in cases])
    assert len(oracle.CURVES) == 23
    for (of, _, speed), line in zip(cases, lines, strict=True):
        assert gases(line) == exactly(oracle.by_distance(of, 1234.5, speed)), (of, speed)
        assert ("curve_floored" in line["assumptions"]) == (0 in oracle.grams_per_km(of, speed))


@pytest.mark.parametrize("method", ["distance", "fuel"])
@pytest.mark.parametrize(
    ("year", "prices"),
    [(2017, "monthly"), (2025, "monthly"), (2021, "methodology"), (2022, "methodology")],
)
def test_every_class_converts_between_kilometres_litres_and_cost(method, year, prices):
    price = JANUARY_PRICES[year] if prices == "monthly" else oracle.FIXED_KRW_PER_LITRE
    cases = [
        (of, road, basis, {column: figure})
        for of, economy in oracle.KM_PER_LITRE.items()
        for road in oracle.SPEEDS
        for basis, column, figure in (
            ("distance", "distance_km", 80 * economy),
            ("fuel", "fuel_l", 80),
            ("cost", "cost_krw", 80 * price[of[2]]),
        )
    ]
    rows = [of_class(of, f"{year}-01", road=road, **figure) for of, road, _, figure in cases]
    lines = lines_of(rows, fleet_method=method, prices=prices)
    for (of, road, basis, _), line in zip(cases, lines, strict=True):
        km = 80 * oracle.KM_PER_LITRE[of]
        tonnes = {
            "distance": oracle.by_distance(of, km, oracle.SPEEDS[road]),
            "fuel": oracle.by_fuel(of[2], 80, year),
        }
        assert gases(line) == exactly(tonnes[method]), (of, basis)
        assert line["distance_km"] == exactly(km)
        assert line["basis"] == basis
        assert line["data_quality"] == ("primary" if basis == method else "modelled")
        gap = [None, None] if basis == "distance" else exactly([co2e(t) for t in tonnes.values()])
        assert [line["distance_based_co2e_t"], line["fuel_based_co2e_t"]] == gap


@pytest.mark.parametrize("year", [2021, 2022])
def test_cng_is_burned_by_the_cubic_metre(year):
    bus = BUS | {"date": year}
    rows = [bus | {"fuel_nm3": 500}, bus | {"distance_km": 1000, "economy_km_per_l": 2}]
    for line in lines_of(rows, fleet_method="fuel"):
        assert gases(line) == exactly(oracle.by_fuel("cng", 500, year))


@pytest.mark.parametrize("gwp", GWP)
def test_each_gwp_set_weighs_a_cng_buss_methane(gwp):
    (line,) = lines_of([BUS | {"distance_km": 9000}], gwp=gwp)
    assert line["co2e_t"] == exactly(
        co2e(oracle.by_distance(("van", "urban", "cng"), 9000, 50), gwp)
    )


def test_the_size_class_changes_at_each_published_limit():
    small_van = {"length_m": 4.7, "width_m": 1.7, "height_m": 2, "seats": 15}
    cars = {
        999: "mini",
        1000: "small",
        1599: "small",
        1600: "medium",
        1999: "medium",
        2000: "large",
    }
    cases = [
        *(("passenger", {"displacement_cc": cc}, size) for cc, size in cars.items()),
        ("van", small_van, "small"),
        ("van", small_van | {"length_m": 4.71}, "medium"),
        ("van", small_van | {"width_m": 1.71}, "medium"),
        ("van", small_van | {"height_m": 2.01}, "medium"),
        ("van", small_van | {"seats": 16}, "medium"),
        ("van", {"length_m": 8.99, "seats": 35}, "medium"),
        ("van", {"length_m": 9, "seats": 28}, "intercity"),
        ("van", {"length_m": 8.9, "seats": 36}, "intercity"),
        ("van", {"size": "large"}, "intercity"),
        ("truck", {"payload_t": 1, "gross_weight_t": 3.5}, "small"),
        ("truck", {"payload_t": 1.01, "gross_weight_t": 3.5}, "medium"),
        ("truck", {"payload_t": 1, "gross_weight_t": 3.51}, "medium"),
        ("truck", {"payload_t": 4.99, "gross_weight_t": 9.99}, "medium"),
        ("truck", {"payload_t": 5}, "large"),
        ("truck", {"payload_t": 4.5, "gross_weight_t": 10}, "large"),
        ("truck", {"payload_t": 0, "gross_weight_t": 10, "displacement_cc": 900}, "large"),
    ]
    fuels = {"passenger": "gasoline", "van": "diesel", "truck": "diesel"}
    lines = lines_of(
        [of_class((kind, None, fuels[kind]), distance_km=100) | given for kind, given, _ in cases]
    )
    for (kind, given, size), line in zip(cases, lines, strict=True):
        assert line["size"] == size, given
        assert gases(line) == exactly(oracle.by_distance((kind, size, fuels[kind]), 100, 50))
        assert ("size_derived" in line["assumptions"]) == ("size" not in given)


def test_ownership_sets_the_scope_and_category():
    expected = {
        None: (1, None),
        "owned": (1, None),
        "controlled": (1, None),
        "leased": (3, 8),
        "leased_out": (3, 13),
        "hired_upstream": (3, 4),
        "hired_downstream": (3, 9),
        "sold": (3, 11),
    }
    lines = lines_of([CAR | {"distance_km": 1, "ownership": held} for held in expected])
    assert [(line["scope"], line["category"]) for line in lines] == list(expected.values())
    assert ["ownership_unstated" in line["assumptions"] for line in lines] == [True] + [False] * 7


def test_a_suppliers_factors_and_a_vehicles_own_economy_win_over_the_tables():
    all_three = {"co2_g_per_km": 90, "ch4_g_per_km": 0, "n2o_g_per_km": 0.002}
    co2_only, no_curve, own_economy, not_floored = lines_of(
        [
            CAR | {"distance_km": 1000, "co2_g_per_km": 120},
            CAR | {"distance_km": 1000, "size": "small", "fuel": "hybrid"} | all_three,
            CAR | {"fuel_l": 100, "economy_km_per_l": 20},
            CAR | {"distance_km": 1, "size": "small", "speed_kmh": 125, "ch4_g_per_km": 0.01},
        ]
    )
    assert gases(co2_only) == exactly((0.12, *oracle.by_distance(MEDIUM_CAR, 1000, 50)[1:]))
    assert "supplier_factor" in co2_only["assumptions"]
    assert "co2" not in co2_only["factor_rows"]
    assert gases(no_curve) == exactly((0.09, 0, 0.000002))
    assert no_curve["factor_rows"] == "gwp:AR5"
    assert gases(own_economy) == exactly(oracle.by_distance(MEDIUM_CAR, 2000, 50))
    assert "own_economy" in own_economy["assumptions"]
    assert "fuel_economies" not in own_economy["factor_rows"]
    assert "curve_floored" not in not_floored["assumptions"]


def test_a_log_takes_its_vehicle_from_the_register_unless_the_row_says_otherwise():
    hybrid = ("passenger", "medium", "hybrid")
    registered = {"vehicle": "12가3456", "site": "Ulsan", "road": "highway", "ownership": "leased"}
    registered |= {"vehicle_type": "passenger", "displacement_cc": 1999, "fuel": "hybrid"}
    plain, receipt, moved = lines_of(
        [
            {"date": "2025-01", "vehicle": "12가 3456", "distance_km": 100},
            {"date": "2025-02", "vehicle": "12가3456", "fuel": "gasoline", "fuel_l": 10},
            {
                "date": "2025-03",
                "vehicle": "12가3456",
                "distance_km": 100,
                "site": "Seoul",
                "road": "urban",
            },
        ],
        registers={"vehicles": [registered]},
    )
    assert (plain["asset"], plain["site"], plain["category"]) == ("12가3456", "Ulsan", 8)
    assert gases(plain) == exactly(oracle.by_distance(hybrid, 100, 80))
    assert gases(receipt) == exactly(oracle.by_distance(hybrid, 139.8, 80))
    assert moved["site"] == "Seoul"
    assert gases(moved) == exactly(oracle.by_distance(hybrid, 100, 50))


def test_an_unregistered_plate_needs_describing_only_once():
    first = CAR | {"vehicle": "A", "distance_km": 100}
    _, second = lines_of([first, {"date": "2025-02", "vehicle": "A", "distance_km": 300}])
    assert gases(second) == exactly(oracle.by_distance(MEDIUM_CAR, 300, 50))


def test_a_year_before_the_fuel_tables_still_has_its_distance_method():
    (line,) = lines_of([CAR | {"date": "2015", "fuel_l": 100}])
    assert gases(line) == exactly(oracle.by_distance(MEDIUM_CAR, 1061, 50))
    assert (line["distance_based_co2e_t"], line["fuel_based_co2e_t"]) == (None, None)


def test_an_edition_with_an_empty_cell_is_a_problem_and_not_a_figure():
    shipped = editions.tables_of(editions.defaults(editions.shipped(), 2025).values(), ["fuels"])
    holed = shipped["road_fuels"].with_columns(
        density_kg_per_l=pl.lit(None, pl.Float64),
        n2o_kg_per_tj=pl.when(pl.col("id") != "diesel").then("n2o_kg_per_tj"),
    )
    cases = {fuel: [CAR | {"fuel": fuel, "fuel_l": 10}] for fuel in ("lpg", "diesel")}
    for outcome in outcomes(
        SOURCE, cases, factors={"road_fuels": holed}, fleet_method="fuel"
    ).values():
        assert outcome.lines == []
        assert [problem[:2] for problem in outcome.problems] == [("no_factor", "fuel")]


def test_an_empty_log_has_no_lines_and_no_problems():
    assert lines_of([]) == []
