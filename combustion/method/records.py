"""A log's rows, checked before any factor is looked up, with their units and their days."""

import datetime

import polars as pl

from combustion.sheets import COMBUSTION
from factors import units
from factors.fuels import (
    BASE_UNITS,
    GASEOUS_FUELS,
    SITE_FUELS,
    SOLID_FUELS,
    STATIONARY_FUELS,
)
from intake import problems
from intake.messages import N_
from intake.problems import Rule
from intake.sheets import DAY, YEAR, key_of
from ledger import lines
from ledger.sheets import number_rules
from ledger.sources import Context

col, lit = pl.col, pl.lit

FUEL = {"fuel": SITE_FUELS.label("fuel")}
HAS_QUANTITY = col("quantity").is_not_null()
IS_CERTIFICATE = ~HAS_QUANTITY & col("covered_kwh").is_not_null()
LIQUEFIED = ("lpg", "propane", "butane")

_BILLED_BY_ENERGY = [*GASEOUS_FUELS.labels, *(f for f in SOLID_FUELS.labels if f != "wood")]
_IS_ELECTRICITY, _IS_HEAT = col("fuel") == "electricity", col("fuel") == "heat"
_IS_FUEL = col("fuel").is_in(list(STATIONARY_FUELS.labels))
_WRONG_UNIT = HAS_QUANTITY & col("unit").is_not_null() & col("unit_size").is_null()
_OWN_FACTORS = ("own_co2_kg_per_tj", "own_ch4_kg_per_tj", "own_n2o_kg_per_tj")
# Beyond these, a figure is in another unit (kcal, tonnes, grams), and would give a wrong result.
_LIMITS = {
    "own_ncv_mj_per_unit": (1, 150),
    "own_co2_kg_per_tj": (1000, 300_000),
    "own_ch4_kg_per_tj": (0, 1000),
    "own_n2o_kg_per_tj": (0, 100),
    "contract_kg_co2e_per_kwh": (0, 2),
    "biogenic_pct": (1, 100),
}


def _wrong_unit(when: pl.Expr, template: str) -> Rule:
    return Rule("unit", _WRONG_UNIT & when, template, FUEL)


def _only_for(applies: pl.Expr, *names: str) -> list[Rule]:
    template = N_("This does not apply to {fuel!t}. Leave it empty.")
    given = {n: col(n) > 0 if COMBUSTION.schema[n].is_float() else col(n) != "" for n in names}
    return [Rule(name, given[name] & ~applies, template, FUEL) for name in names]


_UNIT_RULES = (
    Rule(
        "unit",
        (col("quantity") > 0) & col("unit").is_null(),
        N_("The quantity has no unit. Give one, such as {unit}."),
        {"unit": col("amount_unit")},
    ),
    _wrong_unit(
        col("fuel") == "lng",
        N_("LNG is calculated by mass or billed energy. Gas from the mains is city gas."),
    ),
    _wrong_unit(
        col("amount_unit") == "kg",
        N_("{fuel!t} is calculated by mass. Give kg or t, not a volume."),
    ),
    _wrong_unit(
        col("amount_unit") == "L", N_("{fuel!t} is calculated by volume. Give L or kL, not a mass.")
    ),
    _wrong_unit(
        col("amount_unit") == "Nm3",
        N_("{fuel!t} is calculated by gas volume or billed energy. Give Nm3, m3 or MJ."),
    ),
    _wrong_unit(lit(True), N_("{fuel!t} is calculated by energy. Give kWh, MWh, GJ or Gcal.")),
)
_CONTRACT_RULES = (
    *_only_for(_IS_ELECTRICITY, "instrument", "covered_kwh", "contract_kg_co2e_per_kwh"),
    Rule(
        "instrument",
        ((col("covered_kwh") > 0) | (col("contract_kg_co2e_per_kwh") > 0))
        & col("instrument").is_null(),
        N_("Say which kind of contract or certificate this is."),
    ),
    Rule(
        "contract_kg_co2e_per_kwh",
        (col("instrument") == "supplier") & col("contract_kg_co2e_per_kwh").is_null(),
        N_("Give the emission factor that the supplier's contract states."),
    ),
    Rule(
        "covered_kwh",
        col("covered_kwh") > col("given_amount") * (1 + 1e-9),
        N_(
            "This is more than the {used!n} kWh used. Enter certificates for a longer period as a "
            "record of their own, with no quantity."
        ),
        {"used": col("given_amount")},
    ),
)
RULES = (
    *number_rules(COMBUSTION),
    Rule(
        "quantity",
        ~HAS_QUANTITY & col("cost_krw").is_null() & ~IS_CERTIFICATE,
        N_("Give a quantity or a cost."),
    ),
    *_UNIT_RULES,
    Rule(
        "basis",
        (col("basis") == "cost") & (col("quantity") > 0),
        N_("The basis says cost, but there is a quantity. Remove one of the two."),
    ),
    Rule(
        "oxidation",
        (col("oxidation") == 0) | (col("oxidation") > 1),
        N_("An oxidation factor is above 0 and at most 1, such as 0.99."),
    ),
    Rule("end_date", col("end_date") < col("date"), N_("The last day is before the first.")),
    Rule(
        "end_date",
        col("end_date") > col("date").dt.offset_by("1y"),
        N_("A bill covers at most a year. Check both dates."),
    ),
    *(
        Rule(
            name,
            (col(name) > 0) & ~col(name).is_between(low, high),
            N_("{value!n} is outside {low!n}–{high!n} {unit}. Check the unit."),
            {"value": col(name), "low": lit(low), "high": lit(high)}
            | {"unit": lit(COMBUSTION.column(name).unit or "MJ")},
        )
        for name, (low, high) in _LIMITS.items()
    ),
    *_only_for(_IS_FUEL, "own_ncv_mj_per_unit", "biogenic_pct"),
    *_only_for(_IS_FUEL | _IS_HEAT, *_OWN_FACTORS),
    *_CONTRACT_RULES,
)


