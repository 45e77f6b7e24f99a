import math

import pytest
from pytest import approx

from regional.method.settings import radius_of
from tests.regional.studying import CAR, CARS, FLOWS, flow, refusal, registered, said, study


def mileage(*args, **rows):
    return study(*args, **rows).steps["mileage"].row(0, named=True)


def test_equations_2_to_5_give_the_worked_figures():
    found = mileage()
    assert found["registered_km"] == 10_000 * 30 * 365
    assert found["outbound_km"] == 25_550_000
    assert found["outbound_inside_km"] == approx(9_368_333, abs=0.5)
    assert found["inbound_km"] == 800 * 20 * 365
    assert found["inbound_inside_km"] == approx(800 * 10 * 365)
    assert found["internal_km"] == 109_500_000 - 25_550_000


def test_by_geometry_each_trip_drives_the_radius_inside():
    assert mileage({"weighting": "geometric"})["outbound_inside_km"] == approx(5_475_000)


def test_the_papers_weighting_pools_the_classes_as_its_equations_do():
    flows = [FLOWS[0], flow("Town", "Far", 500, 100, of="taxi")]
    assert mileage(flows=flows)["outbound_inside_km"] == approx(9_368_333, abs=0.5)


@pytest.mark.parametrize("weighting", ["paper", "geometric"])
def test_a_neighbour_nearer_than_the_radius_counts_wholly_inside(weighting):
    found = mileage({"weighting": weighting}, flows=[flow("Town", "Next", 100, 4)])
    assert found["outbound_inside_km"] == found["outbound_km"] == 100 * 4 * 365


def test_the_radius_comes_from_the_area_unless_it_is_overridden():
    assert radius_of(605.25) == approx(13.88, abs=0.005)
    assert mileage({"radius_km": None, "area_km2": 25 * math.pi})["radius_km"] == approx(5)


def test_trips_within_the_region_and_through_it_are_left_out():
    more = [*FLOWS, flow("Town", "Town", 9000, 3), flow("Near", "Far", 7000)]
    assert mileage(flows=more) == mileage()


def test_negative_internal_mileage_is_a_problem_and_not_a_result():
    text = refusal(study(registrations=[CARS | {"vehicles": 1000}]))
    assert "negative: outbound trips drive 25,550,000 km" in text
    assert "only 10,950,000 km" in text


def test_registered_mileage_may_be_wholly_outbound():
    found = mileage(registrations=[CARS | {"vehicles": 7000, "daily_km": 10}])
    assert found["internal_km"] == 0


SURVEY = [
    CAR | {"daily_km": 26, "fuel_share": 0.75},
    CAR | {"fuel": "lpg", "daily_km": 100, "fuel_share": 0.25},
]
UNSPLIT = [registered("passenger", "medium", None, 10_000, None)]


@pytest.mark.parametrize("shares", [(0.75, 0.25), (75, 25), (0.7485, 0.2495)])
@pytest.mark.parametrize("size", ["medium", None])
def test_equation_1_splits_registrations_by_fuel_shares(shares, size):
    survey = [
        row | {"fuel_share": of, "size": size} for row, of in zip(SURVEY, shares, strict=True)
    ]
    found = study(registrations=UNSPLIT, mileage=survey).steps["registered"]
    assert found["vehicles"].to_list() == approx([7500, 2500])
    assert found["registered_km"].to_list() == approx([7500 * 26 * 365, 2500 * 100 * 365])


def test_fuel_shares_that_do_not_sum_to_one_are_named():
    survey = [SURVEY[0], SURVEY[1] | {"fuel_share": 0.15}]
    assert refusal(study(registrations=UNSPLIT, mileage=survey)) == (
        "The fuel shares of Passenger car, Medium sum to 0.9, not to 1 (or 100%)."
    )


def test_registrations_by_fuel_need_no_shares_and_their_rows_add_up():
    rows = [CARS | {"daily_km": None}] * 2
    assert mileage(registrations=rows, mileage=[CAR | {"daily_km": 26}])["registered_km"] == (
        20_000 * 26 * 365
    )


def test_a_class_without_mileage_or_fuels_is_named():
    assert "No fuel shares are given for Passenger car" in refusal(study(registrations=UNSPLIT))
    assert "No daily mileage" in refusal(study(registrations=[CARS | {"daily_km": None}]))


