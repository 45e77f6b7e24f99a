import polars as pl
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from regional import matches
from regional.method.suggestions import suggested_matches
from tests.regional.studying import (
    CARS,
    FACTORS,
    FLOWS,
    flow,
    refusal,
    registered,
    said,
    study,
    total,
)


def km(inventory, **where):
    return total(inventory, "distance_km", **where)


def with_match(**row):
    return [*matches.DEFAULTS["class_matches"], row]


def test_a_traffic_class_is_split_by_registrations_and_not_by_mileage():
    found = study(registrations=[CARS, registered("van", "small", "diesel", 2500, 90)])
    assert km(found, flow="inbound", vehicle_type="van") == approx(0.2 * 2_920_000)


def test_each_class_keeps_for_the_region_what_its_own_outbound_trips_leave():
    trucks = registered("truck", "large", "diesel", 100, 200)
    flows = [*FLOWS, flow("Town", "Far", 50, 100, of="truck_large")]
    found = study(registrations=[CARS, trucks], flows=flows)
    assert km(found, flow="internal", vehicle_type="truck") == approx((20_000 - 5000) * 365)


def test_special_vehicles_count_as_trucks():
    found = study(registrations=[CARS, registered("special", "large", "diesel", 10, 100)])
    assert total(found, vehicle_type="special") == approx(365_000 * 3351.2892 * 50**-0.4407 / 1e6)


BUSES = registered("van", "large", "cng", 100, 200)


def test_large_vans_are_coaches_across_the_boundary_and_city_buses_within_it():
    flows = [*FLOWS, flow("Town", "Far", 20, 100, of="bus"), flow("Far", "Town", 20, 100, of="bus")]
    lines = (
        study(registrations=[CARS, BUSES], flows=flows).steps["lines"].filter(vehicle_type="van")
    )
    assert dict(lines.select("flow", "factor_size").iter_rows()) == {
        "internal": "urban",
        "outbound": "intercity",
        "inbound": "intercity",
    }


def test_a_class_that_leaves_more_than_it_drives_is_named_and_the_total_holds():
    flows = [*FLOWS, flow("Town", "Far", 300, 100, of="bus")]
    found = study(registrations=[CARS, BUSES], flows=flows)
    assert "10,950,000 km, more than the 7,300,000 km" in said(found)[0]
    assert km(found, flow="internal", vehicle_type="van") == 0
    assert km(found, flow="internal") == approx(109.5e6 + 7.3e6 - 25.55e6 - 10.95e6)


def test_a_traffic_class_with_no_registered_vehicles_is_named():
    assert "traffic class “Buses”" in refusal(study(flows=[flow("Town", "Far", 1, 30, of="bus")]))


LPG_TRUCKS = registered("special", "small", "lpg", 10, 100)


def test_a_class_with_no_curve_needs_an_explicit_match():
    assert "counts as Truck, Small, LPG, which has no national curve" in refusal(
        study(registrations=[CARS, LPG_TRUCKS])
    )
    rules = with_match(vehicle_type="special", fuel="lpg", factor_fuel="diesel")
    found = study(registrations=[CARS, LPG_TRUCKS], class_matches=rules)
    assert total(found, fuel="lpg") == approx(365_000 * 1250.4831 * 50**-0.463 / 1e6)


def test_suggested_matches_give_every_class_the_nearest_curve():
    odd = [
        LPG_TRUCKS,
        registered("passenger", "small", "hybrid", 10, 30),
        registered("van", "large", "diesel", 10, 100),
    ]
    stopped = study(registrations=[CARS, *odd])
    rows = suggested_matches(stopped.steps["classes"], FACTORS["vehicle_curves"])
    assert [(row["factor_type"], row["factor_size"], row["factor_fuel"]) for row in rows] == [
        ("truck", "small", "diesel"),
        ("passenger", "medium", "hybrid"),
        ("van", "intercity", "diesel"),
    ]
    rules = [*matches.DEFAULTS["class_matches"], *rows]
    assert said(study(registrations=[CARS, *odd], class_matches=rules)) == []


