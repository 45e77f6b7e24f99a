"""What must hold in each table by itself, and the way a step says that it cannot go on."""

import json
from collections.abc import Iterable
from typing import Any, Final

import polars as pl

from factors.curves import FASTEST_KMH, SLOWEST_KMH
from intake import problems
from intake.messages import N_
from intake.problems import ERROR, WARNING, Rule
from intake.sheets import Sheet
from ledger.sheets import number_rules
from ledger.sources import Tables
from regional import sheets, terms

col, lit = pl.col, pl.lit

STUDY: Final = "study"
"""In place of a sheet's name, for a problem that belongs to no one table."""
CLASS: Final = ("vehicle_type", "size", "fuel")
CLASS_LABELS: Final = {
    "type": terms.VEHICLE_TYPES.label("vehicle_type"),
    "size": terms.SIZES.label("size"),
    "fuel": terms.FUELS.label("fuel"),
}
ROUNDING: Final = 0.005
"""Printed shares are rounded, so their sum may miss one by this much. They are then rescaled."""
LONGEST_DAY_KM: Final = 1500


class Unworkable(Exception):  # noqa: N818
    """A step's inputs are wrong. A total without some of them would mislead, so there is none."""

    def __init__(self, found: pl.DataFrame) -> None:
        self.problems = found


def passed(*found: pl.DataFrame) -> pl.DataFrame:
    """The warnings among these problems, provided that there is nothing worse."""
    together = problems.combine(found)
    if together.select(problems.STOPS.any()).item():
        raise Unworkable(together)
    return together


def problem(sheet: str, template: str, severity: str = ERROR, **params: Any) -> pl.DataFrame:
    """A problem of a whole table or study."""
    row = {"sheet": sheet, "severity": severity, "template": template, "params": json.dumps(params)}
    return pl.DataFrame([row], schema=problems.SCHEMA)


def share_rule(name: str, group: Iterable[str], template: str, **params: pl.Expr) -> Rule:
    """Shares are fractions or percentages; their sum tells which."""
    keys = list(group)
    total = col(name).sum().over(keys)
    is_whole = pl.any_horizontal((total / of - 1).abs() <= ROUNDING + 1e-12 for of in (1, 100))
    first = col("record") == col("record").min().over(keys)
    return Rule(name, first & ~is_whole, template, {"total": col(f"{name}_total"), **params})


def with_total(table: pl.DataFrame, name: str, group: Iterable[str]) -> pl.DataFrame:
    return table.with_columns(col(name).sum().over(list(group)).alias(f"{name}_total"))


def _once(*names: str) -> Rule:
    return Rule(
        names[0],
        ~pl.struct(names).is_first_distinct(),
        N_("An earlier row already covers the same thing. Keep one of them."),
    )


def _within(name: str, low: float, high: float) -> Rule:
    return Rule(
        name,
        ~col(name).is_between(low, high),
        N_("{value!n} is outside {low!n}–{high!n}. Check the column and its unit."),
        {"value": col(name), "low": lit(low), "high": lit(high)},
    )


_SPEED = _within("speed_kmh", SLOWEST_KMH, FASTEST_KMH)
_DAILY_KM = _within("daily_km", 0, LONGEST_DAY_KM)
_RULES: Final = {
    sheets.REGISTRATIONS.name: (
        _DAILY_KM,
        Rule(
            "size",
            col("size").is_null() & col("size").is_not_null().any().over("vehicle_type"),
            N_(
                "This row has no size class, but others of “{type!t}” have. If it is their "
                "subtotal, remove it: it was counted as well."
            ),
            CLASS_LABELS,
            WARNING,
        ),
        Rule(
            "fuel",
            col("fuel").is_null() & col("fuel").is_not_null().any().over("vehicle_type", "size"),
            N_("Other rows of this class name a fuel. Name one here too, or remove this subtotal."),
        ),
    ),
    sheets.MILEAGE.name: (_DAILY_KM, _within("economy_km_per_l", 0.3, 100), _once(*CLASS)),
    sheets.ZONES.name: (
        _within("latitude", -90, 90),
        _within("longitude", -180, 180),
    ),
    sheets.ROAD_SHARES.name: (_once("road", "vehicle_type"),),
    sheets.SPEEDS.name: (_SPEED, _once("speed_class")),
    sheets.COLD_STARTS.name: (_once(*CLASS),),
    sheets.CLASS_MATCHES.name: (_once(*CLASS, "trips"),),
    sheets.ROAD_MATCHES.name: (_once("road"),),
    sheets.LINKS.name: (_SPEED,),
    sheets.PUBLISHED.name: (_once("approach"),),
}


def check(sheet: Sheet, table: pl.DataFrame) -> pl.DataFrame:
    """One table's own problems."""
    if table.is_empty():
        return problems.combine([])
    empty = [
        Rule(column.name, col(column.name).is_null(), N_("This cell must be filled."))
        for column in sheet.columns
        if column.required
    ]
    numbers = () if sheet is sheets.ZONES else number_rules(sheet)
    return problems.find(table, sheet.name, (*empty, *numbers, *_RULES.get(sheet.name, ())))


def check_inputs(tables: Tables) -> pl.DataFrame:
    missing = N_("The table “{table!t}” is empty. Import it or type it in.")
    return passed(
        *(
            problem(sheet.name, missing, table=sheet.title)
            for sheet in sheets.REQUIRED
            if tables[sheet.name].is_empty()
        ),
        *(check(sheet, tables[sheet.name]) for sheet in (*sheets.STATISTICS, *sheets.MATCHES)),
    )
