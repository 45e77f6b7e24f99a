"""The ledger line: the columns that every method fills, and the pieces it builds them from."""

from collections.abc import Iterable, Sequence
from typing import Final

import polars as pl

from factors.editions import cited
from intake.messages import N_, Refusal
from intake.sheets import YEAR, Term, Vocabulary
from ledger.sources import Context, Step

SCHEMA: Final = pl.Schema(
    {
        "record": pl.Int64,
        "date": pl.Date,
        "period": pl.String,
        "last_day": pl.Date,  # of a bill's days in this year; otherwise `period` says it
        "month": pl.Int8,  # null when the record is for a whole year
        "site": pl.String,
        "department": pl.String,
        "entity": pl.String,  # whether the site is of the consolidated group or another investee
        "boundary_share": pl.Float64,  # every quantity below has been multiplied by it
        "asset": pl.String,  # the plate, facility or shipment
        "fuel": pl.String,
        "mode": pl.String,  # of transport, for freight
        "scope": pl.Int8,
        "category": pl.Int8,  # of Scope 3
        "method": pl.String,
        "data_quality": pl.String,
        "basis": pl.String,  # finer than the data quality: metered, purchased, cost, …
        "counted": pl.Boolean,  # false, with zero tonnes, when another line holds these emissions
        "co2_t": pl.Float64,  # the gases are null when the factor is CO2e already
        "ch4_t": pl.Float64,
        "n2o_t": pl.Float64,
        "co2e_t": pl.Float64,
        "ch4_co2e_t": pl.Float64,
        "n2o_co2e_t": pl.Float64,
        "hfc_t": pl.Float64,
        "hfc_co2e_t": pl.Float64,
        "market_co2e_t": pl.Float64,  # `co2e_t`, except where a contract covers Scope 2
        "biogenic_co2_t": pl.Float64,  # reported apart, and in no other column
        "non_kyoto_co2e_t": pl.Float64,  # likewise: HCFCs
        "gross_energy_tj": pl.Float64,
        "physical_quantity": pl.Float64,  # what the emission factor was applied to
        "physical_unit": pl.String,
        "activity": pl.Float64,  # in the unit of the source's `Activity`
        "recorded_cost_krw": pl.Float64,
        "estimated_cost_krw": pl.Float64,
        "distance_based_co2e_t": pl.Float64,  # both null, or both filled to show their gap
        "fuel_based_co2e_t": pl.Float64,
        "steps": pl.String,  # codes with a space between, as are the next two
        "factor_rows": pl.String,
        "assumptions": pl.String,
    }
)

DATA_QUALITY: Final = Vocabulary(
    (
        Term("primary", N_("Primary")),
        Term("modelled", N_("Modelled")),
        Term("default", N_("Default")),
    )
)
CATEGORIES: Final = {
    4: N_("Upstream transport and distribution"),
    8: N_("Upstream leased assets"),
    9: N_("Downstream transport and distribution"),
    11: N_("Use of sold products"),
    13: N_("Downstream leased assets"),
}
STEPS: Final = {
    "co2e": Step(
        N_("Gases weighted by their warming potential"),
        "{co2_t!n} + {ch4_t!n} × {gwp_ch4!n} + {n2o_t!n} × {gwp_n2o!n} = {co2e_t!n} t CO2e",
    ),
}
GWP_COLUMNS: Final = ("gwp_ch4", "gwp_n2o")
MONTH: Final = pl.when(pl.col("period") != YEAR).then(pl.col("date").dt.month()).alias("month")


Part = str | pl.Expr | tuple[pl.Expr, str | pl.Expr]


def codes(*parts: Part) -> pl.Expr:
    """Join codes for `steps`, `factor_rows` or `assumptions`. A pair is (condition, code)."""

    def value(code: str | pl.Expr) -> pl.Expr:
        return pl.lit(code) if isinstance(code, str) else code

    return pl.concat_str(
        [
            pl.when(part[0]).then(value(part[1])) if isinstance(part, tuple) else value(part)
            for part in parts
        ],
        separator=" ",
        ignore_nulls=True,
    )


def varying(frame: pl.DataFrame, key: Sequence[str]) -> Sequence[str]:
    """A key that makes the same groups, and sooner: without the columns that hold one value."""
    differs = frame.select(pl.col(name).ne_missing(pl.first(name)).any() for name in key)
    return [column.name for column in differs if column.item()] or key[:1]


def once_a_case(cases: pl.DataFrame, key: Sequence[str], **values: pl.Expr) -> pl.DataFrame:
    """`cases.select(**values)`, worked out once for each distinct `key`. Rows share their texts.

    A value may look at its own row alone.
    """
    row = pl.first("first row").over(varying(cases, key))
    first = cases.with_row_index("first row").select(row).to_series()
    firsts = first.unique().sort()
    return cases[firsts].with_columns(**values)[list(values)][firsts.search_sorted(first)]


def with_codes(lines: pl.DataFrame, **columns: Sequence[Part]) -> pl.DataFrame:
    """Add the `codes` of each column's parts. A great many lines have few explanations."""
    conditions: dict[str, pl.Expr] = {}

    def flagged(part: Part) -> Part:
        if not isinstance(part, tuple):
            return part
        conditions[name := f"condition {len(conditions)}"] = part[0]
        return pl.col(name), part[1]

    joined = {name: codes(*map(flagged, parts)) for name, parts in columns.items()}
    read = sorted({name for each in joined.values() for name in each.meta.root_names()})
    return lines.with_columns(once_a_case(lines.with_columns(**conditions)[read], read, **joined))


def co2e(co2: pl.Expr, ch4: pl.Expr, n2o: pl.Expr) -> pl.Expr:
    return co2 + ch4 * pl.col("gwp_ch4") + n2o * pl.col("gwp_n2o")


def with_gwp(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Add `gwp_ch4`, `gwp_n2o` and `gwp_row` from the chosen set."""
    chosen = context.factors["gwp"].filter(pl.col("id") == context.options["gwp"])
    if chosen.is_empty():
        raise Refusal(
            N_("The year's edition of warming potentials has no {name} values."),
            name=context.options["gwp"],
        )
    ch4, n2o, row = chosen.select("ch4_t_co2e_per_t", "n2o_t_co2e_per_t", cited("gwp")).row(0)
    return records.with_columns(gwp_ch4=pl.lit(ch4), gwp_n2o=pl.lit(n2o), gwp_row=pl.lit(row))


def with_co2e(lines: pl.DataFrame) -> pl.DataFrame:
    return lines.with_columns(
        co2e_t=co2e(pl.col("co2_t"), pl.col("ch4_t"), pl.col("n2o_t")),
        ch4_co2e_t=pl.col("ch4_t") * pl.col("gwp_ch4"),
        n2o_co2e_t=pl.col("n2o_t") * pl.col("gwp_n2o"),
    )


def finish(lines: pl.DataFrame, intermediate: Iterable[str]) -> pl.DataFrame:
    """The common columns, null where the method has none, then its intermediate values."""
    market = ("market_co2e_t", "co2e_t") if "market_co2e_t" in lines.columns else ("co2e_t",)
    lines = lines.with_columns(
        entity=pl.lit("group"), boundary_share=1.0, market_co2e_t=pl.coalesce(market)
    )
    common = [
        (pl.col(name) if name in lines.columns else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in SCHEMA.items()
    ]
    return lines.select(*common, *(name for name in intermediate if name not in SCHEMA))
