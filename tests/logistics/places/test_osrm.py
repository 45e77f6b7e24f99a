import json
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from logistics.places import Routing, measure_legs, osrm
from tests.logistics.places.measuring import legs, measured

ROUTE = {"code": "Ok", "routes": [{"distance": 397_400.0}]}


class Mock(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        status, answer = self.server.answer
        self.server.may_answer.wait()
        body = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
        with suppress(OSError):  # the client may have given up
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *args):
        pass


@pytest.fixture
def server():
    with ThreadingHTTPServer(("127.0.0.1", 0), Mock) as mock:
        mock.paths, mock.answer, mock.may_answer = [], (200, ROUTE), threading.Event()
        mock.may_answer.set()
        mock.routing = Routing(osrm_url=f"http://127.0.0.1:{mock.server_port}/osrm/")
        threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
        yield mock
        mock.may_answer.set()
        mock.shutdown()


def test_a_road_distance_comes_from_the_server(server):
    row = measured("road", "37.5, 127", "35.2, 129", routing=server.routing)
    assert (row["distance_km"], row["distance_source"]) == (397.4, "osrm")
    assert server.paths == [
        "/osrm/route/v1/driving/127.000000,37.500000;129.000000,35.200000"
        "?overview=false&radiuses=5000;5000"
    ]


def test_rail_says_that_a_road_stands_in(server):
    assert "stands in" in measured("rail", "서울", "부산", routing=server.routing)["note"]


def test_other_modes_and_impossible_legs_are_not_sent(server):
    measure_legs(legs(("air", "ICN", "CJU"), ("road", "서울", "제주")), server.routing)
    assert server.paths == []


def test_a_leg_outside_the_servers_map_is_modelled_and_says_so(server):
    server.answer = 400, {"code": "NoSegment"}
    row = measured("road", "서울", "부산", routing=server.routing)
    assert row["distance_source"] == "detour"
    assert "does not cover" in row["note"]


def test_no_route_is_a_problem(server):
    server.answer = 400, {"code": "NoRoute"}
    assert "finds no road" in measured("road", "서울", "부산", routing=server.routing)["problem"]


@pytest.mark.parametrize(
    "answer",
    [
        (502, b"<html>Bad gateway</html>"),
        (302, b""),
        (200, []),
        (200, {"code": "Ok", "routes": []}),
        (200, {"code": "Ok", "routes": [{"distance": 397.4}]}),
        (200, b'{"code": "Ok", "routes": [{"distance": NaN}]}'),
        (200, b" " * 1_100_000 + json.dumps(ROUTE).encode()),
    ],
    ids=["gateway", "redirect", "list", "no routes", "too short", "nan", "too large"],
)
def test_a_failing_server_is_asked_once_and_no_distance_is_made_up(server, answer):
    server.answer = answer
    found = measure_legs(legs(("road", "서울", "부산"), ("road", "서울", "대구")), server.routing)
    assert found["problem_template"].str.contains("no usable answer").to_list() == [True, True]
    assert len(server.paths) == 1


def test_a_silent_server_is_given_up_on(server, monkeypatch):
    monkeypatch.setattr(osrm, "REQUEST_SECONDS", 0.05)
    server.may_answer.clear()
    assert "in time" in measured("road", "서울", "부산", routing=server.routing)["problem"]


def test_nothing_is_asked_once_the_calculations_time_is_spent(server, monkeypatch):
    monkeypatch.setattr(osrm, "TOTAL_SECONDS", 0)
    assert "in time" in measured("road", "서울", "부산", routing=server.routing)["problem"]
    assert server.paths == []


def test_an_address_without_its_scheme_is_a_problem(server):
    routing = Routing(osrm_url=f"127.0.0.1:{server.server_port}")
    assert "routing server" in measured("road", "서울", "부산", routing=routing)["problem"]
    assert server.paths == []