def _with_units(log: pl.DataFrame) -> pl.DataFrame:
    """Add the quantity as `given_amount`: in the factor's own unit, else in billed MJ or litres."""
    unit, own = pl.coalesce("unit", "amount_unit"), col("amount_unit")
    given_unit = (
        pl.when(col("fuel").is_in(LIQUEFIED) & unit.is_in(("L", "kL")))
        .then(lit("L"))
        .when(col("fuel").is_in(_BILLED_BY_ENERGY) & units.size(unit, lit("MJ")).is_not_null())
        .then(lit("MJ"))
        .otherwise(own)
    )
    log = log.with_columns(amount_unit=col("fuel").replace_strict(BASE_UNITS, default="L"))
    sizes = (
        log.select("fuel", "unit", "amount_unit")
        .unique()
        .with_columns(given_unit=given_unit)
        .with_columns(unit_size=units.size(unit, col("given_unit")))
        .drop("amount_unit")
    )
    return log.join(
        sizes, on=["fuel", "unit"], how="left", nulls_equal=True, maintain_order="left"
    ).with_columns(given_amount=col("quantity") * col("unit_size"))


def _within(log: pl.DataFrame, year: int) -> pl.DataFrame:
    """Cut each bill down to its days in the year. It is dated by the first of them."""
    new_year, years_end = datetime.date(year, 1, 1), datetime.date(year, 12, 31)
    is_bill = col("end_date").is_not_null()
    first = pl.when(is_bill).then(col("date").clip(lower_bound=new_year)).otherwise("date")
    last = col("end_date").clip(upper_bound=years_end)
    whole_year = (first == new_year) & (last == years_end)
    return log.with_columns(
        bill_days=(col("end_date") - col("date")).dt.total_days() + 1,
        days_in_year=(last - first).dt.total_days() + 1,
        period=pl.when(whole_year).then(lit(YEAR)).when(is_bill).then(lit(DAY)).otherwise("period"),
        date=first,
        last_day=last,
    ).with_columns(lines.MONTH, in_year=(col("days_in_year") / col("bill_days")).fill_null(1.0))


def prepared(log: pl.DataFrame, context: Context) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The sound records, and the others' problems."""
    log = _with_units(log.with_row_index("position"))
    wrong = problems.find(log, COMBUSTION.name, RULES)
    sound = _within(problems.without_stopped(log, wrong), context.year).with_columns(
        unit=pl.coalesce("unit", pl.when(HAS_QUANTITY).then("amount_unit")),
        site_key=key_of(col("site").fill_null("")),
        facility_key=key_of(col("facility")),
        asset=col("facility"),
    )
    return lines.with_gwp(sound, context), wrong
