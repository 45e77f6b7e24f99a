import math
import subprocess
import sys

import polars as pl
import pytest

from logistics.places import LEG_SCHEMA, Routing, locate, measure_legs
from tests.logistics.places.measuring import legs, measured, own

KM_PER_DEGREE = 6371.0088 * math.pi / 180


def test_air_takes_the_great_circle_across_the_date_line():
    row = measured("air", "0, 179", "0, -179")
    assert row["distance_km"] == pytest.approx(2 * KM_PER_DEGREE)
    assert (row["distance_type"], row["distance_source"]) == ("gcd", "great_circle")


def test_airports_are_as_far_apart_as_on_the_ellipsoid():
    assert measured("air", "LAX", "JFK")["distance_km"] == pytest.approx(3983, rel=0.005)


@pytest.mark.parametrize(("factors", "factor"), [({}, 1.25), ({"road": 1.4, "rail": 2}, 1.4)])
def test_road_is_the_great_circle_times_a_stated_factor(factors, factor):
    row = measured("road", "36, 127.5", "37, 127.5", routing=Routing(detour_factors=factors))
    assert row["distance_km"] == pytest.approx(KM_PER_DEGREE * factor)
    assert (row["distance_type"], row["distance_source"]) == ("sfd", "detour")
    assert row["detour_factor"] == factor
    assert f"detour factor of {factor}" in row["note"]


@pytest.mark.parametrize("factor", [0, 0.25, math.nan])
def test_a_detour_cannot_be_shorter_than_the_great_circle(factor):
    row = measured("road", "서울", "부산", routing=Routing(detour_factors={"road": factor}))
    assert "1 or more" in row["problem"]


@pytest.mark.parametrize(
    ("mode", "origin", "destination", "reason"),
    [
        ("road", "부산", "후쿠오카", "no way over land"),
        ("road", "목포", "제주", "no way over land"),
        ("road", "포항", "울릉군", "no way over land"),
        ("road", "서울", "33.4, 126.5", "no way over land"),
        ("road", "서울", "평양", "North Korea"),
        ("rail", "부산", "모스크바", "North Korea"),
        ("road", "Panama City", "Bogota", "no way over land"),
        ("road", "Los Angeles", "Honolulu", "no way over land"),
        ("road", "Madrid", "New York", "no way over land"),
        ("road", "0, 0", "Lagos", "open sea"),
        ("sea", "부산", "대전", "not a known seaport"),
        ("sea", "부산", "CNCTU", "not a known seaport"),
        ("sea", "부산", "36.35, 127.9", "not a known seaport"),
        ("road", "서울 강남구", "서울 마포구", "same position"),
        ("sea", "부산", "KRPUS", "same position"),
        ("road", "서울", " ", "both the origin and the destination"),
        ("hub", "서울", "부산", "mode of transport"),
    ],
)
def test_an_impossible_leg_is_a_problem(mode, origin, destination, reason):
    assert reason in measured(mode, origin, destination)["problem"]


@pytest.mark.parametrize(
    ("origin", "destination"),
    [
        ("제주", "서귀포"),
        ("인천공항", "거제"),
        ("London", "Paris"),
        ("Belfast", "Dublin"),
        ("Singapore", "Kuala Lumpur"),
        ("Xi'an", "Duisburg"),
        ("Tokyo", "Fukuoka"),
    ],
)
def test_bridges_tunnels_and_open_borders_are_ways_over_land(origin, destination):
    assert measured("rail", origin, destination)["problem"] is None


def test_two_own_places_at_one_position_have_no_distance():
    routing = own(("1공장", 37.0, 127.1, "KR"), ("2공장", 37.0, 127.1, "KR"))
    assert "same position" in measured("road", "1공장", "2공장", routing=routing)["problem"]


def test_each_distinct_leg_comes_back_once_with_the_column_at_fault():
    rows = [("road", "서울", "부산"), ("road", "광주", "부산"), ("road", "서울", "광주")]
    found = measure_legs(legs(*rows, *rows).drop("via").with_columns(mass_t=1))
    assert found.select("mode", "origin", "destination").rows() == rows
    assert found["problem_column"].to_list() == [None, "origin", "destination"]


def test_no_legs_give_an_empty_frame():
    assert measure_legs(legs().drop("via")).equals(pl.DataFrame(schema=LEG_SCHEMA))
    assert locate(legs()).is_empty()


def test_a_korean_road_leg_loads_neither_scipy_nor_the_worlds_towns():
    script = """
import sys, polars as pl
from logistics.places import measure_legs, towns
leg = pl.DataFrame({"mode": ["road"], "origin": ["Seoul"], "destination": ["KRPUS"]})
assert measure_legs(leg)["distance_km"][0] > 0
assert not {"scipy", "django", "searoute"} & set(sys.modules)
assert towns.towns.cache_info().currsize == 0
"""
    subprocess.run([sys.executable, "-c", script], check=True)
