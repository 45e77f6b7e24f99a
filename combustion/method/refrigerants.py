"""Refrigerant top-ups: what was put in is taken to have leaked out."""

import polars as pl

from combustion.method import amounts
from combustion.method.records import FUEL
from intake.messages import N_
from intake.problems import NO_FACTOR, Rule
from ledger import gases
from ledger.lines import codes
from ledger.sources import Context, Result

COLUMNS = ("blend", "gwp_refrigerant", "gwp_non_kyoto")

col, lit = pl.col, pl.lit
_NO_GWP = Rule(
    "fuel",
    col("gwp_refrigerant").is_null(),
    N_("The year's edition has no warming potential for {fuel!t}."),
    FUEL,
    NO_FACTOR,
)


def _refrigerants(context: Context) -> pl.DataFrame:
    share, kyoto = col("mass_pct") / 100, col("kyoto")
    term = pl.format("{} × {}", share, col("gwp").cast(pl.String).str.strip_suffix(".0"))
    return (
        gases.parts(context.factors.__getitem__, context.options["gwp"])
        .filter(col("gwp").is_not_null().all().over("fuel"))
        .group_by("fuel")
        .agg(
            hfc_share=(share * kyoto).sum(),
            gwp_refrigerant=(share * col("gwp") * kyoto).sum(),
            gwp_non_kyoto=(share * col("gwp") * ~kyoto).sum(),
            blend=term.filter(kyoto & (share < 1)).str.join(" + "),
            refrigerant_rows=codes(col("part_row"), col("gas_row")).str.join(" "),
        )
    )


def calculate(records: pl.DataFrame, context: Context) -> Result:
    records = records.join(_refrigerants(context), on="fuel", how="left", maintain_order="left")
    records, found = amounts.checked(
        amounts.counted(records, context, col("given_amount")), [_NO_GWP]
    )
    tonnes, outside = col("counted_amount") / 1000, col("gwp_non_kyoto") > 0
    calculated = records.with_columns(
        *(lit(0.0).alias(name) for name in ("co2_t", "ch4_t", "n2o_t", "activity")),
        amount=col("counted_amount"),
        year_rounded=lit(None, pl.Float64),
        co2e_t=tonnes * col("gwp_refrigerant"),
        hfc_t=tonnes * col("hfc_share"),
        hfc_co2e_t=tonnes * col("gwp_refrigerant"),
        non_kyoto_co2e_t=tonnes * col("gwp_non_kyoto"),
        scope=lit(1),
        method=lit("refrigerant"),
    )
    explained = amounts.explained(
        calculated,
        steps=codes(
            (col("blend") != "", "blend"), (col("hfc_share") > 0, "leak"), (outside, "non_kyoto")
        ),
        factor_rows=col("refrigerant_rows"),
        assumptions=codes("top_up_leaked", (outside, "outside_kyoto")),
    )
    return Result(explained.drop("recorded_cost_krw"), found)
