"""One customer's legs, read from each year's current run. Nothing is calculated again."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from exchange.ileap import terms
from exchange.ileap.terms import Json
from intake.messages import N_
from intake.sheets import MONTH, YEAR, key_of
from ledger.models import ReportingYear
from ledger.results import Figures
from logistics.method.routes import ROUTES
from logistics.services import CHAIN_DAYS
from logistics.sheets import SHIPMENTS
from logistics.source import SOURCE

col, lit = pl.col, pl.lit

IS_HUB = col("mode") == "hub"
SERVED = col("left_out").is_null()
REASONS = {
    "no_customer": N_("It names no customer."),
    "not_calculated": N_("It could not be calculated."),
    "no_mode": N_("iLEAP has no mode for a pipeline or a cable car."),
    "no_activity": N_("It has no mass or no distance, which iLEAP requires."),
}
_OF_LINES = (
    *("record", "mode", "origin", "destination", "operation_category", "vehicle_class", "region"),
    *("temperature", "hub_type", "fuel", "energy_shares", "basis", "data_quality"),
    *("base_g_per_unit", "mass_t", "teu", "distance_km", "distance_type", "tkm", "cleaning_t"),
    *("wtw_t", "ttw_t"),
)
_LEFT_OUT = (
    pl.when(col("customer").is_null())
    .then(lit("no_customer"))
    .when(col("wtw_t").is_null())
    .then(lit("not_calculated"))
    .when(~col("mode").is_in([*terms.MODES, "hub"]))
    .then(lit("no_mode"))
    .when(col("mass_t").is_null() | (~IS_HUB & col("distance_km").is_null()))
    .then(lit("no_activity"))
)
_SPAN = (
    pl.when(col("period") == YEAR)
    .then(lit("1y"))
    .when(col("period") == MONTH)
    .then(lit("1mo"))
    .otherwise(lit("1d"))
)


def _of_year(figures: Figures, lines: pl.LazyFrame, customer: str) -> pl.DataFrame:
    """With the legs of its shipments that name no customer, so that they can be owned up to."""
    records = figures.inputs(SOURCE.name, SHIPMENTS.name).select(
        "record", "shipment", "date", "period", "leg", "customer", key=key_of(col("shipment"))
    )
    own = records.filter(key_of(col("customer")) == key_of(lit(customer)))
    unnamed = records.filter(col("customer").is_null()).join(own, on="key", how="semi")
    return (
        pl.concat([own, unnamed])
        .join(lines.select(_OF_LINES), on="record", how="left")
        .with_columns(year=lit(figures.year.year), until=col("date").dt.offset_by(_SPAN))
        .collect()
    )


def _chained(legs: pl.DataFrame) -> pl.DataFrame:
    """Add `shipment_id`. A name that comes round again in a later year gets its date added."""
    alone = pl.format("leg-{}", "record")
    legs = (
        legs.with_columns(
            col("shipment").fill_null(alone), col("key").fill_null(alone), left_out=_LEFT_OUT
        )
        .sort("key", "date", "record")
        .with_columns(turn=(col("date").diff() > CHAIN_DAYS).fill_null(False).cum_sum().over("key"))
    )
    name, day = (col(each).first().over("key", "turn") for each in ("shipment", "date"))
    later = pl.format("{}@{}", name, day)
    return legs.with_columns(
        shipment_id=pl.when(col("turn") == 0).then(name).otherwise(later)
    ).sort("shipment_id", "leg", "record", nulls_last=True)


@dataclass(frozen=True)
class Carried:
    legs: pl.DataFrame
    years: dict[int, Figures]

    @classmethod
    def of(cls, customer: str) -> "Carried | None":
        years, frames = {}, []
        for year in ReportingYear.objects.select_related("current_run"):
            figures = Figures.of(year)
            if figures and (lines := figures.lines_of(SOURCE.name)) is not None:
                years[year.year] = figures
                frames.append(_of_year(figures, lines, customer))
        if not any(frame.height for frame in frames):
            return None
        return cls(_chained(pl.concat(frames, how="vertical_relaxed")), years)

    @cached_property
    def places(self) -> dict[str, Json]:
        """Each place whose country is known, as an iLEAP `Location`."""
        parts = ("name", "country", "latitude", "longitude")
        ends = pl.concat(
            figures.inputs(SOURCE.name, ROUTES).select(col(f"{end}_{p}").alias(p) for p in parts)
            for figures in self.years.values()
            for end in ("origin", "destination")
        )
        return {
            name: {
                "city": name.removesuffix(f", {country}"),
                "country": country,
                "lat": terms.decimal(latitude),
                "lng": terms.decimal(longitude),
            }
            for name, country, latitude, longitude in (
                ends.drop_nulls().unique("name", keep="first").collect().rows()
            )
        }
