"""Bought electricity and heat: Scope 2, location-based, and market-based beside it."""

import polars as pl

from combustion.method import amounts, grid
from combustion.method.records import IS_CERTIFICATE
from combustion.sheets import COMBUSTION
from factors.editions import cited
from factors.units import MJ_PER_KWH
from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from ledger import k_ets, lines
from ledger.lines import codes
from ledger.sources import Context, Result

COLUMNS = (
    *grid.COLUMNS,
    *("instrument", "contracted_kwh", "certified_share", "covered_kwh"),
    *("contract_kg_co2e_per_kwh", "grid_kg_co2e_per_kwh"),
)
_GASES = ("co2", "ch4", "n2o")
_METER = ("site_key", "facility_key")

col, lit = pl.col, pl.lit
_IS_HEAT = col("fuel") == "heat"
_CONTRACT_FACTOR = col("contract_kg_co2e_per_kwh").fill_null(0.0)


def _with_heat_factors(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """The supplier's factor for each gas, else the default. Waste heat may well have none."""
    names = [f"{gas}_kg_per_tj" for gas in _GASES]
    default = context.factors["heat"].filter(id="default")
    table = default.select(*names, fuel=lit("heat"), heat_row=cited("heat"))
    defaulted = pl.any_horizontal(col(f"own_{name}").is_null() for name in names)
    return records.join(table, on="fuel", how="left", maintain_order="left").with_columns(
        *(pl.when(_IS_HEAT).then(pl.coalesce(f"own_{name}", name)).alias(name) for name in names),
        heat_row=pl.when(defaulted).then("heat_row"),
    )


def _emissions(records: pl.DataFrame) -> pl.DataFrame:
    energy = col("amount") * pl.when(_IS_HEAT).then(1.0).otherwise(MJ_PER_KWH) / 1e6
    of_heat = {f"{gas}_t": energy * col(f"{gas}_kg_per_tj") / 1000 for gas in _GASES}
    of_heat["gross_energy_tj"] = energy
    return lines.with_co2e(
        records.with_columns(
            *(
                pl.when(_IS_HEAT).then(of_heat[n]).otherwise(t).alias(n)
                for n, t in grid.TONNES.items()
            ),
            energy_tj=energy,
            activity=energy,
            scope=lit(2),
            method=col("fuel"),
        )
    )


def _with_contracts(used: pl.DataFrame, certificates: pl.DataFrame) -> pl.DataFrame:
    """A record's own contract comes first. Its meter's certificates share what is left."""
    kwh = col("covered_kwh") * col("in_year")
    pools = certificates.group_by(_METER).agg(
        pool_kwh=kwh.sum(), pool_factor=((kwh * _CONTRACT_FACTOR).sum() / kwh.sum()).fill_nan(0.0)
    )
    part = (col("covered_kwh") / col("billed_amount")).fill_nan(0.0).fill_null(1.0).clip(0, 1)
    contracted, covered = col("contracted_kwh"), col("covered_kwh")
    open_kwh = pl.when(_IS_HEAT).then(0.0).otherwise(col("amount") - contracted)
    certified = open_kwh * col("certified_share")
    kg = contracted * _CONTRACT_FACTOR + certified * col("pool_factor").fill_null(0.0)
    grid_factor = lines.co2e(
        col("co2_t_per_mwh"), col("ch4_kg_per_mwh") / 1000, col("n2o_kg_per_mwh") / 1000
    )
    market = (col("amount") - covered) * grid_factor + covered * _CONTRACT_FACTOR
    return (
        used.join(pools, on=_METER, how="left", nulls_equal=True, maintain_order="left")
        .with_columns(
            contracted_kwh=pl.when(col("instrument").is_null())
            .then(0.0)
            .otherwise(col("amount") * part)
        )
        .with_columns(open_kwh=open_kwh.sum().over(_METER))
        .with_columns(
            certified_share=pl.when(~_IS_HEAT, col("open_kwh") > 0)
            .then((col("pool_kwh") / col("open_kwh")).clip(0, 1))
            .fill_null(0.0)
        )
        .with_columns(
            covered_kwh=contracted + certified,
            contract_kg_co2e_per_kwh=(kg / (contracted + certified)).fill_nan(None),
            grid_kg_co2e_per_kwh=grid_factor,
        )
        .with_columns(market_co2e_t=pl.when(covered > 0).then(market / 1000))
    )


def _explained(calculated: pl.DataFrame) -> pl.DataFrame:
    covered = col("covered_kwh") > 0
    return amounts.explained(
        calculated,
        steps=codes(
            (_IS_HEAT, "heat_energy co2_by_factor ch4 n2o co2e"),
            (~_IS_HEAT, grid.STEP_CODES),
            (col("certified_share") > 0, "certified"),
            (covered, "market_based"),
        ),
        factor_rows=codes(col("heat_row"), (~_IS_HEAT, col("grid_row")), col("gwp_row")),
        assumptions=codes(
            (_IS_HEAT & col("heat_row").is_not_null(), "heat_default"),
            (_IS_HEAT & col("own_co2_kg_per_tj").is_not_null(), "own_values"),
            (covered, "contract_quality"),
            (covered & (col("covered_kwh") < col("amount")), "no_residual_mix"),
        ),
    )


def _certificate_lines(certificates: pl.DataFrame, used: pl.DataFrame) -> Result:
    """They add nothing themselves: the lines that they cover hold their effect."""
    meters = used.group_by(_METER).agg(col("open_kwh").first())
    certificates = certificates.join(
        meters, on=_METER, how="left", nulls_equal=True, maintain_order="left"
    ).with_columns(
        *(lit(0.0).alias(name) for name in ("co2_t", "ch4_t", "n2o_t", "co2e_t", "activity")),
        col("covered_kwh") * col("in_year"),
        col("open_kwh").fill_null(0.0),
        scope=lit(2),
        method=lit("electricity"),
        data_quality=lit("primary"),
        basis=lit("purchased"),
        physical_unit=lit("kWh"),
        counted=False,
        steps=lit(""),
        factor_rows=lit(""),
        assumptions=lit("certificate"),
    )
    held = col("covered_kwh").sum().over(_METER)
    surplus = Rule(
        "covered_kwh",
        held > col("open_kwh") * (1 + 1e-9),
        N_(
            "The year's certificates for this site and facility come to {held!n} kWh, but only "
            "{used!n} kWh there have no contract. The rest is not claimed. Name the same site and "
            "facility as the electricity records do."
        ),
        {"held": held, "used": col("open_kwh")},
        WARNING,
    )
    return Result(certificates, problems.find(certificates, COMBUSTION.name, [surplus]))


def calculate(records: pl.DataFrame, context: Context) -> Result:
    certificates = records.filter(IS_CERTIFICATE)
    used = _with_heat_factors(grid.with_factors(records.filter(~IS_CERTIFICATE), context), context)
    needed = [
        pl.when(_IS_HEAT).then(f"{gas}_kg_per_tj").otherwise(of_grid).is_null()
        for gas, of_grid in zip(_GASES, grid.COLUMNS, strict=True)
    ]
    used, found = amounts.checked(
        amounts.counted(used, context, col("given_amount")),
        [grid.lacks_factor(pl.any_horizontal(needed))],
    )
    used = _emissions(k_ets.with_amount(used, context, ["group"]))
    used = _explained(_with_contracts(used, certificates))
    apart = _certificate_lines(certificates, used)
    return Result(
        pl.concat([used, apart.lines], how="diagonal_relaxed").sort("position"),
        problems.combine([found, apart.problems]),
    )
