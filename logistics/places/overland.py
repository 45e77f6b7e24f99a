"""Whether freight can get from one place to another without a ship."""

from functools import cache, lru_cache

from intake.messages import N_, Refusal
from logistics.places.coast import km_inland
from logistics.places.countries import countries
from logistics.places.datasets import table
from logistics.places.place import Place

AT_SEA_KM = 40
# Borders that carry no through traffic: the DMZ, the Darién Gap, Ceuta and Guantánamo. Those on
# Borneo, New Guinea, Timor and Ireland are between islands, which have a table of their own.
_NO_CROSSING = "KR-KP PA-CO ES-MA US-CU ID-MY ID-PG ID-TL MY-BN GB-IE"
_FIXED_LINKS = "GB-FR DK-SE SG-MY BH-SA HK-CN MO-CN"


def check_overland(origin: Place, destination: Place) -> None:
    names = {"origin": origin.name, "destination": destination.name}
    start, end = _landmass(origin), _landmass(destination)
    if start is None or end is None or start == end:
        return
    if {start, end} == {_landmasses()["KR"], _landmasses()["KP"]}:
        raise Refusal(
            N_(
                "The only way over land from {origin} to {destination} crosses the closed border "
                "with North Korea. Add a sea or air leg, or check the places."
            ),
            **names,
        )
    raise Refusal(
        N_(
            "There is no way over land from {origin} to {destination}. Enter the crossing as a "
            "sea or air leg of its own, or check the places."
        ),
        **names,
    )


def check_ashore(place: Place) -> None:
    if place.kind == "point" and km_inland(place.position) < -AT_SEA_KM:
        raise Refusal(
            N_("{place} lies in the open sea. Check its latitude and longitude."), place=place.name
        )


@lru_cache(maxsize=8192)
def _landmass(place: Place) -> str | None:
    lat, lon = place.position
    for country, island, south, west, north, east in _islands():
        if country == place.country and south <= lat <= north and west <= lon <= east:
            return island
    return _landmasses().get(place.country or "")


@cache
def _islands() -> list[tuple[str, str, float, float, float, float]]:
    return [
        (country, island, float(south), float(west), float(north), float(east))
        for country, island, south, west, north, east in map(dict.values, table("islands.csv"))
    ]


@cache
def _landmasses() -> dict[str, str]:
    """For each country, one that stands for all those that its mainland is joined to."""
    borders = {
        frozenset((code, neighbour))
        for code, country in countries().items()
        for neighbour in country["neighbours"].split(",")
        if neighbour in countries()
    }
    leaders = {code: code for code in countries()}
    for border in (borders | _pairs(_FIXED_LINKS)) - _pairs(_NO_CROSSING):
        joined = {leaders[code] for code in border}
        leaders |= {code: min(joined) for code, leader in leaders.items() if leader in joined}
    return leaders


def _pairs(text: str) -> set[frozenset[str]]:
    return {frozenset(pair.split("-")) for pair in text.split()}
