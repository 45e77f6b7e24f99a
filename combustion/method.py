"""WinCL's method for liquid fuel burned in stationary facilities.

CO2 = quantity × net calorific value × carbon factor × 44/12 × oxidation. CH4 and N2O take the
sector's factor on the same energy, and no oxidation.
"""

import polars as pl

from combustion.sheets import COMBUSTION
from factors import units
from factors.editions import cited
from factors.fuels import CO2_PER_CARBON, LIQUID_FUELS
from factors.prices import price_rules, with_prices
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from intake.sheets import key_of
from ledger import lines, priority
from ledger.lines import codes
from ledger.sheets import number_rules
from ledger.sources import Context, Result, Tables

FROM_COST = ("gasoline", "diesel", "kerosene")
BY_MASS = ("asphalt", "petroleum_coke")
PRIORITY = ("metered", "purchased", "cost")
INTERMEDIATE = (
    *("quantity", "unit", "cost_krw", "price_krw_per_l", "sector", "ncv_mj_per_unit", "energy_tj"),
    *("carbon_t_per_tj", "oxidation", "ch4_kg_per_tj", "n2o_kg_per_tj"),
    *priority.COLUMNS,
    *lines.GWP_COLUMNS,
)

col = pl.col
_FUEL = {"fuel": LIQUID_FUELS.label("fuel")}
_HAS_QUANTITY = col("quantity").is_not_null()
_BY_COST = col("basis") == "cost"
_BASE_UNIT = pl.when(col("fuel").is_in(BY_MASS)).then(pl.lit("kg")).otherwise(pl.lit("L"))
_WRONG_UNIT = (
    _HAS_QUANTITY & col("unit").is_not_null() & units.base_unit(col("unit")).ne_missing(_BASE_UNIT)
)
_FACTORS = ("ncv_mj_per_unit", "carbon_t_per_tj", "ch4_kg_per_tj", "n2o_kg_per_tj")

RECORD_RULES = (
    *number_rules(COMBUSTION),
    Rule(
        "quantity",
        ~_HAS_QUANTITY & col("cost_krw").is_null(),
        N_("Give a quantity or a cost."),
    ),
    Rule(
        "unit",
        (col("quantity") > 0) & col("unit").is_null(),
        N_("The quantity has no unit. Give L, kL, kg or t."),
    ),
    Rule(
        "unit",
        _WRONG_UNIT & col("fuel").is_in(BY_MASS),
        N_("{fuel!t} is calculated by mass. Give kg or t, not a volume."),
        _FUEL,
    ),
    Rule(
        "unit",
        _WRONG_UNIT,
        N_("{fuel!t} is calculated by volume. Give L or kL, not a mass."),
        _FUEL,
    ),
    Rule(
        "basis",
        _BY_COST & (col("quantity") > 0),
        N_("The basis says cost, but there is a quantity. Remove one of the two."),
    ),
    Rule(
        "oxidation",
        (col("oxidation") == 0) | (col("oxidation") > 1),
        N_("An oxidation factor is above 0 and at most 1, such as 0.99."),
    ),
)


def _best_overlapping(rank: pl.Expr) -> pl.Expr:
    """The lowest `rank` among the site's records of this fuel whose period overlaps this one's."""
    place, yearly = ("site_key", "fuel"), col("month").is_null()
    for_month = pl.min_horizontal(
        rank.min().over(*place, "month"), pl.when(yearly).then(rank).min().over(place)
    )
    return pl.when(yearly).then(rank.min().over(place)).otherwise(for_month)


_UNNAMED = col("facility").is_null()
_WORST_NAMED = -_best_overlapping(pl.when(~_UNNAMED & col("counted")).then(-col("rank")))
_OVERLAP_RULES = (
    Rule(
        "facility",
        _UNNAMED & ((col("rank") > _best_overlapping(col("rank"))) | (col("rank") < _WORST_NAMED)),
        N_(
            "This record names no facility, so it was added to another kind of figure for the "
            "same site, fuel and period. If they are the same fuel, name the facility in both."
        ),
        severity=WARNING,
    ),
    Rule(
        "site",
        ~_UNNAMED
        & col("site").is_null()
        & col("site").is_not_null().any().over("facility_key", "fuel"),
        N_(
            "This record names no site, so it was added to those of {asset} that do. If it is the "
            "same facility, give the site."
        ),
        {"asset": col("facility")},
        WARNING,
    ),
)


def _factor_rules(year: int) -> list[Rule]:
    from_cost = _BY_COST & col("counted")
    return [
        Rule(
            "cost_krw",
            from_cost & ~col("fuel").is_in(FROM_COST),
            N_(
                "Only gasoline, diesel and kerosene can be calculated from their cost. Give the "
                "quantity of {fuel!t}."
            ),
            _FUEL,
            NO_FACTOR,
        ),
        Rule(
            "fuel",
            pl.any_horizontal(col(name).is_null() for name in _FACTORS),
            N_(
                "No calorific value for {fuel!t} applies in {year}. Choose an edition of the fuel "
                "factors in the year's settings."
            ),
            _FUEL | {"year": pl.lit(year)},
            NO_FACTOR,
        ),
        Rule(
            "unit_price_krw",
            from_cost & col("price_krw_per_l").is_null(),
            N_("No price of {fuel!t} is known for this period. Give a unit price."),
            _FUEL,
            NO_FACTOR,
        ),
        *price_rules(_BY_COST),
        *priority.warnings("quantity"),
        *_OVERLAP_RULES,
    ]


