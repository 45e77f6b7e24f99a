"""The year's TOCs and HOCs, checked."""

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import Rule
from intake.sheets import key_of
from ledger.sheets import number_rules
from ledger.sources import Context, Tables
from logistics.method.intensity import PER_DISTANCE
from logistics.method.stated import UNITS
from logistics.sheets import CATEGORIES

col, lit = pl.col, pl.lit

KEY = key_of(col("category")).alias("key")
IS_HUB = col("mode") == "hub"

_REPORTED = col("wtw_intensity").is_not_null()
_BY_ECONOMY = col("energy_per_100km").is_not_null() & col("energy_per_tkm").is_null()
_BY_ENERGY = col("energy_per_100km").is_not_null() | col("energy_per_tkm").is_not_null()
_PAYLOAD = pl.coalesce(
    pl.when(col("payload_t") > 0).then("payload_t"), col("capacity_t") * col("load_factor_pct")
)
_LOADED = pl.any_horizontal(
    pl.col("payload_t", "load_factor_pct", "empty_running_pct").is_not_null()
)
_NEEDS_LOAD = _BY_ECONOMY | (_LOADED & ~_BY_ENERGY & ~_REPORTED & (col("mode") == "road"))
_REPORTED_PER = col("intensity_unit").replace_strict(
    {code: unit for code, (unit, _) in UNITS.items()}, default=None, return_dtype=pl.String
)


def _unsuited(unit: pl.Expr) -> pl.Expr:
    return (unit != "item") & (unit.is_in(PER_DISTANCE) == IS_HUB)


def percent_rule(name: str) -> Rule:
    return Rule(name, col(name) > 100, N_("A share cannot be more than 100%."))


FACTOR_RULES = (
    percent_rule("biofuel_pct"),
    Rule(
        "ttw_kg_per_unit",
        col("ttw_kg_per_unit") > col("wtw_kg_per_unit").fill_null(-1.0),
        N_("TTW is a part of WTW. Give a WTW value that is at least as large."),
    ),
    Rule(
        "wtw_kg_per_unit",
        (col("electricity_basis") == "market") & col("wtw_kg_per_unit").is_null(),
        N_("Market-based electricity needs the supplier's or the certificate's factor."),
    ),
)
_UNSUITED = N_(
    "A hub's activity is in tonnes, containers or items; a TOC's in tkm, TEU-km or items."
)
RULES = (
    *number_rules(CATEGORIES),
    Rule("category", col("category").is_null(), N_("Name the TOC or HOC.")),
    Rule("mode", col("mode").is_null(), N_("Give the mode of transport.")),
    Rule(
        "valid_year",
        ~col("valid_year").is_between(1990, 2100) | (col("valid_year") % 1 != 0),
        N_("Give a year such as 2025, or leave it empty for all years."),
    ),
    Rule(
        "category",
        ~pl.struct("key", "valid_year").is_first_distinct(),
        N_("{name} is listed twice. Keep one row, or give each its year."),
        {"name": col("category")},
    ),
    percent_rule("load_factor_pct"),
    Rule(
        "load_factor_pct",
        col("load_factor_pct").is_between(0, 1, closed="right"),
        N_("Give a percentage: 60 for 60%, not 0.6."),
    ),
    Rule(
        "empty_running_pct",
        col("empty_running_pct").is_between(0, 1, closed="none"),
        N_("Give a percentage: 60 for 60%, not 0.6."),
    ),
    Rule("empty_running_pct", col("empty_running_pct") >= 100, N_("This must be less than 100%.")),
    *FACTOR_RULES,
    Rule(
        "ttw_intensity",
        col("ttw_intensity") > col("wtw_intensity").fill_null(-1.0),
        N_("TTW is a part of WTW. Give a WTW value that is at least as large."),
    ),
    Rule(
        "intensity_unit",
        _REPORTED & col("intensity_unit").is_null(),
        N_("Give the intensity's unit, such as g/tkm or kg/t."),
    ),
    Rule("intensity_unit", _unsuited(_REPORTED_PER), _UNSUITED),
    Rule("activity_unit", _unsuited(col("activity_unit")), _UNSUITED),
    Rule("energy_per_100km", _BY_ENERGY & IS_HUB, N_("A hub has no distance. Leave this empty.")),
    Rule(
        "unit",
        _BY_ENERGY & (col("unit").is_null() | col("fuel").is_null()),
        N_("Give the energy carrier and its unit."),
    ),
    Rule(
        "payload_t",
        _NEEDS_LOAD & ~(_PAYLOAD > 0).fill_null(False),
        N_("Give the mean load when laden, or the capacity and the load factor."),
    ),
    Rule(
        "empty_running_pct",
        _NEEDS_LOAD & col("empty_running_pct").is_null(),
        N_("Give the share of the distance that is run empty, even if it is 0."),
    ),
)


def of_year(categories: pl.DataFrame, year: int) -> pl.DataFrame:
    """One row for each `key`: the year's own, else the one for all years."""
    return (
        categories.with_columns(KEY)
        .filter(col("valid_year").is_null() | (col("valid_year") == year), col("key").is_not_null())
        .sort("valid_year", "record", nulls_last=True)
        .unique("key", keep="first", maintain_order=True)
    )


def prepared(tables: Tables, context: Context) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The year's categories, with `broken` on those that have a problem; and the problems."""
    register = tables[CATEGORIES.name]
    wrong = problems.find(register.with_columns(KEY), CATEGORIES.name, RULES)
    stated = (
        pl.when(_REPORTED)
        .then(lit("carrier"))
        .when(_BY_ENERGY)
        .then(lit("fuel_economy"))
        .when(_NEEDS_LOAD)
        .then(lit("payload"))
    )
    usual_unit = pl.when(IS_HUB).then(lit("t")).otherwise(lit("tkm"))
    categories = of_year(register, context.year).with_columns(
        stated=stated,
        activity_unit=pl.coalesce("activity_unit", usual_unit),
        broken=col("record").is_in(wrong.filter(problems.STOPS)["record"].implode()),
    )
    return categories, wrong
