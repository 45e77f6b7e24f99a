"""Every factor that a driving record might need, by either method. Missing ones stay null."""

import polars as pl

from factors.curves import CLASS, GASES
from factors.editions import cited
from factors.fuels import CO2_PER_CARBON
from factors.prices import with_prices
from factors.suppliers import with_supplier_factors
from fleet.method.curves import with_curves
from ledger import k_ets, lines
from ledger.lines import codes
from ledger.sources import Context

col = pl.col


def road_fuels(context: Context) -> pl.DataFrame:
    """Each road fuel's properties per litre, or per Nm3 of CNG."""
    regulated = k_ets.applies(context)
    table = "k_ets_fuels" if regulated else "fuels"
    carbon = pl.lit(None, pl.Float64) if regulated else col("carbon_t_per_tj")
    properties = context.factors[table].select(
        *("unit", "ncv_mj_per_unit", "gcv_mj_per_unit"),
        carbon_t_per_tj=carbon,
        co2_kg_per_tj=col("tier_1_co2_kg_per_tj") if regulated else carbon * CO2_PER_CARBON * 1000,
        burned_as="id",
        fuel_row=cited(table),
    )
    density, by_mass = col("density_kg_per_l"), col("unit") == "kg"
    return (
        context.factors["road_fuels"]
        .join(properties, on="burned_as")
        .select(
            "ncv_mj_per_unit",
            pl.when(by_mass).then(density),
            "carbon_t_per_tj",
            "co2_kg_per_tj",
            "ch4_kg_per_tj",
            "n2o_kg_per_tj",
            "burned_as",
            "fuel_row",
            fuel_unit="unit",
            road_fuel_row=cited("road_fuels"),
            pump_fuel="id",
            mj_per_volume=col("ncv_mj_per_unit") * pl.when(by_mass).then(density).otherwise(1.0),
            gross_per_net=col("gcv_mj_per_unit") / col("ncv_mj_per_unit"),
            fuel_rows=codes(col("fuel_row"), cited("road_fuels")),
        )
    )


def _from_suppliers(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """K-ETS prescribes its own factors for vehicles, and takes no supplier's."""
    if k_ets.applies(context):
        return records.with_columns(supplier_assumption=pl.lit(None, pl.String))
    return with_supplier_factors(
        records, context.factors, context.year, fuel="burned_as", unit="fuel_unit"
    ).with_columns(
        mj_per_volume=col("ncv_mj_per_unit")
        * pl.when(col("fuel_unit") == "kg").then("density_kg_per_l").otherwise(1.0),
        co2_kg_per_tj=col("carbon_t_per_tj") * CO2_PER_CARBON * 1000,
        fuel_rows=pl.format("{} {}", "fuel_row", "road_fuel_row"),
    )


def with_factors(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    economies = context.factors["fuel_economies"].select(
        *CLASS, table_economy="economy_km_per_l", economy_row=cited("fuel_economies")
    )
    own_economy = (col("economy_km_per_l") > 0).fill_null(False)
    is_cng = col("fuel") == "cng"
    records = (
        with_curves(lines.with_gwp(records, context), context.factors["vehicle_curves"])
        .join(economies, on=CLASS, how="left", maintain_order="left")
        .with_columns(
            *(col(f"{gas}_g_per_km").is_not_null().alias(f"{gas}_from_supplier") for gas in GASES),
            *(pl.coalesce(f"{gas}_g_per_km", f"{gas}_curve_g_per_km") for gas in GASES),
            economy_km_per_l=pl.when(own_economy)
            .then("economy_km_per_l")
            .otherwise("table_economy"),
            economy_row=pl.when(~own_economy).then("economy_row"),
            pump_fuel=col("fuel").replace("hybrid", "gasoline"),
            volume_unit=pl.when(is_cng).then(pl.lit("Nm3")).otherwise(pl.lit("L")),
        )
        .join(road_fuels(context), on="pump_fuel", how="left", maintain_order="left")
    )
    records = _from_suppliers(records, context)
    fixed = context.options["prices"] == "methodology"
    return with_prices(records, "pump_fuel", context.factors, year=context.year, fixed=fixed)
