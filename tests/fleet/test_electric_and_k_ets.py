"""Electric vehicles, and road fuel under `regime=k_ets`."""

from pytest import approx

from fleet.source import SOURCE
from tests.calculating import calculate, messages
from tests.ledger.checking import assert_explained

EV = {"date": "2024-05", "vehicle_type": "passenger", "fuel": "electricity"}
AWAY = EV | {"charging": "off_site"}
TRUCK = {"date": "2025-05", "vehicle_type": "truck", "size": "medium", "fuel": "diesel"}
TONNES_PER_KWH = 45.40604 / 100_000


def lines_of(rows, **settings):
    result = calculate(SOURCE, rows, **settings)
    assert messages(result) == []
    assert_explained(SOURCE, result)
    return result.lines


def test_only_charging_away_from_the_sites_counts():
    lines = lines_of(
        [
            AWAY | {"vehicle": "1", "electricity_kwh": 100},
            EV | {"vehicle": "1", "electricity_kwh": 300, "charging": "on_site"},
            TRUCK | {"date": "2024-05", "distance_km": 0},
            AWAY | {"vehicle": "1", "distance_km": 2000, "economy_km_per_kwh": 5},
            AWAY | {"distance_km": 1000, "economy_km_per_kwh": 5, "ownership": "leased"},
            EV | {"distance_km": 1000, "charging": "on_site"},
        ]
    )
    assert lines["co2e_t"].to_list() == approx([n * TONNES_PER_KWH for n in (100, 0, 0, 0, 200, 0)])
    assert lines["scope"].to_list() == [2, 2, 1, 2, 3, 2]


def test_an_electric_vehicle_that_cannot_be_calculated_says_what_it_lacks():
    rows = [
        EV | {"electricity_kwh": 100},
        AWAY | {"distance_km": 100},
        AWAY | {"fuel_l": 10},
        TRUCK | {"date": "2024", "electricity_kwh": 10},
    ]
    assert sorted(problem[:3] for problem in messages(calculate(SOURCE, rows))) == [
        (1, "no_factor", "charging"),
        (2, "no_factor", "electricity_kwh"),
        (3, "error", "fuel_l"),
        (4, "error", "electricity_kwh"),
    ]


def test_under_k_ets_road_co2_always_comes_from_fuel_at_the_ipcc_factor():
    figures = [
        {"fuel_l": 1000.4},
        {"cost_krw": 1_500_000, "unit_price_krw": 1500},
        {"distance_km": 4000, "economy_km_per_l": 4},
    ]
    lines = lines_of([TRUCK | each for each in figures], regime="k_ets", fleet_method="distance")
    assert lines["co2e_t"].to_list() == approx(
        [0.0352 * (74_100 + 3.9 * 21 + 3.9 * 310) / 1000] * 3
    )
    assert lines["gross_energy_tj"].to_list() == approx([0.0378] * 3)
