"""What a scenario can do at a site: get the same useful heat from another fuel."""

from dataclasses import replace

import polars as pl

from combustion import method
from combustion.sheets import COMBUSTION
from factors.fuels import BASE_UNITS, BOUGHT_ENERGY, STATIONARY_FUELS
from intake.messages import N_
from intake.sheets import Column, Kind, Vocabulary
from ledger.levers import Values, matching, records_of, refuse_problems
from ledger.sources import Context, Lever, Tables

col, lit = pl.col, pl.lit

_FUEL = replace(
    COMBUSTION.column("fuel"),
    vocabulary=Vocabulary((*STATIONARY_FUELS.terms, *BOUGHT_ENERGY.terms)),
)
_SAMPLE = 1e6


def _records(lines: pl.DataFrame, fuel: str, quantity: pl.Expr) -> pl.DataFrame:
    # Measured values are of the old fuel, so a Tier 3 facility takes the national ones.
    tier = col("tier").replace("3", "2")
    changed = {"fuel": lit(fuel), "quantity": quantity, "unit": lit(BASE_UNITS[fuel]), "tier": tier}
    return records_of(COMBUSTION, lines, "sector", **changed)


def _tj_per_unit(fuel: str, lines: pl.DataFrame, context: Context) -> float:
    """The method knows which calorific value applies in this year and regime."""
    sample = _records(lines.head(1), fuel, lit(_SAMPLE)).with_columns(record="line").drop("line")
    result = method.calculate({COMBUSTION.name: sample.cast(COMBUSTION.schema)}, context)
    refuse_problems(result)
    return result.lines["energy_tj"].item() / _SAMPLE


def _switched(lines: pl.DataFrame, tables: Tables, context: Context, values: Values) -> Tables:
    energy_tj = col("energy_tj") * values.get("new_energy_pct", 100) / 100
    quantity = energy_tj / _tj_per_unit(values["new_fuel"], lines, context)
    return {COMBUSTION.name: _records(lines, values["new_fuel"], quantity)}


LEVERS = (
    Lever(
        "switch_fuel",
        N_("Switch a fuel"),
        N_(
            "The new fuel supplies the same net energy, unless you say that it needs less: a heat "
            "pump may need 30%. Prices are in KRW per L, kg, Nm3 or kWh, and per MJ of heat."
        ),
        (
            _FUEL,
            Column("asset", N_("Only this facility")),
            replace(_FUEL, name="new_fuel", label=N_("New fuel")),
            Column("new_energy_pct", N_("Energy needed, against now (%)"), Kind.NUMBER),
            Column("price", N_("Present fuel's price"), Kind.NUMBER, unit="KRW"),
            Column("new_price", N_("New fuel's price"), Kind.NUMBER, unit="KRW"),
        ),
        lambda values, tables: matching(values, "fuel", "asset"),
        _switched,
        priced_by=col("physical_quantity"),
    ),
)
