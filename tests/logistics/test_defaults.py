"""Which default a leg gets, and what its line says. Values are from GLEC v3.0, module 2."""

import pytest
from pytest import approx

from logistics import terms, vehicles
from tests.calculating import messages
from tests.logistics.freighting import CONTEXT, calculate, context, line


def leg(mode, **more):
    return {"mode": mode, "mass_t": 10, "distance_km": 400} | more


@pytest.mark.parametrize(
    ("row", "grams", "assumption"),
    [
        (leg("road"), 115 * 1.22, "class_unstated_road"),
        (leg("road", fuel="diesel", region="europe"), 115, "class_unstated_road"),
        (leg("road", region="north_america", vehicle_class="general"), 100, "default_used"),
        (leg("road", region="north_america", temperature="controlled"), 94, "default_used"),
        (leg("road", region="south_america", vehicle_class="artic_34t"), 116, "default_used"),
        (leg("road", region="africa", vehicle_class="van"), 800 * 1.13, "regional_uplift"),
        (
            leg("road", vehicle_class="van", fuel="lpg", temperature="controlled"),
            915 * 1.13 * 1.15,
            "temperature_uplift",
        ),
        (
            leg("road", region="europe", vehicle_class="artic_44t", load_type="heavy"),
            72,
            "default_used",
        ),
        (
            leg("road", region="europe", vehicle_class="artic_34t", fuel="lng"),
            116,
            "fuel_unmatched",
        ),
        (leg("road", region="oceania"), 115 * 1.22, "region_without_default"),
        (
            leg("road", region="north_america", vehicle_class="artic_40t"),
            100,
            "region_without_default",
        ),
        (leg("road", vehicle_class="tanker"), 115 * 1.22, "region_without_default"),
        (leg("rail"), 16.2, "region_without_default"),
        (leg("rail", fuel="diesel"), 30.2, "region_without_default"),
        (leg("rail", fuel="electricity"), 7.0, "region_without_default"),
        (leg("rail", region="europe", vehicle_class="container"), 27.6, "fuel_unstated"),
        (leg("air", distance_km=1499), 1359, "class_unstated_air"),
        (leg("air", distance_km=1500, vehicle_class="freighter"), 629, "default_used"),
        (leg("air", temperature="controlled", vehicle_class="belly"), 1237, "temperature_ignored"),
        (leg("sea"), 89.0, "lane_unknown"),
        (leg("sea", vehicle_class="벌크선"), 31.7, "size_unstated"),
        (
            leg("sea", vehicle_class="bulk_carrier", vessel_size=60_000, fuel="mgo"),
            5.0,
            "daf",
        ),
        (leg("inland_waterway", vehicle_class="tanker"), 22.6, "default_used"),
        (leg("hub"), 600, "hub_type_unstated"),
        (leg("hub", hub_type="warehouse", temperature="controlled"), 33_000, "hub_mixed"),
    ],
)
def test_a_leg_gets_the_most_specific_default_and_the_reason(row, grams, assumption):
    found = line(row)
    assert found["wtw_g_per_unit"] == approx(grams)
    assert assumption in found["assumptions"].split()
    assert found["data_quality"] == "default"
    assert found["wtt_t"] + found["ttw_t"] == approx(found["co2e_t"])
    assert found["co2_t"] is None


def test_every_default_row_can_be_reached_by_a_leg():
    rows = CONTEXT.factors["freight_intensities"]
    legs = [
        leg(row["mode"], distance_km=(row["from_km"] or 0) + 400)
        | {name: row[name] for name in ("region", "vehicle_class", "fuel", "load_type")}
        | {name: row[name] for name in ("temperature", "trade_lane")}
        | {"vessel_size": (row["size_from"] or 0) + 1}
        for row in rows.iter_rows(named=True)
    ]
    used = [cited.split()[0] for cited in calculate(legs).lines["factor_rows"]]
    assert used == [f"freight_intensities:{name}" for name in rows["id"]]
    assert set(rows["trade_lane"].drop_nulls()) == set(terms.TRADE_LANES.labels)
    assert set(rows["vehicle_class"]) == set(vehicles.CLASSES.labels)


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("1톤", "van"),
        ("2.5톤", "rigid_7_5t"),
        ("25톤", "rigid_32t"),
        ("25톤 카고", "rigid_32t"),
        ("윙바디 11t", "rigid_26t"),
        ("５톤", "rigid_12t"),
        ("40FT 트레일러", "artic_40t"),
        ("Artic 40t", "artic_40t"),
    ],
)
def test_a_trucks_trade_name_gives_its_class_and_its_mode(name, code):
    found = line({"vehicle_class": name, "mass_t": 1, "distance_km": 10})
    assert (found["mode"], found["vehicle_class"]) == ("road", code)


def test_a_refrigerated_trucks_name_gives_the_temperature_uplift():
    assert line(leg("road", vehicle_class="5톤 냉동탑차"))["wtw_g_per_unit"] == approx(
        210 * 1.22 * 1.12
    )


@pytest.mark.parametrize(
    ("row", "rated_km"),
    [
        (leg("road", distance_type="actual", distance_km=420), 400),
        (leg("road", distance_type="gcd"), 400),
        (leg("air", distance_type="actual", distance_km=1595), 1500),
        (leg("sea", distance_type="actual", distance_km=1150), 1000),
        (leg("sea", vehicle_class="ro_ro", distance_km=1000), 1150),
        (leg("sea", vehicle_class="ro_ro", distance_type="actual"), 400),
        (leg("rail", distance_type="actual"), 400),
    ],
)
def test_the_daf_is_applied_once_and_only_between_kinds_of_distance(row, rated_km):
    found = line(row)
    assert found["rated_km"] == approx(rated_km)
    assert found["tkm"] == 10 * row["distance_km"]


