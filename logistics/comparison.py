"""A chain with its main leg by each other mode, as legs for the same method as any others."""

from collections.abc import Mapping
from typing import Any

from intake.messages import N_

Leg = dict[str, Any]

ALTERNATIVES = {
    N_("Truck, 40 t"): {"mode": "road", "vehicle_class": "artic_40t"},
    N_("Electric truck"): {"mode": "road", "vehicle_class": "artic_40t", "fuel": "electricity"},
    N_("Diesel train"): {"mode": "rail", "fuel": "diesel"},
    N_("Electric train"): {"mode": "rail", "fuel": "electricity"},
    N_("Container ship"): {"mode": "sea"},
    N_("Aircraft"): {"mode": "air"},
}
_KEPT = ("date", "period", "origin", "destination")
_OVERLAND = ("road", "rail")


def instead_of(record: Mapping[str, Any], line: Mapping[str, Any]) -> list[Leg]:
    """The legs of every alternative to one leg, with the alternative's name as their shipment.

    Freight that leaves the road is handled twice more, so those alternatives get two hubs.
    """
    load = {name: record[name] for name in _KEPT}
    load |= {name: line[name] for name in ("mass_t", "teu", "temperature", "region")}
    has_ends = record["origin"] and record["destination"]
    legs = []
    for name, how in ALTERNATIVES.items():
        main = load | how | {"shipment": name}
        overland = line["mode"] in _OVERLAND and how["mode"] in _OVERLAND
        if how["mode"] == line["mode"] or (overland and not (has_ends and line["distance_source"])):
            main |= {name: line[name] for name in ("distance_km", "distance_type")}
        legs.append(main)
        if line["mode"] == "road" and how["mode"] != "road":
            hub = load | {"shipment": name, "mode": "hub", "hub_type": "transshipment"}
            legs += [hub, hub]
    return legs
