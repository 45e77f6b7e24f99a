"""Electricity from the national grid, wherever it is drawn."""

import polars as pl

from factors.editions import cited
from factors.units import MJ_PER_KWH
from intake.messages import N_
from intake.problems import NO_FACTOR, Rule
from ledger import k_ets
from ledger.sources import Context, Step

col = pl.col

COLUMNS = ("co2_t_per_mwh", "ch4_kg_per_mwh", "n2o_kg_per_mwh")
TONNES = {
    "co2_t": col("amount") / 1000 * col("co2_t_per_mwh"),
    "ch4_t": col("amount") / 1e6 * col("ch4_kg_per_mwh"),
    "n2o_t": col("amount") / 1e6 * col("n2o_kg_per_mwh"),
    "gross_energy_tj": col("amount") * col("mj_per_kwh") / 1e6,
}
STEPS = {
    "grid_co2": Step(
        N_("Carbon dioxide"), "{amount!n} kWh ÷ 1,000 × {co2_t_per_mwh!n} t/MWh = {co2_t!n} t CO2"
    ),
    "grid_ch4": Step(
        N_("Methane"), "{amount!n} kWh × {ch4_kg_per_mwh!n} kg/MWh ÷ 1,000,000 = {ch4_t!n} t CH4"
    ),
    "grid_n2o": Step(
        N_("Nitrous oxide"),
        "{amount!n} kWh × {n2o_kg_per_mwh!n} kg/MWh ÷ 1,000,000 = {n2o_t!n} t N2O",
    ),
}
STEP_CODES = "grid_co2 grid_ch4 grid_n2o co2e"


def lacks_factor(when: pl.Expr) -> Rule:
    template = N_(
        "No factor for bought electricity or heat applies in {year}. Choose an edition in the "
        "year's settings."
    )
    return Rule("fuel", when, template, {"year": col("date").dt.year()}, NO_FACTOR)


def with_factors(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """K-ETS counts a kWh as the fuel that was burned to make it."""
    regulated = k_ets.applies(context)
    name = "k_ets_electricity" if regulated else "electricity"
    row = (
        context.factors[name]
        .filter(id="korea")
        .select(
            *COLUMNS,
            grid_row=cited(name),
            mj_per_kwh=col("gcv_mj_per_unit") if regulated else pl.lit(MJ_PER_KWH),
        )
    )
    return records.with_columns(pl.lit(c.first(), c.dtype).alias(c.name) for c in row)
