from itertools import pairwise

import pytest
from searoute import searoute

from logistics.places import Leg, route_geometry
from logistics.places.sphere import great_circle_km
from tests.logistics.places.measuring import measured


def ends(row):
    return [(row[f"{end}_latitude"], row[f"{end}_longitude"]) for end in ("origin", "destination")]


@pytest.mark.parametrize(
    ("origin", "destination", "via", "closed", "passages"),
    [
        ("KRPUS", "NLRTM", None, [], "suez"),
        ("KRPUS", "NLRTM", "cape", ["suez", "panama"], "cape"),
        ("KRPUS", "NLRTM", "panama", ["suez"], "panama"),
        ("KRPUS", "USNYC", None, [], "panama"),
        ("KRPUS", "USNYC", "suez", ["panama"], "suez"),
        ("KRPUS", "USLAX", None, [], None),
        ("USLAX", "KRPUS", "suez", [], None),
        ("NZAKL", "CLVAP", None, [], None),
        ("BRSSZ", "SGSIN", None, [], "cape"),
    ],
)
def test_a_voyage_agrees_with_searoute(origin, destination, via, closed, passages):
    row = measured("sea", origin, destination, via)
    start, end = (position[::-1] for position in ends(row))
    route = searoute(start, end, restrictions=["northwest", *closed])
    first, *_, last = route.geometry.coordinates
    approaches_km = sum(map(great_circle_km, ends(row), (first[::-1], last[::-1])))
    assert row["distance_km"] == pytest.approx(route.properties["length"] + approaches_km, 0.005)
    assert (row["passages"], row["distance_type"]) == (passages, "sfd")


def test_the_note_names_the_canal():
    assert "by way of the Suez Canal" in measured("sea", "부산", "로테르담")["note"]


@pytest.mark.parametrize(("destination", "via"), [("Cape Town", "suez"), ("NLRTM", "kiel")])
def test_a_senseless_choice_of_route_is_a_problem(destination, via):
    assert measured("sea", "KRPUS", destination, via)["problem_column"] == "via"


@pytest.mark.parametrize(
    ("origin", "destination"),
    [
        ("부산", "하카타"),
        ("인천", "평택"),
        ("부산", "울산"),
        ("부산", "부산신항"),
        ("목포", "제주"),
    ],
)
def test_a_short_voyage_does_not_go_out_to_the_lanes_and_back(origin, destination):
    row = measured("sea", origin, destination)
    assert 1 <= row["distance_km"] / row["great_circle_km"] < 1.25


def test_a_short_voyage_does_not_cross_land():
    row = measured("sea", "군산", "광양")  # on either side of the peninsula's south-west corner
    assert row["distance_km"] > 2 * row["great_circle_km"]
    assert measured("sea", "PABLB", "PAMIT")["passages"] == "panama"


@pytest.mark.parametrize(
    ("origin", "destination", "via"),
    [("KRPUS", "USLAX", None), ("KRPUS", "DEHAM", "cape"), ("KRINC", "KRPTK", None)],
)
def test_the_line_that_is_drawn_is_the_one_that_is_measured(origin, destination, via):
    row = measured("sea", origin, destination, via)
    line = route_geometry(Leg("sea", *ends(row), via=via))
    km = sum(great_circle_km(*step) for step in pairwise(line))
    assert km == pytest.approx(row["distance_km"])
    assert max(abs(one[1] - other[1]) for one, other in pairwise(line)) < 10


@pytest.mark.parametrize(
    ("origin", "destination", "lane"),
    [
        ("KRPUS", "NLRTM", "asia_north_europe"),
        ("FRLEH", "SGSIN", "asia_north_europe"),
        ("FRFOS", "SGSIN", "asia_mediterranean"),
        ("KRPUS", "USHOU", "asia_north_america_east"),
        ("KRPUS", "CAVAN", "asia_north_america_west"),
        ("KRPUS", "PABLB", "asia_south_america"),
        ("KRPUS", "AEJEA", "asia_middle_east_india"),
        ("KRPUS", "VNSGN", "southeast_asia_northeast_asia"),
        ("KRPUS", "RUVVO", "intra_northeast_asia"),
        ("ESVGO", "ESBCN", "north_europe_mediterranean"),
        ("ITGOA", "USNYC", "mediterranean_north_america_east"),
        ("DEHAM", "AUSYD", "europe_oceania"),
        ("EGALY", "ZADUR", "europe_africa"),
        ("USLAX", "USNYC", "intra_north_america"),
        ("AUSYD", "NZAKL", "other"),
    ],
)
def test_the_trade_lane_follows_from_the_ports(origin, destination, lane):
    assert measured("sea", origin, destination)["trade_lane"] == lane
