"""Lines summed over everything that a dashboard or disclosure breaks them down by."""

from collections.abc import Iterable
from typing import Any, Final

import polars as pl

from ledger import lines

DIMENSIONS: Final = (
    *("source", "scope", "category", "site", "department", "fuel", "month"),
    *("method", "data_quality", "basis", "mode", "entity", "physical_unit"),
)
GASES: Final = ("co2_t", "ch4_t", "n2o_t", "co2e_t")
MEASURES: Final = (
    *GASES,
    *("ch4_co2e_t", "n2o_co2e_t", "activity", "recorded_cost_krw", "estimated_cost_krw"),
    *("distance_based_co2e_t", "fuel_based_co2e_t", "hfc_t", "hfc_co2e_t", "market_co2e_t"),
    *("biogenic_co2_t", "non_kyoto_co2e_t", "gross_energy_tj", "physical_quantity"),
)
COUNTS: Final = ("records", "cross_checks")
SCHEMA: Final = pl.Schema(
    {name: lines.SCHEMA.get(name, pl.String()) for name in (*DIMENSIONS, *MEASURES)}
    | dict.fromkeys(COUNTS, pl.Int64())
)


def of_lines(source: str, calculated: pl.DataFrame) -> pl.DataFrame:
    counted = pl.col("counted").cast(pl.Int64)
    key = lines.varying(calculated, DIMENSIONS[1:])
    same = (pl.first(name) for name in DIMENSIONS[1:] if name not in key)
    return (
        calculated.group_by(key)
        .agg(*same, pl.col(MEASURES).sum(), records=counted.sum(), cross_checks=(1 - counted).sum())
        .with_columns(source=pl.lit(source))
        .select(SCHEMA.names())
    )


def merged(parts: Iterable[pl.DataFrame]) -> pl.DataFrame:
    whole = pl.concat([pl.DataFrame(schema=SCHEMA), *parts])
    return by(whole, *DIMENSIONS)


def by(summary: pl.DataFrame, *dimensions: str) -> pl.DataFrame:
    sums = pl.col(*MEASURES, *COUNTS).sum()
    return summary.group_by(dimensions).agg(sums).sort(dimensions, nulls_last=True)


def totals(summary: pl.DataFrame) -> dict[str, Any]:
    return summary.select(pl.col(*MEASURES, *COUNTS).sum()).row(0, named=True)


def as_json(summary: pl.DataFrame) -> dict[str, Any]:
    """The totals that `jangbu calculate` and the API share. Records with no site are under ""."""
    whole = totals(summary)
    result: dict[str, Any] = {"totals": {gas: whole[gas] for gas in GASES}}
    counted = summary.filter(pl.col("records") > 0)
    for dimension in ("scope", "source", "site", "data_quality"):
        rows = by(counted, dimension).select(dimension, "co2e_t").iter_rows()
        result[f"co2e_t_by_{dimension}"] = {str(key or ""): tonnes for key, tonnes in rows}
    bought = totals(summary.filter(scope=2))
    return result | {
        "scope_2_co2e_t": {
            "location_based": bought["co2e_t"],
            "market_based": bought["market_co2e_t"],
        },
        "hfcs": {name: whole[name] for name in ("hfc_t", "hfc_co2e_t")},
        "reported_apart": {name: whole[name] for name in ("biogenic_co2_t", "non_kyoto_co2e_t")},
    }
