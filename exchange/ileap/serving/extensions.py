"""Legs as iLEAP's data types: ShipmentFootprint, TCE, TOC, HOC and TAD."""

import hashlib
from collections.abc import Mapping, Sequence

import polars as pl

from exchange.ileap import terms
from exchange.ileap.serving.energy import Energy
from exchange.ileap.serving.legs import IS_HUB, SERVED
from exchange.ileap.terms import Json, decimal
from logistics.method.intensity import Row
from logistics.terms import BASES, DISTANCE_TYPES

col = pl.col
Places = Mapping[str, Json]

_UNNAMED = col("operation_category").is_null()
_ALIKE = pl.concat_str(
    (
        part.cast(pl.String).fill_null("")
        for part in (
            *map(col, ("year", "mode", "operation_category", "hub_type", "distance_type")),
            *map(col, ("basis", "data_quality")),
            col("temperature").fill_null("ambient"),
            *(
                pl.when(_UNNAMED | (col("basis") == "default")).then(name)
                for name in ("vehicle_class", "region", "fuel", "base_g_per_unit")
            ),
        )
    ),
    separator="\n",
)
"""What the legs of one TOC or HOC have in common. Those on defaults form categories too."""


def with_category_ids(legs: pl.DataFrame) -> pl.DataFrame:
    legs = legs.with_columns(alike=_ALIKE)
    digests = {a: hashlib.sha256(a.encode()).hexdigest()[:10] for a in legs["alike"].unique()}
    return legs.with_columns(
        category_id=pl.format("{}-{}-{}", "mode", "year", col("alike").replace(digests))
    ).drop("alike")


def categories_of(legs: pl.DataFrame) -> list[Json]:
    """Each has the mean intensity of these legs, on the kind of distance that they state."""
    activity = pl.when(IS_HUB).then("mass_t").otherwise("tkm").sum()
    shared = ("year", "mode", "operation_category", "hub_type", "distance_type", "temperature")
    return (
        legs.filter(SERVED)
        .group_by("category_id")
        .agg(
            col(*shared, "basis", "data_quality", "vehicle_class", "region").first(),
            *(
                pl.when(activity > 0)
                .then((col(f"{part}_t") - col("cleaning_t")).sum() * 1000 / activity)
                .otherwise(0.0)
                .alias(f"{part}_kg")
                for part in ("wtw", "ttw")
            ),
            mixes=pl.struct("fuel", "energy_shares", "wtw_t"),
        )
        .to_dicts()
    )


def _description(category: Row, energy_note: str) -> str:
    distance = DISTANCE_TYPES.labels.get(category["distance_type"])
    name = category["operation_category"] or category["vehicle_class"] or category["mode"]
    parts = (
        f"{name}. {BASES.labels[category['basis']]}; the mean of your legs in {category['year']}.",
        distance and f"Distance: {distance}.",
        energy_note,
    )
    return " ".join(filter(None, parts))


def category(found: Row, energy: Energy) -> Json:
    carriers, note = energy.carriers(found)
    common = {
        "description": _description(found, note),
        "temperatureControl": terms.TEMPERATURES[found["temperature"] or "ambient"],
        "energyCarriers": carriers,
        "co2eIntensityWTW": decimal(found["wtw_kg"]),
        "co2eIntensityTTW": decimal(found["ttw_kg"]),
    }
    if found["mode"] == "hub":
        hub_type = terms.HUB_TYPES[found["hub_type"] or "transshipment"]
        own = {"hocId": found["category_id"], "hubType": hub_type, "hubActivityUnit": "tonnes"}
        return own | common
    aircraft = (
        {"belly": "belly freight", "freighter": "freighter"} if found["mode"] == "air" else {}
    )
    return {
        "tocId": found["category_id"],
        "mode": terms.MODES[found["mode"]],
        "airShippingOption": aircraft.get(found["vehicle_class"]),
        "transportActivityUnit": "tkm",
        **common,
    }


def _movement(leg: Row, places: Places) -> Json:
    """Only the day, month or year is recorded, so the times are that period's two ends."""
    is_hub = leg["mode"] == "hub"
    return {
        "mass": decimal(leg["mass_t"] * 1000),
        "distance": {"actual": "0"}
        if is_hub
        else {leg["distance_type"]: decimal(leg["distance_km"])},
        "origin": places.get(leg["origin"]),
        "destination": places.get(leg["destination"]),
        "departureAt": terms.midnight(leg["date"]),
        "arrivalAt": terms.midnight(leg["until"]),
    }


def _tce(leg: Row, previous: Row | None, places: Places) -> Json:
    is_hub = leg["mode"] == "hub"
    boxes = leg["teu"] and {
        "packagingOrTrEqType": "Container-TEU",
        "packagingOrTrEqAmount": decimal(leg["teu"]),
    }
    return {
        "tceId": str(leg["record"]),
        "prevTceIds": [str(previous["record"])] if previous else [],
        "hocId" if is_hub else "tocId": leg["category_id"],
        "shipmentId": leg["shipment_id"],
        "consignmentId": leg["shipment"],
        **_movement(leg, places),
        **(boxes or {}),
        "transportActivity": decimal(0 if is_hub else leg["tkm"]),
        "co2eWTW": decimal(leg["wtw_t"] * 1000),
        "co2eTTW": decimal(leg["ttw_t"] * 1000),
    }


def shipment(legs: Sequence[Row], places: Places) -> Json:
    return {
        "shipmentId": legs[0]["shipment_id"],
        "mass": decimal(max(leg["mass_t"] for leg in legs) * 1000),
        "tces": [_tce(*pair, places) for pair in zip(legs, (None, *legs), strict=False)],
    }


def with_both_places(legs: pl.DataFrame, places: Places) -> pl.DataFrame:
    """The legs that can be TADs, which require a mode, an origin and a destination."""
    known = pl.Series(list(places), dtype=pl.String).implode()
    return legs.filter(SERVED, ~IS_HUB, col("origin").is_in(known), col("destination").is_in(known))


def activity(leg: Row, places: Places) -> Json:
    in_boxes = bool(leg["teu"]) and leg["teu"] % 1 == 0
    return terms.compact(
        {
            "activityId": str(leg["record"]),
            "consignmentIds": [leg["shipment"]],
            "mode": terms.MODES[leg["mode"]],
            **_movement(leg, places),
            "packagingOrTrEqType": "Container-TEU" if in_boxes else None,
            "packagingOrTrEqAmount": int(leg["teu"]) if in_boxes else None,
            "temperatureControl": terms.TEMPERATURES.get(leg["temperature"]),
        }
    )
