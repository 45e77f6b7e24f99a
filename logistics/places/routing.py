"""What an organisation may choose about its distances, and what a measured distance holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final

import polars as pl

from intake.messages import Message

VIAS: Final = ("suez", "panama", "cape")
DETOUR_FACTORS: Final = {
    "road": 1.25,
    "rail": 1.25,
    "inland_waterway": 1.25,
    "pipeline": 1.0,
    "cable_car": 1.0,
}
OWN_PLACES_SCHEMA: Final = pl.Schema(
    {"name": pl.String, "latitude": pl.Float64, "longitude": pl.Float64, "country": pl.String}
)


@dataclass(frozen=True)
class Routing:
    own_places: pl.DataFrame | None = None
    detour_factors: Mapping[str, float] = field(default_factory=dict)
    osrm_url: str | None = None


@dataclass(frozen=True)
class Distance:
    km: float
    source: str
    note: Message
    detour_factor: float | None = None
    passages: tuple[str, ...] = ()
