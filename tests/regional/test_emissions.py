import pytest
from pytest import approx

from intake.messages import fill
from regional import method, seoul, wording
from tests.regional.studying import CARS, FACTORS, registered, said, study, total

INSIDE_KM = 83_950_000 + 25_550_000 * 11 / 30 + 2_920_000


def co2_g_per_km(speed):
    """The medium gasoline car's two curves."""
    if speed < 65.4:
        return 1446.3728 * speed**-0.5793
    return 0.0343 * speed**2 - 5.4212 * speed + 339.8479


def compared(inventory, approach):
    return inventory.steps["comparison"].filter(approach=approach).row(0, named=True)


def test_each_gas_is_the_mileage_inside_times_its_curve():
    found = study()
    co2, ch4, n2o = (
        INSIDE_KM * factor / 1e6
        for factor in (co2_g_per_km(50), 0.1204 * 50**-1.1138, 0.088 * 50**-1.1179)
    )
    assert [total(found, f"{gas}_t") for gas in ("co2", "ch4", "n2o")] == approx([co2, ch4, n2o])
    assert total(found, "co2e_t") == approx(co2 + 28 * ch4 + 265 * n2o)
    assert total(study({"gwp": "SAR"}), "co2e_t") == approx(co2 + 21 * ch4 + 310 * n2o)


def test_each_road_type_is_driven_at_its_speed_class_unless_it_has_its_own_speed():
    shares = {"expressway": 20, "national": 30, "provincial": 40, "funded_provincial": 10}
    speeds = {"urban_expressway": 80, "main_arterial": 30, "minor_arterial": 20, "provincial": 45}
    found = study(
        road_shares=[{"road": road, "share": share} for road, share in shares.items()],
        speeds=[{"speed_class": name, "speed_kmh": speed} for name, speed in speeds.items()],
    )
    mean = sum(share * co2_g_per_km(v) for share, v in ((0.2, 80), (0.3, 30), (0.4, 45), (0.1, 20)))
    assert total(found) == approx(INSIDE_KM * mean / 1e6)


STARTS = {"vehicle_type": "passenger", "starts_per_day": 2, "co2_g_per_start": 90} | {
    "ch4_g_per_start": 0.03,
    "n2o_g_per_start": 0.01,
}


def test_cold_starts_add_to_the_vehicles_that_burn_fuel():
    found = study(registrations=[CARS, CARS | {"fuel": "electric"}], cold_starts=[STARTS])
    grams = 90 + 0.03 * 28 + 0.01 * 265
    assert total(found, "co2e_t", flow="cold_start") == approx(10_000 * 2 * 365 * grams / 1e6)


def test_every_line_can_print_its_own_calculation():
    lines = study(registrations=[CARS, CARS | {"fuel": "electric"}], cold_starts=[STARTS]).steps
    for line in lines["lines"].iter_rows(named=True):
        assert set(line["assumptions"].split()) <= set(wording.ASSUMPTIONS)
        for code in line["steps"].split():
            assert "–" not in fill(wording.STEPS[code].formula, line)


@pytest.mark.parametrize(
    ("quantity", "unit"), [(5000, "kL"), (5e6, "L"), (5e6 / 158.987294928, "bbl")]
)
def test_tier_1_burns_the_fuel_sold(quantity, unit):
    found = study(fuel_sales=[{"fuel": "diesel", "quantity": quantity, "unit": unit}])
    assert compared(found, "fuel_sales")["co2_t"] == approx(13_001.578)


def test_lpg_may_be_sold_by_mass_but_diesel_may_not():
    found = study(fuel_sales=[{"fuel": "lpg", "quantity": 1000, "unit": "t"}])
    assert compared(found, "fuel_sales")["co2_t"] == approx(45.5 * 18.094 * 44 / 12)
    found = study(fuel_sales=[{"fuel": "diesel", "quantity": 1000, "unit": "t"}])
    assert said(found) == ["Diesel cannot be converted from t. Give it in L."]
    assert compared(found, "fuel_sales")["co2_t"] is None


def test_tier_2_burns_the_fuel_that_the_registered_mileage_needs():
    tonnes = 109_500_000 / 10.61 * 30.1e-6 * 19.731 * 44 / 12
    assert compared(study(), "fuel_use")["co2_t"] == approx(tonnes)


def test_tier_2_is_left_out_rather_than_given_in_part():
    found = study(registrations=[CARS, registered("van", "urban", "cng", 10, 100)])
    assert compared(found, "fuel_use")["co2_t"] is None
    assert "City bus, CNG has no national fuel economy" in said(found)[0]


def test_link_counts_are_driven_at_their_own_speed_or_their_roads():
    links = [
        {"road": "national", "traffic_class": "car", "vehicles_per_day": 1000, "length_km": 4},
        {"speed_kmh": 90, "vehicles_per_day": 2000, "length_km": 3},
    ]
    grams = 365 * (4000 * co2_g_per_km(50) + 6000 * co2_g_per_km(90))
    assert compared(study(links=links), "road_links")["co2_t"] == approx(grams / 1e6)


def test_mileage_times_registrations_ignores_the_boundary():
    found = compared(study(), "registered")
    assert found["co2_t"] == approx(109.5 * co2_g_per_km(50))
    assert found["from_study"] == approx(109_500_000 / INSIDE_KM - 1)


def test_each_sensitivity_case_equals_a_study_made_with_that_input():
    rows = {
        "registrations": [CARS, registered("van", "small", "diesel", 900, 50)],
        "cold_starts": [STARTS],
    }
    cases = study(**rows).steps["sensitivity"]
    assert set(cases["varied"]) == {"radius", "area", "weighting", "speed"}
    for case in cases.iter_rows(named=True):
        speed = 50 * (1 + case["change"]) if case["varied"] == "speed" else 50
        again = study(
            {"radius_km": case["radius_km"], "weighting": case["weighting"]},
            speeds=[{"speed_class": "main_arterial", "speed_kmh": speed}],
            **rows,
        )
        assert case["co2e_t"] == approx(total(again, "co2e_t"))


@pytest.fixture(scope="module")
def example():
    return method.calculate(seoul.tables(), seoul.SETTINGS, FACTORS, seoul.YEAR)


def test_seoul_gives_the_papers_mileage(example):
    found = example.steps["mileage"].row(0, named=True)
    assert example.steps["registered"]["vehicles"].sum() == approx(2_981_353)
    assert found["outbound_km"] == approx(35_693_221_520, abs=1)
    assert found["inbound_km"] == approx(35_942_897_580, abs=1)
    # The paper's own L_TO is 119 km more than its table 7 gives.
    assert found["internal_km"] == approx(16_766_271_398 + 119, abs=1)


def test_seoul_reports_its_distance_from_the_papers_total(example):
    found = compared(example, "study")
    assert found["from_published"] == approx(total(example) / 9_836_100 - 1)
    assert "Intercity bus (Diesel): outbound trips drive 12,654,368,230 km" in said(example)[0]


def test_seoul_marks_every_row_that_the_paper_does_not_print():
    tables = seoul.tables()
    for name in ("registrations", "mileage", "flows", "road_shares", "speeds"):
        assert not tables[name]["assumption"].has_nulls()
