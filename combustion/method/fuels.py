"""Fuel burned in stationary facilities, by WinCL's method or by a tier of the K-ETS guideline.

CO2 = quantity × net calorific value × CO2 factor × oxidation. CH4 and N2O take the sector's factor
on the same energy, and no oxidation.
"""

import polars as pl

from combustion.method import amounts
from combustion.method.records import FUEL
from combustion.sheets import COMBUSTION
from factors.editions import cited
from factors.fuels import CO2_PER_CARBON
from factors.suppliers import with_supplier_factors
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from ledger import k_ets, lines
from ledger.lines import codes
from ledger.sources import Context, Result

COLUMNS = (
    *("sector", "tier", "density_kg_per_l", "gcv_mj_per_unit", "ncv_mj_per_unit", "energy_tj"),
    *("carbon_t_per_tj", "co2_kg_per_tj", "oxidation", "ch4_kg_per_tj", "n2o_kg_per_tj"),
    *("all_co2_t", "biogenic_pct"),
)
_METHODS = {"liquid": "liquid_fuel", "gas": "gaseous_fuel"}

col, lit = pl.col, pl.lit
_OWN = ("ncv_mj_per_unit", "co2_kg_per_tj", "ch4_kg_per_tj", "n2o_kg_per_tj")
_HAS_OWN = pl.any_horizontal(col(f"own_{name}") > 0 for name in _OWN).fill_null(False)
_BY_ENERGY = col("given_unit") == "MJ"
_BY_DENSITY = (col("given_unit") == "L") & (col("amount_unit") == "kg")
_BILLED = (
    pl.when(_BY_ENERGY)
    .then(col("given_amount") / col("gcv_mj_per_unit"))
    .when(_BY_DENSITY)
    .then(col("given_amount") * col("density_kg_per_l"))
    .otherwise("given_amount")
)
# A file may state a facility's tier on only one of its rows.
_FACILITYS_TIER = (
    pl.when(col("facility").is_not_null(), col("tier").drop_nulls().n_unique() == 1)
    .then(col("tier").max())
    .over("site_key", "facility_key")
)
_PROPERTIES = ("state", "gcv_mj_per_unit", "ncv_mj_per_unit")
_KEY = ["burned_as", "amount_unit"]


def _rows(context: Context, table: str, *columns: str) -> pl.DataFrame:
    return context.factors[table].select(
        *_PROPERTIES, *columns, burned_as="id", amount_unit="unit", fuel_row=cited(table)
    )


