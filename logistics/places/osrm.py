"""Road distances from an OSRM server that the installation names. No other host is contacted."""

import json
import math
import time
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import Any
from urllib.parse import urlsplit

from intake.messages import N_, Refusal
from logistics.places.place import Place

REQUEST_SECONDS = 5.0
TOTAL_SECONDS = 600.0
MAX_ANSWER_BYTES = 1_000_000
SNAP_M = 5000
"""Unless it is told a limit, OSRM moves a place outside its map to the map's edge."""


class Osrm:
    """One calculation's requests. Once the server has failed it is not asked again."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.seconds_left = TOTAL_SECONDS
        self.has_failed = False

    def road_km(self, origin: Place, destination: Place) -> float | None:
        """None when the server's map does not reach one of the places."""
        if not self.has_failed:
            try:
                return _km(self._ask(origin, destination), origin, destination)
            except (OSError, HTTPException, ValueError, LookupError, TypeError):
                self.has_failed = True
        raise Refusal(
            N_(
                "The routing server (OSRM) gave no usable answer in time. Calculate again once it "
                "works, or enter the distance."
            )
        )

    def _ask(self, origin: Place, destination: Place) -> Any:
        ends = ";".join(f"{p.position[1]:.6f},{p.position[0]:.6f}" for p in (origin, destination))
        path = f"/route/v1/driving/{ends}?overview=false&radiuses={SNAP_M};{SNAP_M}"
        started = time.monotonic()
        try:
            return json.loads(_get(self.url, path, min(REQUEST_SECONDS, self.seconds_left)))
        finally:
            self.seconds_left -= time.monotonic() - started


def _km(answer: Any, origin: Place, destination: Place) -> float | None:
    if answer["code"] == "NoSegment":
        return None
    if answer["code"] == "NoRoute":
        raise Refusal(
            N_(
                "The routing server finds no road from {origin} to {destination}. Check the "
                "places, or enter the distance."
            ),
            origin=origin.name,
            destination=destination.name,
        )
    km = answer["routes"][0]["distance"] / 1000
    shortest_km = max(origin.km_to(destination) * 0.99 - 2 * SNAP_M / 1000, 0)
    if not shortest_km <= km < math.inf:
        raise ValueError("No road is shorter than the great circle")
    return km


def _get(url: str, path: str, seconds: float) -> bytes:
    """The body whatever the status, for OSRM explains its refusals in a 400's JSON."""
    if seconds <= 0:
        raise TimeoutError
    deadline, address = time.monotonic() + seconds, urlsplit(url)
    connect = {"http": HTTPConnection, "https": HTTPSConnection}[address.scheme]
    if not address.hostname:
        raise ValueError("The address names no host")
    connection = connect(address.netloc, timeout=seconds)
    try:
        connection.request("GET", address.path.rstrip("/") + path)
        body = b""
        with connection.getresponse() as response:
            while chunk := response.read1():
                body += chunk
                if time.monotonic() > deadline or len(body) > MAX_ANSWER_BYTES:
                    raise TimeoutError
        return body
    finally:
        connection.close()