def _with_amounts(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    """Bring every figure to litres or kilograms, and decide which of them count."""
    metered = col("basis") == "metered"
    figures = [
        pl.when(metered).then("quantity"),
        pl.when(~metered).then("quantity"),
        # A meter that reads zero is a reading: a cost beside it filled the tank.
        pl.when(~(metered & _HAS_QUANTITY)).then("cost_krw"),
    ]
    records = records.with_columns(
        site_key=key_of(col("site").fill_null("")), facility_key=key_of(col("facility"))
    )
    # An unstated basis ranks as a purchase, so that it never displaces a meter reading.
    records = records.with_columns(
        lines.MONTH,
        basis_assumed=col("basis").is_null(),
        basis=col("basis").fill_null("purchased"),
        amount_unit=_BASE_UNIT,
        unit=pl.coalesce("unit", pl.when(_HAS_QUANTITY).then(_BASE_UNIT)),
        group=pl.concat_str("site_key", "facility_key", "fuel", separator="\t").rank("dense"),
        asset=col("facility"),
    )
    fixed = context.options["prices"] == "methodology"
    records = with_prices(records, "fuel", context.factors, year=context.year, fixed=fixed)
    size = units.size(col("unit")).fill_null(1.0)
    bought = pl.when(col("fuel").is_in(FROM_COST)).then(col("cost_krw") / col("price_krw_per_l"))
    records = priority.with_rank(records, figures)
    records = priority.with_shares(records, [figures[0] * size, figures[1] * size, bought])
    return records.with_columns(basis=priority.pick([pl.lit(basis) for basis in PRIORITY]))


def _with_factors(records: pl.DataFrame, context: Context) -> pl.DataFrame:
    fuels = context.factors["fuels"].select(
        "state",
        "ncv_mj_per_unit",
        "carbon_t_per_tj",
        fuel="id",
        amount_unit="unit",
        fuel_row=cited("fuels"),
    )
    gases = context.factors["stationary_gases"].select(
        "state", "sector", "ch4_kg_per_tj", "n2o_kg_per_tj", gases_row=cited("stationary_gases")
    )
    return (
        lines.with_gwp(records, context)
        .with_columns(
            sector=col("sector").fill_null(context.options["sector"]),
            oxidation_assumed=col("oxidation").is_null(),
            oxidation=col("oxidation").fill_null(1.0),
        )
        .join(fuels, on=["fuel", "amount_unit"], how="left", maintain_order="left")
        .join(gases, on=["state", "sector"], how="left", maintain_order="left")
    )


def _emissions(records: pl.DataFrame) -> pl.DataFrame:
    energy, counted = col("energy_tj"), col("counted")
    converted = _BY_COST & col("whole_amount").is_not_null()
    records = records.with_columns(energy_tj=col("counted_amount") * col("ncv_mj_per_unit") / 1e6)
    records = records.with_columns(
        co2_t=energy * col("carbon_t_per_tj") * CO2_PER_CARBON * col("oxidation"),
        ch4_t=energy * col("ch4_kg_per_tj") / 1000,
        n2o_t=energy * col("n2o_kg_per_tj") / 1000,
        activity=energy,
        scope=pl.lit(1),
        method=pl.lit("liquid_fuel"),
        data_quality=pl.when(_BY_COST).then(pl.lit("modelled")).otherwise(pl.lit("primary")),
        steps=codes(
            (converted, "litres_from_cost"),
            (~_BY_COST, "quantity"),
            priority.STEP,
            (counted, "energy co2 ch4 n2o co2e"),
        ),
        factor_rows=codes(
            (converted, col("price_rows")),
            (counted, codes(col("fuel_row"), col("gases_row"), col("gwp_row"))),
        ),
        assumptions=codes(
            *priority.ASSUMED,
            (counted & _BY_COST, col("price_assumptions")),
            (counted & col("basis_assumed") & ~_BY_COST, "basis_unstated"),
            (counted & (col("basis") == "purchased"), "purchased_is_burned"),
            (counted & col("oxidation_assumed"), "full_oxidation"),
        ),
    )
    return priority.with_costs(
        lines.with_co2e(records),
        col("counted_amount") * col("price_krw_per_l"),
        of_use=col("basis") == "metered",
    )


def calculate(tables: Tables, context: Context) -> Result:
    records = tables[COMBUSTION.name]
    wrong = problems.find(records, COMBUSTION.name, RECORD_RULES)
    records = _with_factors(
        _with_amounts(problems.without_stopped(records, wrong), context), context
    )
    open_points = problems.find(records, COMBUSTION.name, _factor_rules(context.year))
    calculated = _emissions(problems.without_stopped(records, open_points))
    return Result(lines.finish(calculated, INTERMEDIATE), problems.combine([wrong, open_points]))
