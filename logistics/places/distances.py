"""The distance between two known places, by mode, with a sentence on how it was obtained."""

import math

from intake.messages import N_, Message, Refusal
from logistics.places.osrm import Osrm
from logistics.places.overland import check_overland
from logistics.places.place import Place
from logistics.places.routing import DETOUR_FACTORS, Distance, Routing
from logistics.places.sea import Voyage, voyages

CANAL_DETOUR_LIMIT = 1.6
"""A canal that makes a voyage this many times as long is a slip, as when filled down a column."""

PASSAGE_NAMES = {
    "suez": N_("the Suez Canal"),
    "panama": N_("the Panama Canal"),
    "cape": N_("the Cape of Good Hope"),
}
_BY_OSRM = {
    "road": N_("Road distance from {origin} to {destination} by the routing server: {km!n} km."),
    "rail": N_(
        "The routing server's road distance from {origin} to {destination}, {km!n} km, stands in "
        "for the railway's."
    ),
}
_BY_DETOUR = N_(
    "Modelled distance from {origin} to {destination}: the great circle of {great_circle_km!n} km "
    "× a detour factor of {factor!n}."
)
OFF_THE_MAP = N_(
    "Modelled distance from {origin} to {destination}, which the routing server's map does not "
    "cover: the great circle of {great_circle_km!n} km × a detour factor of {factor!n}."
)


def by_air(origin: Place, destination: Place) -> Distance:
    km = origin.km_to(destination)
    note = N_("Great-circle distance from {origin} to {destination}: {km!n} km.")
    return Distance(km, "great_circle", _note(note, origin, destination, km=km))


def by_land(
    mode: str, origin: Place, destination: Place, routing: Routing, osrm: Osrm | None
) -> Distance:
    if mode != "pipeline":  # which may run under the sea
        check_overland(origin, destination)
    note = _BY_DETOUR
    if osrm and mode in _BY_OSRM:
        if km := osrm.road_km(origin, destination):
            return Distance(km, "osrm", _note(_BY_OSRM[mode], origin, destination, km=km))
        note = OFF_THE_MAP if km is None else _BY_DETOUR
    factor = float(routing.detour_factors.get(mode, DETOUR_FACTORS[mode]))
    if not 1 <= factor < math.inf:
        raise Refusal(N_("A detour factor must be 1 or more, not {factor}."), factor=str(factor))
    km = origin.km_to(destination)
    told = _note(note, origin, destination, great_circle_km=km, factor=factor)
    return Distance(km * factor, "detour", told, detour_factor=factor)


def by_sea(origin: Place, destinations: list[Place], via: str | None) -> list[Distance | Refusal]:
    ends = [place.position for place in destinations]
    chosen = voyages(origin.position, ends, via)
    shortest = voyages(origin.position, ends, None) if via else chosen
    return [
        _voyage(origin, destination, via, voyage, best.km)
        for destination, voyage, best in zip(destinations, chosen, shortest, strict=True)
    ]


def _voyage(
    origin: Place, destination: Place, via: str | None, voyage: Voyage, shortest_km: float
) -> Distance | Refusal:
    names = {"origin": origin.name, "destination": destination.name}
    if math.isinf(voyage.km):
        return Refusal(
            N_("No shipping lane joins {origin} and {destination}. Enter the distance."), **names
        )
    if via in ("suez", "panama") and voyage.km > CANAL_DETOUR_LIMIT * shortest_km:
        return Refusal(
            N_(
                "By way of {passage!t}, {origin} to {destination} is {km!n} km instead of "
                "{shortest_km!n} km. Clear the choice of route, or enter the distance."
            ),
            passage=PASSAGE_NAMES[via],
            km=voyage.km,
            shortest_km=shortest_km,
            **names,
        )
    if voyage.passages:
        note = N_("Sea distance from {origin} to {destination} by way of {passages!t}: {km!n} km.")
    elif voyage.shortcut:
        note = N_("Sea distance from {origin} to {destination} by the nearest waters: {km!n} km.")
    else:
        note = N_("Sea distance from {origin} to {destination} along shipping lanes: {km!n} km.")
    passages = [PASSAGE_NAMES[name] for name in voyage.passages]
    told = _note(note, origin, destination, km=voyage.km, passages=passages)
    return Distance(voyage.km, "sea_network", told, passages=voyage.passages)


def _note(template: str, origin: Place, destination: Place, **values: object) -> Message:
    return Message(template, {"origin": origin.name, "destination": destination.name, **values})