def test_a_published_total_scales_the_classes():
    assert mileage({"registered_km": 2e8})["internal_km"] == approx(2e8 - 25_550_000)


ZONES = [
    {"zone": "1", "name": "East", "region": "Town", "latitude": 36, "longitude": 127},
    {"zone": "2", "name": "West", "region": "Town", "latitude": 36, "longitude": 126.9},
    {"zone": "3", "name": "North", "region": "Other", "latitude": 37, "longitude": 127},
]


def test_a_region_of_several_zones_takes_its_distances_from_their_centres():
    flows = [flow("1", "3", 100), flow(" north", "East", 50), flow("1", "West", 9999)]
    found = mileage({"detour": 1.2}, zones=ZONES, flows=flows)
    degree_km = 111.195
    assert found["outbound_km"] == approx(100 * 365 * degree_km * 1.2, rel=1e-5)
    assert found["inbound_km"] == approx(50 * 365 * degree_km * 1.2, rel=1e-5)


def test_a_flows_own_distance_wins_over_the_table_and_that_over_the_centres():
    flows = [flow("1", "3", 1, 70), flow("3", "1", 1), flow("2", "3", 1), flow("3", "2", 1)]
    distances = [
        {"origin": origin, "destination": destination, "distance_km": km}
        for origin, destination, km in (("East", "3", 130), ("2", "3", 140), ("3", "2", 150))
    ]
    found = study(zones=ZONES, flows=flows, distances=distances).steps["crossings"]
    assert found["distance_km"].to_list() == [70, 130, 140, 150]


def test_two_distances_for_one_pair_are_a_problem():
    distances = [{"origin": "Town", "destination": "Near", "distance_km": km} for km in (20, 25)]
    assert "another distance from Town to Near" in refusal(study(distances=distances))


def test_an_unknown_zone_is_named_once():
    flows = [flow("1", "3", 1), flow("1", "Nrth", 1), flow("Nrth", "2", 1)]
    assert refusal(study(zones=ZONES, flows=flows)).startswith("The zone “Nrth” is unknown.")


def test_an_own_zone_that_no_flow_has_is_named():
    assert "No flow starts or ends in “Tonw”" in refusal(study({"own_zones": ("Town", "Tonw")}))


@pytest.mark.parametrize("km", [None, 0])
def test_a_flow_without_a_distance_is_named(km):
    assert "from Town to Far is unknown" in refusal(study(flows=[flow("Town", "Far", 5, km)]))


def test_a_repeated_flow_and_a_missing_direction_are_warned_of():
    repeated, one_way = said(study(flows=[FLOWS[0]] * 2))
    assert "repeats an earlier row" in repeated
    assert "no “Inbound traffic”" in one_way


def test_trucks_by_size_beside_all_trucks_are_warned_of():
    flows = [*FLOWS, *(flow("Town", "Far", 1, 30, of) for of in ("truck", "truck_small"))]
    trucks = registered("truck", "small", "diesel", 100, 40)
    assert (
        "both by size and all together" in said(study(registrations=[CARS, trucks], flows=flows))[0]
    )


def test_an_island_with_no_traffic_across_its_boundary_keeps_all_its_mileage():
    assert mileage(flows=[flow("Town", "Town", 500)])["inside_km"] == 109_500_000


@pytest.mark.parametrize(
    ("rows", "text"),
    [
        ({"speeds": []}, "“Mean speeds” is empty"),
        ({"flows": [flow("Town", "Far", -5, 9)]}, "-5 is negative"),
        ({"registrations": [CARS | {"daily_km": 11_000}]}, "11,000 is outside 0–1,500"),
        ({"registrations": [CARS | {"vehicles": 0}]}, "drive no distance"),
        ({"registrations": [CARS, *UNSPLIT]}, "remove this subtotal"),
        ({"speeds": [{"speed_class": "national", "speed_kmh": 140}]}, "140 is outside 5–130"),
        ({"zones": [ZONES[0] | {"latitude": 127}]}, "127 is outside -90–90"),
    ],
)
def test_a_wrong_table_is_named(rows, text):
    assert text in refusal(study(**rows))
