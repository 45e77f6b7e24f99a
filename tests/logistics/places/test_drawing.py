from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from logistics.places import Leg, route_geometry, route_map
from logistics.places.coast import is_land

GUMI, BUSAN, LOS_ANGELES, CHICAGO = (36.12, 128.34), (35.1, 129.04), (33.72, -118.28), (41.9, -87.6)
CHAIN = [
    Leg("road", GUMI, BUSAN, "구미 <1공장> & 창고", "Busan"),
    Leg("sea", BUSAN, LOS_ANGELES, "Busan", "Los Angeles"),
    Leg("rail", LOS_ANGELES, CHICAGO, "Los Angeles", "Chicago"),
]


def lines(svg):
    return [
        [tuple(map(float, point.split(","))) for point in line.get("points").split()]
        for line in ElementTree.fromstring(svg).findall("{*}polyline")
    ]


def test_a_chain_crosses_the_date_line_in_one_piece_inside_the_frame():
    drawn = lines(route_map(CHAIN, "Route"))
    assert len(drawn) == 3
    assert all(one[-1] == other[0] for one, other in pairwise(drawn))
    assert drawn[0][0][0] < drawn[1][-1][0] < drawn[2][-1][0]
    assert all(0 < x < 720 and 0 < y < 360 for line in drawn for x, y in line)


def test_a_flight_follows_the_great_circle_northwards():
    line = route_geometry(Leg("air", (37.46, 126.44), (40.64, -73.78)))
    assert max(lat for lat, _ in line) > 70
    assert line[-1] == pytest.approx((40.64, 360 - 73.78))


def test_the_map_is_self_contained_and_escapes_names():
    root = ElementTree.fromstring(route_map(CHAIN, 'A "B" <C>'))
    tags = {element.tag.split("}")[1] for element in root.iter()}
    assert tags == {"svg", "title", "rect", "path", "polyline", "circle", "text"}
    assert not any({"style", "href"} & set(element.attrib) for element in root.iter())
    assert root.get("aria-label") == 'A "B" <C>'
    assert "구미 <1공장> & 창고" in [text.text for text in root.findall("{*}text")]


@pytest.mark.parametrize("chain", [CHAIN, CHAIN[:1], [Leg("road", BUSAN, BUSAN)]])
def test_every_scale_has_coastlines_and_stays_small(chain):
    svg = route_map(chain, "Route")
    assert ElementTree.fromstring(svg).find("{*}path").get("d").count(",") > 200
    assert len(svg) < 60_000


def test_no_legs_make_no_map():
    assert route_map([], "Route") == ""


def test_the_shorelines_put_korea_between_two_seas():
    assert is_land(np.array([36.5]), np.array([124, 127.5, 131])).tolist() == [[False, True, False]]