def _from_suppliers(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """The gross value moves with the net one, so that a bill in MJ keeps its energy."""
    measured = ((col("own_ncv_mj_per_unit") > 0) & (col("own_co2_kg_per_tj") > 0)).fill_null(False)
    records = records.with_columns(
        national_ncv="ncv_mj_per_unit", supplied_as=pl.when(~measured).then("burned_as")
    )
    return with_supplier_factors(
        records, context.factors, context.year, fuel="supplied_as", unit="amount_unit"
    ).with_columns(col("gcv_mj_per_unit") * (col("ncv_mj_per_unit") / col("national_ncv")))


def _national(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    tables = [
        _rows(context, "fuels", "carbon_t_per_tj"),
        _rows(context, "coal_and_biomass", "co2_kg_per_tj"),
    ]
    records = records.join(
        pl.concat(tables, how="diagonal"), on=_KEY, how="left", maintain_order="left"
    )
    return _from_suppliers(records, context).with_columns(
        tier=lit(None, pl.String),
        takes_own=True,
        method=col("state").replace_strict(_METHODS, default="solid_fuel"),
        oxidation_note=pl.when(col("oxidation").is_null()).then(lit("full_oxidation")),
        oxidation=col("oxidation").fill_null(1.0),
        oxidation_row=lit(None, pl.String),
    )


def _by_tier(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Tier 1 takes the IPCC's factor, Tier 2 the nation's, and Tier 3 the facility's own."""
    fuels = _rows(context, "k_ets_fuels", "tier_1_co2_kg_per_tj", "tier_2_co2_kg_per_tj")
    oxidations = context.factors["k_ets_oxidation"].select(
        "power_plant_oxidation", state="id", usual="oxidation", state_row=cited("k_ets_oxidation")
    )
    first, measured = col("tier") == "1", col("tier") == "3"
    own = pl.when(measured).then("oxidation")
    stated = pl.when(col("sector") == "energy").then("power_plant_oxidation").otherwise("usual")
    return (
        records.with_columns(pl.coalesce("tier", _FACILITYS_TIER, lit("1")))
        .join(fuels, on=_KEY, how="left", maintain_order="left")
        .join(oxidations, on="state", how="left", maintain_order="left")
        .with_columns(
            takes_own=measured,
            supplier_assumption=lit(None, pl.String),
            method=pl.concat_str(lit("k_ets_tier_"), "tier"),
            carbon_t_per_tj=lit(None, pl.Float64),
            co2_kg_per_tj=pl.when(first)
            .then("tier_1_co2_kg_per_tj")
            .otherwise("tier_2_co2_kg_per_tj"),
            oxidation_note=pl.when(~measured & (_HAS_OWN | col("oxidation").is_not_null())).then(
                lit("own_values_unused")
            ),
            oxidation=pl.when(first).then(1.0).otherwise(pl.coalesce(own, stated)),
            oxidation_row=pl.when(~first & own.is_null()).then("state_row"),
        )
    )


def _with_factors(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    gases = context.factors["stationary_gases"].select(
        "state", "sector", "ch4_kg_per_tj", "n2o_kg_per_tj", gases_row=cited("stationary_gases")
    )
    density = context.factors["road_fuels"].filter(id="lpg")["density_kg_per_l"].first()
    records = records.with_columns(
        burned_as=col("fuel").replace("lpg", "propane"),
        sector=col("sector").fill_null(context.options["sector"]),
        density_kg_per_l=pl.when(_BY_DENSITY).then(lit(density, pl.Float64)),
    )
    records = (_by_tier if k_ets.applies(context) else _national)(records, context)
    # A zero in these columns is a spreadsheet's blank: no fuel burns without CO2.
    own = {n: pl.when("takes_own", col(f"own_{n}") > 0).then(f"own_{n}") for n in _OWN}
    return records.join(
        gases, on=["state", "sector"], how="left", maintain_order="left"
    ).with_columns(
        *(pl.coalesce(value, name).alias(name) for name, value in own.items()),
        carbon_t_per_tj=pl.when(own["co2_kg_per_tj"].is_null()).then("carbon_t_per_tj"),
        biogenic_pct=pl.when(col("state") == "wood")
        .then(100.0)
        .otherwise(col("biogenic_pct").fill_null(0.0)),
    )


def _lacks_factor(year: int) -> list[Rule]:
    measured = (col("own_ncv_mj_per_unit") > 0) & (col("own_co2_kg_per_tj") > 0)
    no_co2 = col("carbon_t_per_tj").is_null() & col("co2_kg_per_tj").is_null()
    needed = (col("ncv_mj_per_unit"), col("ch4_kg_per_tj"), col("n2o_kg_per_tj"), col("oxidation"))
    return [
        Rule(
            "own_co2_kg_per_tj",
            (col("tier") == "3") & col("counted") & ~measured.fill_null(False),
            N_("Tier 3 takes measured values. Give the net calorific value and the CO2 factor."),
            severity=NO_FACTOR,
        ),
        Rule(
            "tier",
            (col("tier") == "2") & no_co2 & col("fuel_row").is_not_null(),
            N_("K-ETS has no Tier 2 factor for {fuel!t}. Choose Tier 1 or 3."),
            FUEL,
            NO_FACTOR,
        ),
        Rule(
            "fuel",
            no_co2
            | pl.any_horizontal(value.is_null() for value in needed)
            | (col("given_amount").is_not_null() & _BILLED.is_null()),
            N_(
                "No calorific value for {fuel!t} applies in {year}. Choose an edition of the fuel "
                "factors in the year's settings."
            ),
            FUEL | {"year": lit(year)},
            NO_FACTOR,
        ),
    ]


def _emissions(records: pl.DataFrame) -> pl.DataFrame:
    energy, all_co2 = col("energy_tj"), col("all_co2_t")
    co2 = pl.coalesce(
        energy * col("carbon_t_per_tj") * CO2_PER_CARBON, energy * col("co2_kg_per_tj") / 1000
    )
    return lines.with_co2e(
        records.with_columns(energy_tj=col("amount") * col("ncv_mj_per_unit") / 1e6)
        .with_columns(all_co2_t=co2 * col("oxidation"))
        .with_columns(
            co2_t=all_co2 * (1 - col("biogenic_pct") / 100),
            biogenic_co2_t=all_co2 * col("biogenic_pct") / 100,
            ch4_t=energy * col("ch4_kg_per_tj") / 1000,
            n2o_t=energy * col("n2o_kg_per_tj") / 1000,
            activity=energy,
            gross_energy_tj=col("amount") * pl.coalesce("gcv_mj_per_unit", "ncv_mj_per_unit") / 1e6,
            scope=lit(1),
        )
    )


def _explained(calculated: pl.DataFrame) -> pl.DataFrame:
    by_carbon, biogenic = col("carbon_t_per_tj").is_not_null(), col("biogenic_pct") > 0
    return amounts.explained(
        calculated,
        conversion=pl.when(_BY_ENERGY)
        .then(lit("from_billed_energy"))
        .when(_BY_DENSITY)
        .then(lit("mass_from_litres")),
        steps=codes(
            "energy",
            (by_carbon, "co2"),
            (~by_carbon, "co2_oxidised"),
            (biogenic, "biogenic fossil"),
            "ch4 n2o co2e",
        ),
        factor_rows=codes(
            col("fuel_row"),
            (_BY_DENSITY, "road_fuels:lpg"),
            *(col("oxidation_row"), col("gases_row"), col("gwp_row")),
        ),
        assumptions=codes(
            (col("basis") == "purchased", "purchased_is_burned"),
            col("oxidation_note"),
            col("supplier_assumption"),
            (col("takes_own") & _HAS_OWN, "own_values"),
            (_BY_ENERGY, "billed_gross"),
            (_BY_DENSITY, "liquefied_density"),
            (col("fuel") == "lpg", "lpg_is_propane"),
            ((col("unit") == "m3") & (col("amount_unit") == "Nm3"), "corrected_volume"),
            (col("gcv_mj_per_unit").is_null(), "net_as_gross"),
        ),
    )


def _too_large(calculated: pl.DataFrame, context: Context) -> pl.DataFrame:
    """A facility's size sets its lowest tier."""
    limit = lit(context.factors["k_ets_tiers"].filter(id="1")["below_co2e_t"].first(), pl.Float64)
    facility = ("site_key", "facility_key", pl.when(col("facility").is_null()).then("record"))
    tonnes, first = col("co2e_t").sum().over(facility), pl.when(col("tier") == "1").then("record")
    rule = Rule(
        "tier",
        (tonnes >= limit) & (col("record") == first.min().over(facility)),
        N_("Tier 1 is for facilities under {limit!n} t CO2e a year. This one needs a higher tier."),
        {"limit": limit},
        WARNING,
    )
    return problems.find(calculated, COMBUSTION.name, [rule] if k_ets.applies(context) else [])


def calculate(records: pl.DataFrame, context: Context) -> Result:
    records = amounts.counted(_with_factors(records, context), context, _BILLED)
    records, found = amounts.checked(records, _lacks_factor(context.year))
    calculated = _explained(_emissions(k_ets.with_amount(records, context, ["group"])))
    return Result(calculated, problems.combine([found, _too_large(calculated, context)]))
