"""What the K-ETS guideline asks of every source's method."""

from collections.abc import Sequence
from typing import Final

import polars as pl

from intake.messages import N_
from ledger.sources import Context, Step

COLUMNS: Final = ("year_amount", "year_rounded", "amount")
STEPS: Final = {
    "rounded": Step(
        N_("The year's activity, rounded to three decimals as K-ETS reports it"),
        "{counted_amount!n} × {year_rounded!n} ÷ {year_amount!n} = {amount!n} {amount_unit}",
    ),
    "co2_by_factor": Step(
        N_("Carbon dioxide"), "{energy_tj!n} TJ × {co2_kg_per_tj!n} kg/TJ ÷ 1,000 = {co2_t!n} t CO2"
    ),
}
STEP: Final = (pl.col("counted") & pl.col("year_rounded").is_not_null(), "rounded")


def applies(context: Context) -> bool:
    return context.options.get("regime") == "k_ets"


def with_amount(records: pl.DataFrame, context: Context, per: Sequence[str]) -> pl.DataFrame:
    """Add `amount`: the `counted_amount`, which K-ETS scales to a rounded total for the year.

    Three decimals of a kL, t, MWh or GJ are a whole unit here. Rounding each record instead would
    make the result depend on how often a meter is read. A record with no `group` is its own total.
    """
    counted, total = pl.col("counted_amount"), pl.col("year_amount")
    if not applies(context):
        nothing = pl.lit(None, pl.Float64)
        return records.with_columns(year_amount=nothing, year_rounded=nothing, amount=counted)
    grouped = pl.when(pl.col("group").is_null()).then(counted).otherwise(counted.sum().over(per))
    rounded = (total.round(6) + 0.5).floor()
    return (
        records.with_columns(year_amount=grouped)
        .with_columns(year_rounded=pl.when(rounded != total.round(6)).then(rounded))
        .with_columns(amount=counted * (pl.col("year_rounded") / total).fill_null(1.0))
    )