def test_electric_vehicles_keep_their_kilometres_and_emit_nothing():
    found = study(registrations=[CARS, CARS | {"fuel": "electric"}])
    assert km(found, fuel="electric") == approx(km(found, fuel="gasoline"))
    assert total(found, "co2e_t", fuel="electric") == 0


def test_road_shares_that_do_not_sum_to_one_are_named():
    assert refusal(study(road_shares=[{"road": "national", "share": 80}])) == (
        "The traffic shares of all vehicles sum to 80, not to 1 (or 100%)."
    )


def test_a_road_type_without_a_speed_is_named():
    assert "“Provincial road” has no speed" in refusal(
        study(road_shares=[{"road": "provincial", "share": 1}])
    )


def test_a_type_that_no_road_shares_cover_is_named():
    shares = [{"road": "national", "vehicle_type": "truck", "share": 1}]
    assert "No traffic shares cover “Passenger car”" in refusal(study(road_shares=shares))


CLASSES = [
    ("passenger", "small", "lpg"),
    ("passenger", "large", "electric"),
    ("van", "small", "diesel"),
    ("van", "urban", "cng"),
    ("special", "medium", "diesel"),
    ("truck", "large", "diesel"),
]
ROADS = ("expressway", "national", "funded_provincial", "provincial")
SPEEDS = [
    {"speed_class": name, "speed_kmh": speed}
    for name, speed in (("urban_expressway", 80), ("main_arterial", 30), ("minor_arterial", 18))
]
weights = st.lists(st.integers(1, 99), min_size=4, max_size=4)


@settings(max_examples=15)
@given(
    fleet=st.dictionaries(
        st.sampled_from(CLASSES), st.tuples(st.integers(1, 9999), st.integers(1, 300))
    ),
    trips=st.lists(
        st.tuples(
            st.booleans(),
            st.sampled_from(["car", "taxi", "bus", "truck_small", "truck"]),
            st.integers(1, 100),
            st.floats(0.5, 300),
        ),
        min_size=1,
        max_size=8,
    ),
    roads=st.tuples(weights, weights),
    weighting=st.sampled_from(["paper", "geometric"]),
)
def test_kilometres_are_conserved_through_every_matching_step(fleet, trips, roads, weighting):
    always = [CARS, BUSES, registered("truck", "small", "diesel", 500, 40)]
    vehicles = [*always, *(registered(*named, *figures) for named, figures in fleet.items())]
    flows = [
        flow(*(("Town", "Far") if leaves else ("Far", "Town")), count, distance, of)
        for leaves, of, count, distance in trips
    ]
    shares = [
        {"road": road, "vehicle_type": vehicle_type, "share": weight / sum(of_type)}
        for vehicle_type, of_type in zip((None, "truck"), roads, strict=True)
        for road, weight in zip(ROADS, of_type, strict=True)
    ]
    steps = study(
        {"weighting": weighting},
        registrations=vehicles,
        flows=flows,
        road_shares=shares,
        speeds=SPEEDS,
    ).steps

    registered_km = sum(365 * row["vehicles"] * row["daily_km"] for row in vehicles)
    expected = {"internal": registered_km}
    for name, leaves in (("outbound", True), ("inbound", False)):
        pairs = [(count, distance) for way, _, count, distance in trips if way is leaves]
        whole = sum(365 * count * distance for count, distance in pairs)
        count_of_all = sum(count for count, _ in pairs)
        outside = sum(whole * v / count_of_all * max(0, d - 10) / d for v, d in pairs)
        geometric = sum(365 * count * min(10, distance) for count, distance in pairs)
        expected[name] = whole - outside if weighting == "paper" else geometric
        expected["internal"] -= whole * leaves

    for name, wanted in expected.items():
        assert steps["matched"].filter(flow=name)["class_km"].sum() == approx(wanted)
        assert steps["lines"].filter(flow=name)["distance_km"].sum() == approx(wanted)
    by_class = ("flow", "traffic_class", "vehicle_type", "size", "fuel")
    kept = steps["lines"].select(pl.col("distance_km").sum().over(by_class) / pl.col("class_km"))
    assert kept.to_series().to_list() == approx([1] * len(kept))
    compared = steps["comparison"].filter(approach="registered")
    assert compared["distance_km"].item() == approx(registered_km)
