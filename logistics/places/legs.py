"""From a frame of legs to a frame of their places, distances and problems."""

import json
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any, Final

import polars as pl

from intake.messages import N_, Message, Refusal
from logistics.places import distances
from logistics.places.countries import glec_region
from logistics.places.gazetteer import Gazetteer
from logistics.places.harbours import no_port
from logistics.places.lanes import trade_lane
from logistics.places.osrm import Osrm
from logistics.places.overland import check_ashore
from logistics.places.place import Place, Vague
from logistics.places.routing import DETOUR_FACTORS, VIAS, Distance, Routing
from logistics.places.sea import is_navigable

SAME_POSITION_KM: Final = 0.01
KEY: Final = ("mode", "origin", "destination", "via")
ENDS: Final = ("origin", "destination")
_PLACE = dict.fromkeys(("name", "country", "region"), pl.String) | dict.fromkeys(
    ("latitude", "longitude"), pl.Float64
)
_LOCATED: Final = pl.Schema(
    dict.fromkeys(KEY, pl.String)
    | {f"{end}_{name}": dtype for end in ENDS for name, dtype in _PLACE.items()}
    | {"trade_lane": pl.String}
)
LEG_SCHEMA: Final = pl.Schema(
    _LOCATED
    | dict.fromkeys(("distance_km", "great_circle_km", "detour_factor"), pl.Float64())
    | dict.fromkeys(("distance_type", "distance_source", "passages"), pl.String())
    | dict.fromkeys(("note_template", "note_params"), pl.String())
    | dict.fromkeys(("problem_column", "problem_template", "problem_params"), pl.String())
)

Row = dict[str, Any]
Finder = Callable[[str | None, str], Place | Refusal]
Ends = tuple[Place, Place]


def locate(legs: pl.DataFrame, routing: Routing | None = None) -> pl.DataFrame:
    """What is known of each distinct leg's places, for legs that already have a distance."""
    find = _finder(routing or Routing(), strict=False)
    rows = _distinct(legs)
    for row in rows:
        _place_ends(row, find)
    return pl.DataFrame(rows, schema=_LOCATED)


def measure_legs(legs: pl.DataFrame, routing: Routing | None = None) -> pl.DataFrame:
    """Each distinct leg with its places and distance, or with the reason why it has none."""
    routing = routing or Routing()
    find = _finder(routing, strict=True)
    osrm = Osrm(routing.osrm_url) if routing.osrm_url else None
    rows = _distinct(legs)
    sailings: dict[tuple[Place, str | None], list[tuple[Row, Place]]] = defaultdict(list)
    for row in rows:
        if (ends := _measurable_ends(row, find)) is None:
            continue
        if row["mode"] == "sea":
            sailings[ends[0], row["via"] or None].append((row, ends[1]))
        else:
            _record(row, _measure(row["mode"], ends, routing, osrm), "distance_km")
    for (origin, via), calls in sailings.items():
        found = distances.by_sea(origin, [port for _, port in calls], via)
        for (row, _), distance in zip(calls, found, strict=True):
            _record(row, distance, "via" if via else "distance_km")
    return pl.DataFrame(rows, schema=LEG_SCHEMA)


def _distinct(legs: pl.DataFrame) -> list[Row]:
    columns = [
        (pl.col(name) if name in legs.columns else pl.lit(None)).cast(pl.String).alias(name)
        for name in KEY
    ]
    return legs.with_columns(columns).select(KEY).unique(maintain_order=True).to_dicts()


def _finder(routing: Routing, strict: bool) -> Finder:
    gazetteer = Gazetteer(routing.own_places)

    @cache
    def find(text: str | None, mode: str) -> Place | Refusal:
        if not text or text.isspace():
            return Refusal(N_("Enter the distance, or both the origin and the destination."))
        try:
            place = gazetteer.find(text, mode)
            if strict:
                _check_reachable(place, mode)
        except Refusal as refusal:
            # A town without a port or airport still tells the country.
            is_town_enough = not strict and mode in ("sea", "air")
            return find(text, "road") if is_town_enough else refusal
        return place

    return find


def _check_reachable(place: Place, mode: str) -> None:
    if mode == "sea" and not is_navigable(place.position):
        raise no_port(place)
    if mode in ("road", "rail"):
        check_ashore(place)


def _place_ends(row: Row, find: Finder) -> list[Place | Refusal]:
    found = [find(row[end], row["mode"]) for end in ENDS]
    for end, place in zip(ENDS, found, strict=True):
        country = _country(place)
        row[f"{end}_country"], row[f"{end}_region"] = country, glec_region(country)
        if isinstance(place, Place):
            row[f"{end}_name"] = place.name
            row[f"{end}_latitude"], row[f"{end}_longitude"] = place.position
    ports = [p for p in found if isinstance(p, Place) and p.kind in ("port", "point")]
    if row["mode"] == "sea" and len(ports) == len(ENDS):
        row["trade_lane"] = trade_lane(*ports)
    return found


def _country(found: Place | Refusal) -> str | None:
    return found.country if isinstance(found, Place | Vague) else None


def _measurable_ends(row: Row, find: Finder) -> Ends | None:
    origin, destination = _place_ends(row, find)
    if row["mode"] not in ("air", "sea", *DETOUR_FACTORS):
        _record(row, Refusal(N_("Only a leg with a mode of transport has a distance.")), "mode")
    elif isinstance(origin, Refusal):
        _record(row, origin, "origin")
    elif isinstance(destination, Refusal):
        _record(row, destination, "destination")
    elif row["mode"] == "sea" and row["via"] and row["via"] not in VIAS:
        template = N_("“{via}” is not a choice of sea route. Write one of: {suggestions}.")
        _record(row, Refusal(template, via=row["via"], suggestions=VIAS), "via")
    elif (km := origin.km_to(destination)) < SAME_POSITION_KM:
        template = N_(
            "Both ends of the leg come to the same position, {place}, so no distance follows. "
            "Enter the distance, or give each end's coordinates."
        )
        _record(row, Refusal(template, place=origin.name), "destination")
    else:
        row["great_circle_km"] = km
        return origin, destination
    return None


def _measure(mode: str, ends: Ends, routing: Routing, osrm: Osrm | None) -> Distance | Refusal:
    if mode == "air":
        return distances.by_air(*ends)
    try:
        return distances.by_land(mode, *ends, routing, osrm)
    except Refusal as refusal:
        return refusal


def _record(row: Row, outcome: Distance | Refusal, column: str) -> None:
    """`column` is the one to blame if the outcome is a refusal."""
    if isinstance(outcome, Refusal):
        row.update(_columns("problem", outcome.message), problem_column=column)
        return
    row.update(
        _columns("note", outcome.note),
        distance_km=outcome.km,
        distance_type="gcd" if row["mode"] == "air" else "sfd",
        distance_source=outcome.source,
        detour_factor=outcome.detour_factor,
        passages=",".join(outcome.passages) or None,
    )


def _columns(prefix: str, message: Message) -> Row:
    params = json.dumps(message.params, ensure_ascii=False)
    return {f"{prefix}_template": message.template, f"{prefix}_params": params}
