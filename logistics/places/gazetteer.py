"""From what someone typed, and the mode of transport, to one place."""

import difflib
import re
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from typing import Any

import polars as pl

from intake.messages import N_, Refusal
from logistics.places import airports, cities, harbours, locodes, towns
from logistics.places.coordinates import checked, point, read_coordinates
from logistics.places.countries import countries, country_name, country_named
from logistics.places.place import Ambiguous, Place, Vague, fold, listed

_KIND_OF_MODE = {"sea": "port", "air": "airport"}
_LOCODE = re.compile(r"([A-Z]{2})[ -]?([A-Z2-9]{3})", re.IGNORECASE | re.ASCII)
_IATA = re.compile(r"[A-Z]{3}", re.IGNORECASE | re.ASCII)
_BRACKETED = re.compile(r"(.+?)\s*\(([^()]+)\)")
_KIND_WORDS = {
    "airport": re.compile(r"(.+?) ?(?:(?:국제 ?)?공항| (?:int(?:ernationa|')?l )?airport)", re.I),
    "port": re.compile(r"port of (.+)|(.+?) ?(?:신항|항만|항구|항| (?:sea)?port)", re.I),
}
LONGEST_NAME = 150
GREAT_CITY = 300_000
"""A town this large is never passed over for a distant port of the same name."""


class Gazetteer:
    """An organisation's own places, and behind them the built-in ones."""

    def __init__(self, own_places: pl.DataFrame | None = None) -> None:
        self.own: dict[str, list[dict[str, Any]]] = defaultdict(list)
        for row in [] if own_places is None else own_places.iter_rows(named=True):
            self.own[_own_key(row["name"])].append(row)

    def find(self, text: str, mode: str) -> Place:
        """Raises a Refusal that says what to write instead."""
        text = " ".join(unicodedata.normalize("NFKC", text).split())
        if rows := self.own.get(_own_key(text)):
            return _only(text, [_own_place(row) for row in rows])
        if position := read_coordinates(text):
            return point(text, position)
        kind = _KIND_OF_MODE.get(mode, "town")
        if len(text) <= LONGEST_NAME and (place := _built_in(text, kind)):
            return place
        raise self._unknown(text)

    def _unknown(self, text: str) -> Refusal:
        key = _own_key(text)
        names = _names_by_initial().get(key[:1], {}) | {
            own_key: rows[0]["name"] for own_key, rows in self.own.items()
        }
        close = [names[match] for match in difflib.get_close_matches(key, names, 3, 0.75)]
        if close:
            return Refusal(
                N_(
                    "“{place}” is not a known place. Did you mean {suggestions}? If not, add it "
                    "to your own places with its position."
                ),
                place=text,
                suggestions="; ".join(dict.fromkeys(close)),
            )
        return Refusal(
            N_(
                "“{place}” is not a known place. Write a city, a UN/LOCODE, an IATA code or "
                "coordinates, or add it to your own places with its position."
            ),
            place=text,
        )


def _own_key(name: str) -> str:
    """Punctuation between digits stays, for warehouse 1-12 is not warehouse 11-2."""
    return "-".join(map(fold, re.split(r"(?<=\d)\W+(?=\d)", name)))


def _own_place(row: dict[str, Any]) -> Place:
    if row["latitude"] is None or row["longitude"] is None:
        raise locodes.needs_position(row["name"])
    position = checked(row["name"], (float(row["latitude"]), float(row["longitude"])))
    return point(row["name"], position, country_named(row.get("country") or ""))


def _only(text: str, readings: list[Place]) -> Place:
    if len({place.position for place in readings}) > 1:
        raise Ambiguous(text, readings)
    return readings[0]