def test_an_actual_flight_distance_is_short_haul_by_its_great_circle():
    assert line(leg("air", distance_type="actual", distance_km=1550))["wtw_g_per_unit"] == 1359


@pytest.mark.parametrize(
    ("load", "tonnes"),
    [
        ({"mass_kg": 2500}, 2.5),
        ({"mass_lb": 10_000}, 4.5359237),
        ({"mass_short_ton": 10}, 9.0718474),
        ({"teu": 2}, 20),
        ({"teu": 2, "load_type": "light"}, 12),
        ({"containers": 2, "container_size": "40ft_high_cube", "load_type": "heavy"}, 65.25),
        ({"containers": 3, "container_size": "20ft", "load_type": "empty"}, 6),
        ({"teu": 2, "mass_t": 7}, 7),
    ],
)
def test_a_load_may_be_given_in_any_unit(load, tonnes):
    assert line({"mode": "rail", "distance_km": 100} | load)["tkm"] == approx(tonnes * 100)


def test_a_container_terminal_counts_boxes():
    terminal = {"mode": "hub", "hub_type": "container_terminal"}
    assert line(terminal | {"teu": 4, "container_size": "40ft"})["co2e_t"] == approx(0.0214)
    assert line(terminal | {"containers": 3})["co2e_t"] == approx(0.0321)
    assert "container_is_teu" in line(terminal | {"teu": 4})["assumptions"]


def test_an_electric_truck_is_modelled_from_its_kwh_and_the_grid():
    truck = leg("road", fuel="electricity", vehicle_class="rigid_12t")
    in_europe, in_korea = line(truck | {"region": "europe"}), line(truck)
    korean_grid = 430.7 + 0.0057 * 27.9 + 0.0082 * 273
    assert in_europe["wtw_g_per_unit"] == approx(0.39 * 349.2)
    assert in_korea["wtw_g_per_unit"] == approx(0.39 * korean_grid * 1.22, rel=1e-3)
    assert (in_korea["data_quality"], in_korea["ttw_t"]) == ("modelled", 0)


def test_the_region_comes_from_the_row_then_the_origin_then_the_settings():
    european = context(freight_region="europe")
    rows = [leg("road", origin="USLAX", region="asia"), leg("road", origin="USLAX"), leg("road")]
    lines = calculate(rows, under=european).lines
    assert lines["region"].to_list() == ["asia", "north_america", "europe"]


def test_missing_distances_are_measured_and_the_lane_follows_from_the_ports():
    def between(mode, origin, destination):
        return {"mode": mode, "origin": origin, "destination": destination, "mass_t": 10}

    own = [
        {"place": "A", "latitude": 36, "longitude": 127},
        {"place": "B", "latitude": 37, "longitude": 127},
    ]
    rows = [
        between("road", "A", "B"),
        between("air", "ICN", "FRA"),
        between("sea", "KRPUS", "NLRTM"),
    ]
    road, air, sea = calculate(
        rows, places=own, under=context(detour_factor="1.3")
    ).lines.to_dicts()
    assert road["distance_km"] == approx(111.2 * 1.3, rel=1e-3)
    assert "distance_modelled" in road["assumptions"]
    assert (air["distance_km"], air["distance_type"]) == (approx(8545, rel=0.005), "gcd")
    assert (sea["trade_lane"], sea["wtw_g_per_unit"]) == ("asia_north_europe", 49.9)


@pytest.mark.parametrize(
    ("row", "severity", "column", "words"),
    [
        (leg("pipeline"), "no_factor", "category", "no default intensity"),
        (leg("cable_car"), "no_factor", "category", "no default intensity"),
        (leg(None), "error", "mode", "Give the mode"),
        (leg("road", mass_t=None), "error", "mass_t", "Give a mass"),
        (leg("road", mass_t=-1), "error", "mass_t", "negative"),
        (leg("road", mass_kg=10), "error", "mass_t", "disagree"),
        (leg("road", mass_t=None, items=3), "no_factor", "mass_t", "per tkm"),
        (leg("sea", mass_t=None, containers=3), "error", "container_size", "size"),
        (leg("road", distance_km=None, origin="서울"), "error", "distance_km", "both"),
        (
            leg("road", distance_km=0, origin="서울", destination="부산"),
            "error",
            "distance_km",
            "0 km",
        ),
        (leg("air", distance_km=50, distance_type="actual"), "error", "distance_km", "95"),
        (leg("air", vehicle_class="artic_40t"), "no_factor", "vehicle_class", "not a class"),
        (leg("air", vehicle_class="tanker"), "no_factor", "vehicle_class", "freighter"),
        (leg("road", vehicle_class="40톤"), "no_factor", "vehicle_class", "not a class"),
        (leg("road", category="Nobody"), "no_factor", "category", "Nobody"),
        (
            leg("road", distance_km=None, origin="서울", destination="Qqqzz"),
            "no_factor",
            "destination",
            "Qqqzz",
        ),
    ],
)
def test_a_leg_that_cannot_be_calculated_says_why(row, severity, column, words):
    result = calculate([leg("rail"), row])
    [(record, found_severity, found_column, text)] = messages(result)
    assert (record, found_severity, found_column) == (2, severity, column)
    assert words in text
    assert result.lines["record"].to_list() == [1]


def test_a_given_distance_shorter_than_the_straight_line_is_used_with_a_warning():
    result = calculate([leg("road", origin="서울", destination="부산", distance_km=200)])
    assert [problem[1] for problem in messages(result)] == ["warning"]
    assert result.lines["distance_km"].to_list() == [200]
