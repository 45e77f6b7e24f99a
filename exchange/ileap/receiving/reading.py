"""A carrier's JSON as categories and shipments.

Most of the specification's own examples fail its schemas, so only what is used is demanded.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from exchange.ileap import terms
from exchange.ileap.receiving import values
from exchange.ileap.receiving.values import When, number, text
from exchange.ileap.terms import Json
from intake.messages import N_, Message, Refusal
from ledger.models import FIRST_YEAR, LAST_YEAR

MOST_YEARS = 5
_UNITS = {
    "tkm": ("kg_per_tkm", 1),
    "teukm": ("g_per_teu_km", 1000),
    "tonnes": ("kg_per_t", 1),
    "teu": ("kg_per_container", 1),
}


@dataclass(frozen=True)
class Operation:
    """A TOC or HOC."""

    name: str
    mode: str
    wtw: Decimal
    ttw: Decimal
    unit: str
    quality: str | None
    years: tuple[int, ...]
    temperature: str | None
    hub_type: str | None
    description: str


@dataclass(frozen=True)
class Element:
    """A TCE, or a TAD: that has a mode of its own, and no emissions."""

    mode: str | None
    mass_kg: Decimal
    distance_km: Decimal | None
    distance_type: str | None
    origin: str | None
    destination: str | None
    when: When | None
    operation: str = ""
    wtw_kg: Decimal | None = None
    ttw_kg: Decimal | None = None
    quality: str | None = None
    temperature: str | None = None


@dataclass
class Shipment:
    name: str
    aliases: set[str] = field(default_factory=set)
    elements: dict[str, Element] = field(default_factory=dict)


@dataclass
class Received:
    operations: list[Operation] = field(default_factory=list)
    shipments: dict[str, Shipment] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)
    left_out: list[tuple[str, Message]] = field(default_factory=list)


def _years(footprint: Json) -> tuple[int, ...]:
    years: set[int] = set()
    periods = ((values.part(footprint, "pcf"), "referencePeriod"), (footprint, "validityPeriod"))
    for holder, name in periods:
        if first := values.day(holder, f"{name}Start"):
            last = max(first, values.last_day(holder, f"{name}End") or first)
            years |= set(range(first.year, last.year + 1)[:MOST_YEARS])
    return tuple(sorted(year for year in years if FIRST_YEAR <= year <= LAST_YEAR))


def _mode(data: Json) -> str:
    if mode := values.code(data, "mode", terms.MODES):
        return mode
    raise Refusal(N_("“{value}” is not one of iLEAP's modes."), value=text(data, "mode")[:40])


def _operation(data: Json, footprint: Json) -> Operation:
    is_hub = bool(data.get("hocId"))
    written = text(data, "hubActivityUnit" if is_hub else "transportActivityUnit")
    written = written or text(data, "co2eIntensityThroughput")  # its name before 1.0
    if written.casefold() not in (("tonnes", "teu") if is_hub else ("tkm", "teukm")):
        raise Refusal(N_("“{value}” is not a unit of activity for it."), value=written[:40])
    unit, size = _UNITS[written.casefold()]
    wtw, ttw = (number(data, f"co2eIntensity{part}") * size for part in ("WTW", "TTW"))
    if ttw > wtw:
        raise Refusal(N_("TTW is a part of WTW. Give a WTW value that is at least as large."))
    return Operation(
        values.identifier(data, "hocId" if is_hub else "tocId"),
        "hub" if is_hub else _mode(data),
        *(wtw, ttw, unit, values.quality(footprint), _years(footprint)),
        values.code(data, "temperatureControl", terms.TEMPERATURES),
        values.code(data, "hubType", terms.HUB_TYPES),
        text(data, "description")[: values.LONGEST_TEXT],
    )


def _distance(data: Json) -> tuple[Decimal, str]:
    """Of several, the one that the transport activity was calculated from."""
    given = values.part(data, "distance")
    found = [(number(given, kind), kind) for kind in ("sfd", "gcd", "actual") if given.get(kind)]
    if not found:
        raise Refusal(N_("{name} is missing."), name="distance")
    if len(found) == 1 or not data.get("transportActivity"):
        return found[0]
    tonnes, tkm = number(data, "mass") / 1000, number(data, "transportActivity")
    return min(found, key=lambda each: abs(each[0] * tonnes - tkm))


def _tce(data: Json, footprint: Json) -> Element:
    is_hub, pcf = bool(data.get("hocId")), values.part(footprint, "pcf")
    implied = "air" if data.get("flightNo") else "sea" if data.get("voyageNo") else None
    period = values.day(pcf, "referencePeriodStart"), values.last_day(pcf, "referencePeriodEnd")
    distance_km, distance_type = (None, None) if is_hub else _distance(data)
    return Element(
        *("hub" if is_hub else implied, number(data, "mass"), distance_km, distance_type),
        *(values.place(data, "origin"), values.place(data, "destination")),
        when=values.departure(data) or values.spanned(*period),
        operation=text(data, "hocId" if is_hub else "tocId"),
        wtw_kg=number(data, "co2eWTW"),
        ttw_kg=number(data, "co2eTTW"),
        quality=values.quality(footprint),
    )


def _add_shipment(received: Received, data: Json, footprint: Json) -> None:
    name = values.identifier(data, "shipmentId")
    tces = [tce if isinstance(tce, dict) else {} for tce in values.items(data, "tces")]
    if not tces:
        raise Refusal(N_("{name} is missing."), name="tces")
    elements = {values.identifier(tce, "tceId"): _tce(tce, footprint) for tce in tces}
    if len(elements) < len(tces):
        raise Refusal(N_("Two of its TCEs have the same tceId."))
    if name in received.shipments:
        template = N_("{name} has more than one active footprint. Only the newest was taken.")
        received.notes.append(Message(template, {"name": name}))
    aliases = {alias for tce in tces if (alias := text(tce, "consignmentId"))}
    received.shipments[name] = Shipment(name, aliases, elements)
    if exempted := text(values.part(footprint, "pcf"), "exemptedEmissionsDescription"):
        template = N_("The carrier says that {name} is incomplete: {text}")
        received.notes.append(Message(template, {"name": name, "text": exempted[:500]}))


def _add_activity(received: Received, data: Json, covered: set[str]) -> None:
    names = [values.clean(name) for name in values.items(data, "consignmentIds")]
    if covered.intersection(names):
        return
    if len(names) > 1:
        raise Refusal(N_("It covers several consignments, and does not give the mass of each."))
    name = values.identifier({"consignmentIds": names and names[0]}, "consignmentIds")
    element = Element(
        *(_mode(data), number(data, "mass"), *_distance(data)),
        *(values.place(data, "origin"), values.place(data, "destination")),
        when=values.departure(data),
        temperature=values.code(data, "temperatureControl", terms.TEMPERATURES),
    )
    # A consignment's number may come round again in another year.
    key = f"{name}\n{element.when and element.when[0].year}"
    shipment = received.shipments.setdefault(key, Shipment(name))
    shipment.elements[values.identifier(data, "activityId")] = element


def _objects(content: bytes) -> list[Json]:
    try:
        document: Any = json.loads(content, parse_float=Decimal)
    except json.JSONDecodeError as error:
        text = N_("This is not JSON, or it is damaged at line {line}, character {column}.")
        raise Refusal(text, line=error.lineno, column=error.colno) from None
    except (ValueError, RecursionError) as error:
        raise Refusal(N_("This is not JSON: {error}"), error=str(error)[:100]) from None
    if isinstance(document, dict) and "data" in document:
        document = document["data"]
    listed = document if isinstance(document, list) else [document]
    return [each for each in listed if isinstance(each, dict)]


def _current(objects: list[Json]) -> Iterator[tuple[Json, Json]]:
    """Each iLEAP object with its footprint, oldest first, and without the superseded ones."""

    def age(each: Json) -> tuple[str, str]:
        return text(each, "updated") or text(each, "created"), text(each, "version").zfill(10)

    replaced = {str(old) for each in objects for old in values.items(each, "precedingPfIds")}
    latest: dict[Any, Json] = {}
    for position, each in enumerate(sorted(objects, key=age)):
        # With the product, since the specification's own examples share an id.
        latest[text(each, "id") or position, str(each.get("productIds"))] = each
    for each in latest.values():
        if each.get("status") == "Deprecated" or text(each, "id") in replaced:
            continue
        wrappers = [w for w in values.items(each, "extensions") if isinstance(w, dict)]
        yield from ((values.part(wrapper, "data"), each) for wrapper in wrappers)
        yield each, {}


def read(content: bytes) -> Received:
    """A list of footprints or TADs as a host gives it, one of them, or a bare iLEAP object."""
    received, found = Received(), list(_current(_objects(content)))
    covered: set[str] = set()
    for data, footprint in sorted(found, key=lambda pair: "activityId" in pair[0]):
        names = (text(data, name) for name in ("shipmentId", "tocId", "hocId", "activityId"))
        name = next(filter(None, names), "?")[:80]
        try:
            if "activityId" in data:
                _add_activity(received, data, covered)
            elif "tces" in data or "shipmentId" in data:
                covered.add(name)
                _add_shipment(received, data, footprint)
                covered |= received.shipments[text(data, "shipmentId")].aliases
            elif "tocId" in data or "hocId" in data:
                received.operations.append(_operation(data, footprint))
        except Refusal as refusal:
            received.left_out.append((name, refusal.message))
    if not (received.operations or received.shipments or received.left_out):
        raise Refusal(N_("No iLEAP shipment footprint, TOC, HOC or activity data was found."))
    return received