@lru_cache(maxsize=16384)
def _built_in(text: str, kind: str) -> Place | None:
    if bracketed := _BRACKETED.fullmatch(text):
        return _bracketed(bracketed[1], bracketed[2], kind)
    is_code = text.isupper() and _IATA.fullmatch(text) and text != "USA"  # also a small airfield's
    if is_code and (place := _by_iata(text, kind)):
        return place
    if found := cities.cities_named(text):
        return _listed_city(text, found, kind)
    if (country := country_named(text)) and (text == "USA" or not _IATA.fullmatch(text)):
        raise Vague(N_("“{place}” is a country. Name a place in it."), country, place=text)
    return (
        _by_locode(text, kind)
        or _by_kind_word(text, kind)
        or _by_name(text, kind)
        or (_by_iata(text.upper(), kind) if _IATA.fullmatch(text) else None)
        or _by_qualified_name(text, kind)
    )


def _bracketed(name: str, inside: str, kind: str) -> Place | None:
    """Busan (KRPUS), Paris (France), 광주(경기) or 경기 광주시 (Gwangju)."""
    if position := read_coordinates(inside):
        return point(f"{name} ({inside})", position)
    if inside.isupper() and len(inside) in (3, 5) and not country_named(inside):
        return _built_in(inside, kind)
    if found := cities.cities_named(inside + name):
        return _listed_city(name, found, kind)
    if same := [city for city in cities.cities_named(name) if city in cities.cities_named(inside)]:
        return _listed_city(name, same, kind)
    # Some airports' codes are also countries': FRA is Frankfurt's and France's.
    if (place := airports.airport(inside)) and fold(name) in fold(place.name):
        return _suited(place, kind)
    return _by_qualified_name(f"{name}, {inside}", kind)


def _by_iata(code: str, kind: str) -> Place | None:
    if place := airports.airport(code):
        same = place.country and kind == "port" and place.country + code in locodes.listed_ports()
        return _by_locode(f"{place.country}{code}", kind) if same else _suited(place, kind)
    if city := airports.metropolitan_codes().get(code):
        return _in_country(city[0], kind, city[1])
    return None


def _by_locode(text: str, kind: str) -> Place | None:
    match = _LOCODE.fullmatch(text)
    code = "".join(match.groups()).upper() if match else ""
    if code[:2] not in countries() or not locodes.is_locode(code):
        return None
    # Many names of five letters are also some village's code: Malmo reads as MA LMO.
    if not (text.isupper() and code in locodes.listed_ports()) and towns.towns_named(text):
        return None
    official = locodes.entry(code)
    if kind == "airport" or (official and official.is_airport and not official.is_port):
        own = airports.airport(code[2:])
        if own and own.country == code[:2] and official and official.is_airport:
            is_only_airport = "Apt" in official.name and code not in locodes.listed_ports()
            if kind == "airport" or is_only_airport:
                return _suited(own, kind)
    if city := _city_of_code(code, kind):
        return _listed_city(text, [city], kind)
    place = locodes.locode(code)
    if kind == "airport":
        return airports.airport_of(place)
    if kind == "port" and place.kind != "port":
        raise harbours.no_port(place, harbours.ports_named(official.name) if official else [])
    return place


def _city_of_code(code: str, kind: str) -> cities.City | None:
    """The listed city that a code stands for, where that knows better than the code alone."""
    official = locodes.entry(code)
    is_port = code in locodes.listed_ports()
    if code == "KRSSN" and kind == "port":  # listed as a port, but Seoul's air base
        return cities.cities_named("서울")[0]
    if official is None or (is_port and kind != "airport"):
        return None
    named = [city for city in cities.cities_named(official.name) if city.country == code[:2]]
    is_same = len(named) == 1 and (code[:2] == "KR" or named[0].port == code)
    return named[0] if is_same else None


def _by_kind_word(text: str, kind: str) -> Place | None:
    """부산항, Port of Busan, 인천국제공항 or Heathrow Airport."""
    for stated, pattern in _KIND_WORDS.items():
        if match := pattern.fullmatch(text):
            name = match[match.lastindex or 0]
            found = cities.cities_named(name)
            if stated == "airport" and not found and (named := airports.airports_named(text)):
                return _suited(_only(text, named), kind)
            if place := _built_in(name, stated):
                return _suited(place, kind)
    return None


