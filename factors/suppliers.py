"""A fuel supplier's own calorific value and carbon factor, in place of the national ones."""

from functools import cache
from typing import Any, Final

import polars as pl

from factors.editions import Factors, TableSpec, cited, shipped
from intake.messages import N_

OWN_FUELS: Final = TableSpec(
    "own_fuels",
    {"en": "Supplier factors", "ko": "공급사 계수"},
    texts=("fuel", "site", "first_month", "last_month", "unit", "supplier"),
    numbers=("ncv_mj_per_unit", "carbon_t_per_tj"),
)
ASSUMPTIONS: Final = {
    "supplier_fuel": N_(
        "The supplier's calorific value or carbon factor was used in place of the national one."
    ),
    "supplier_fuel_unused": N_(
        "The record is for a whole year and the supplier's factors for only a part of it, so the "
        "national ones were used."
    ),
}

col = pl.col


@cache
def national_fuels() -> dict[str, dict[str, Any]]:
    """The fuels that a supplier's factor can be given for, with their latest national rows."""
    editions = sorted((e for e in shipped() if e.family == "fuels"), key=lambda e: e.released)
    return {row["id"]: row for e in editions for row in e.table("fuels").iter_rows(named=True)}


def _by_month(own: pl.DataFrame, year: int) -> pl.DataFrame:
    """A row for each month that a factor holds in, and one with no month if it holds in any."""
    first, last = col("first_month"), col("last_month")
    months = pl.DataFrame({"month": [None, *range(1, 13)]}, schema={"month": pl.Int8})
    when = pl.format("{}-{}", pl.lit(year), col("month").cast(pl.String).str.zfill(2))
    start, end = when.fill_null(f"{year}-01"), when.fill_null(f"{year}-12")
    return (
        own.join(months, how="cross")
        .filter(first <= end, last >= start)
        .with_columns(whole=(first <= start) & (last >= end))
        .unique(["fuel", "unit", "site", "month"], keep="first", maintain_order=True)
    )


def with_supplier_factors(
    records: pl.DataFrame, factors: Factors, year: int, *, fuel: str, unit: str
) -> pl.DataFrame:
    """Overrule `ncv_mj_per_unit`, `carbon_t_per_tj` and the citation in `fuel_row`, and add
    `supplier_assumption`.

    `records` also has `site`, `month` (null for a whole year) and the columns named by `fuel` and
    `unit`. A site's own factor goes before one for every site.
    """
    own = factors.get(OWN_FUELS.name)
    if own is None or own.is_empty():
        return records.with_columns(supplier_assumption=pl.lit(None, pl.String))
    found = pl.struct(*OWN_FUELS.numbers, "whole", row=cited(OWN_FUELS.name))
    keys = [fuel, unit, "month"]
    table = _by_month(own, year).select(
        col("fuel").alias(fuel), col("unit").alias(unit), "month", "site", found=found
    )
    for_all = table.filter(col("site").is_null()).select(*keys, for_all="found")
    for_site = table.drop_nulls("site").rename({"found": "for_site"})
    chosen = pl.coalesce("for_site", "for_all").struct
    used = chosen.field("whole").fill_null(False)
    complete = pl.all_horizontal(chosen.field(name).is_not_null() for name in OWN_FUELS.numbers)
    rows = [pl.when(used).then(chosen.field("row")), pl.when(~(used & complete)).then("fuel_row")]
    return (
        records.join(for_all, on=keys, how="left", nulls_equal=True, maintain_order="left")
        .join(for_site, on=[*keys, "site"], how="left", nulls_equal=True, maintain_order="left")
        .with_columns(
            *(
                pl.coalesce(pl.when(used).then(chosen.field(name)), name).alias(name)
                for name in OWN_FUELS.numbers
            ),
            fuel_row=pl.concat_str(rows, separator=" ", ignore_nulls=True).replace("", None),
            supplier_assumption=chosen.field("whole").replace_strict(
                {True: "supplier_fuel", False: "supplier_fuel_unused"},
                default=None,
                return_dtype=pl.String,
            ),
        )
        .drop("for_all", "for_site")
    )
