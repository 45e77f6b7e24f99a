"""Airports by IATA code, from airportsdata."""

import re
from functools import cache
from typing import NamedTuple

import polars as pl

from intake.messages import N_, Refusal
from logistics.places.datasets import shipped
from logistics.places.place import Place, closest, fold, listed

SERVES_KM = 60
_MILITARY = re.compile(r"Air Base|Air Force|Army|Naval|RAF |Airfield")
_GENERIC = re.compile(r"\b(international|intl|airport)\b", re.IGNORECASE)


class Airport(NamedTuple):
    place: Place
    title: str
    city: str


@cache
def _airports() -> dict[str, Airport]:
    rows = (
        pl.read_csv(shipped("airportsdata", "airports.csv"), infer_schema=False)
        .filter(pl.col("iata") != "")
        .select("iata", "name", pl.col("city").fill_null(""), "country", "lat", "lon")
    )
    return {
        code: Airport(
            Place(f"{name} ({code})", country, (float(lat), float(lon)), "airport"), name, city
        )
        for code, name, city, country, lat, lon in rows.iter_rows()
    }


def airport(code: str) -> Place | None:
    found = _airports().get(code)
    return found.place if found else None


def airports_named(name: str) -> list[Place]:
    """By the whole name, or else by words of it: Heathrow is London Heathrow Airport."""
    wanted = _words(name)
    whole = [place for words, place in _titles() if words == wanted]
    return whole or [place for words, place in _titles() if wanted and wanted <= words]


@cache
def metropolitan_codes() -> dict[str, tuple[str, str]]:
    """IATA's codes for cities with several airports (SEL, TYO), each with its name and country."""
    rows = pl.read_csv(shipped("airportsdata", "iata_macs.csv"), infer_schema=False)
    rows = rows.select("City Code", "City Name", "Country")
    return {code: (name, country) for code, name, country in rows.iter_rows()}


def airport_of(town: Place) -> Place:
    """The town's own airport before a neighbour's, and an international one before others."""
    name = fold(re.split(r"[,(]", town.name)[0])
    near = [one for one in _civil(town.country) if town.km_to(one.place) <= SERVES_KM]
    if not near:
        raise no_airport(town)
    return min(
        near,
        key=lambda one: (
            name not in fold(one.city + one.title),
            "International" not in one.title,
            town.km_to(one.place),
        ),
    ).place


def no_airport(place: Place) -> Refusal:
    main = [one.place for one in _civil(None) if "International" in one.title]
    return Refusal(
        N_("{place} is not an airport and has none. The nearest: {suggestions}."),
        place=place.name,
        suggestions=listed(closest(main, place)),
    )


@cache
def _civil(country: str | None) -> list[Airport]:
    return [
        one
        for one in _airports().values()
        if country in (None, one.place.country) and not _MILITARY.search(one.title)
    ]


@cache
def _titles() -> list[tuple[set[str], Place]]:
    return [(_words(one.title), one.place) for one in _airports().values()]


def _words(title: str) -> set[str]:
    return {fold(word) for word in re.split(r"[\s/-]+", _GENERIC.sub("", title))} - {""}