def _suited(place: Place, kind: str) -> Place:
    if kind == "port" and place.kind == "airport":
        raise harbours.no_port(place)
    if kind == "airport" and place.kind == "port":
        raise airports.no_airport(place)
    return place


def _listed_city(text: str, found: list[cities.City], kind: str) -> Place:
    if kind == "port" and (codes := [city.port for city in found if city.port]):
        return _only(text, [locodes.locode(code) for code in codes])
    if kind == "airport" and (codes := [city.airport for city in found if city.airport]):
        return _only(text, [place for code in codes if (place := airports.airport(code))])
    place = _only(text, [city.place for city in found])
    if kind == "port":
        raise harbours.no_port(place)
    if kind == "airport":
        raise airports.no_airport(place)
    return place


def _by_name(name: str, kind: str, country: str | None = None, state: str = "") -> Place | None:
    """Among GeoNames' towns, then searoute's ports."""
    namesakes = towns.likely(
        [
            town
            for town in (towns.towns_spelt(name) if country else towns.towns_named(name))
            if country in (None, town.country) and state in ("", town.division)
        ]
    )
    places = [town.place for town in namesakes]
    if kind != "port" and places:
        town = _only(name, places)
        return airports.airport_of(town) if kind == "airport" else town
    ports = [port for port in harbours.ports_named(name) if country in (None, port.country)]
    if places and (state or not ports):
        return harbours.port_of(_only(name, places), ports)
    if not ports or state:
        return None
    if len(ports) == 1 and namesakes and namesakes[0].population >= GREAT_CITY:
        return harbours.port_of(places[0], ports)
    return _suited(_only(name, ports), kind)


def _by_qualified_name(text: str, kind: str) -> Place | None:
    """Paris, France; Portland, OR, US; 미국 시카고; or a Korean address."""
    if found := cities.cities_of_address(text):
        return _listed_city(text, found, kind)
    name, *rest = (part.strip() for part in text.split(","))
    if len(rest) == 2 and (country := country_named(rest[1])):
        if country == "US":
            return _by_name(name, kind, country, rest[0].upper())
        return _in_country(f"{name} {rest[0]}", kind, country)
    if len(rest) == 1:
        country = country_named(rest[0])
        # CA is Canada and California.
        abroad = _in_country(name, kind, country) if country else None
        in_state = _by_name(name, kind, "US", rest[0].upper()) if len(rest[0]) == 2 else None
        readings = [place for place in (abroad, in_state) if place]
        return _only(text, readings) if readings else None
    (first, _, tail), (head, _, last) = text.partition(" "), text.rpartition(" ")
    for word, remainder in ((first, tail), (last, head)):
        if remainder and (country := country_named(word)):
            return _in_country(remainder, kind, country)
    return None


def _in_country(name: str, kind: str, country: str) -> Place | None:
    if found := [city for city in cities.cities_named(name) if city.country == country]:
        return _listed_city(name, found, kind)
    if country == "KR" and (found := cities.cities_of_address(name)):
        return _listed_city(name, found, kind)
    place = _by_kind_word(name, kind)
    return place if place and place.country == country else _by_name(name, kind, country)


@cache
def _names_by_initial() -> dict[str, dict[str, str]]:
    """What may be suggested for a slip, on the assumption that its first letter is right."""
    names = {
        fold(town.name): town.place.name
        for town in reversed(towns.towns())
        if town.population >= towns.CITY_POPULATION
    }
    for code, ports in locodes.listed_ports().items():
        names[fold(code)] = listed([ports[0].place])
    for key, found in cities.by_name().items():
        names[key] = "; ".join(
            city.name if city.country == "KR" else f"{city.name}, {country_name(city.country)}"
            for city in found
        )
    by_initial: dict[str, dict[str, str]] = defaultdict(dict)
    for key, name in names.items():
        by_initial[key[:1]][key] = name
    return by_initial
