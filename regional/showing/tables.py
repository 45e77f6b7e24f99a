"""The columns of the results' tables, each described once for pages, PDFs and workbooks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import polars as pl
from django.utils.translation import gettext

from intake.messages import N_
from intake.sheets import Vocabulary
from intake.templatetags.figures import change, fixed, percent, significant
from regional import sheets, terms
from regional.method.checks import CLASS
from regional.method.matching import FACTOR_CLASS

Row = Mapping[str, Any]


@dataclass(frozen=True)
class Field:
    label: str
    unit: str = ""
    vocabulary: Vocabulary | None = None
    figure: Callable[[Any], str] | None = None
    adds_up: bool = False
    is_key: bool = False
    """It stays in view where the table is wider than the screen."""

    @property
    def is_number(self) -> bool:
        return self.figure is not None

    def text(self, value: Any) -> str:
        if self.figure:
            return self.figure(value)
        if self.vocabulary and value:
            return gettext(self.vocabulary.labels.get(value, value))
        return "–" if value is None else str(value)


def _sum(label: str, unit: str = "km", places: int = 0) -> Field:
    return Field(label, unit, figure=partial(fixed, places=places), adds_up=True)


def _rate(label: str, unit: str, places: int = 1) -> Field:
    return Field(label, unit, figure=partial(fixed, places=places))


FIELDS = {
    **{
        column.name: Field(column.label, vocabulary=column.vocabulary)
        for sheet in (sheets.FLOWS, sheets.ROAD_MATCHES, sheets.CLASS_MATCHES, sheets.PUBLISHED)
        for column in sheet.columns
    },
    "factor_fuel": Field(N_("Factor fuel"), vocabulary=terms.FUELS),
    "class": Field(N_("Registered class")),
    "factor_class": Field(N_("Factor class")),
    "case": Field(N_("Case")),
    "line": Field(N_("Line")),
    "year": Field(N_("Year")),
    "status": Field(N_("Status")),
    "flow": Field(N_("Flow"), vocabulary=terms.FLOWS),
    "distance_basis": Field(N_("Distance from"), vocabulary=terms.DISTANCE_BASES),
    "volume_unit": Field(N_("Unit")),
    "factor_rows": Field(N_("Factor rows used")),
    "vehicles": _sum(N_("Vehicles"), ""),
    "daily_km": _rate(N_("Daily mileage per vehicle"), N_("km/day")),
    "surveyed_km": _sum(N_("Equation 1")),
    "registered_km": _sum(N_("Registered mileage")),
    "outbound_km": _sum(N_("Outbound mileage")),
    "remainder_km": _sum(N_("Left for the region")),
    "trips_per_day": _sum(N_("Vehicle trips"), N_("veh/day")),
    "trip_km": _rate(N_("Distance between zones"), "km"),
    "total_km": _sum(N_("Whole trips")),
    "inside_share": Field(N_("Share inside"), figure=percent),
    "inside_km": _sum(N_("Inside the boundary")),
    "class_share": Field(N_("Share"), figure=percent),
    "class_km": _sum(N_("Inside the boundary")),
    "road_share": Field(N_("Traffic share"), figure=percent),
    "speed_kmh": _rate(N_("Mean speed"), "km/h"),
    "distance_km": _sum(N_("Distance")),
    "economy_km_per_l": _rate(N_("Fuel economy"), "km/L", 2),
    "volume": _rate(N_("Fuel volume"), "", 0),
    "energy_tj": _sum(N_("Energy"), "TJ", 1),
    **{f"{gas.lower()}_g_per_km": Field(gas, "g/km", figure=significant) for gas in ("CH4", "N2O")},
    "co2_g_per_km": _rate("CO2", "g/km"),
    "co2_t": _sum("CO2", "t", 1),
    "ch4_t": _sum("CH4", "t", 3),
    "n2o_t": _sum("N2O", "t", 3),
    "co2e_t": replace(_sum("CO2e", "t", 1), is_key=True),
    "co2e_g_per_km": _rate("CO2e", "g/km"),
    "share": Field(N_("Share"), figure=percent, adds_up=True),
    "published_co2_t": _rate(N_("Published CO2"), "t", 0),
    "from_study": Field(N_("Against this study"), figure=change),
    "from_published": Field(N_("Against the published"), figure=change),
    "radius_km": _rate(N_("Radius"), "km", 2),
    "effect": Field(N_("Change"), figure=change),
}


@dataclass(frozen=True)
class Cell:
    text: str
    is_number: bool
    is_key: bool = False
    url: str = ""


@dataclass(frozen=True)
class Shown:
    """The context of `regional/parts/table.html`."""

    heads: list[Field]
    rows: list[list[Cell]]
    total: list[Cell] | None


def class_name(row: Row, names: Sequence[str] = CLASS) -> str:
    parts = zip(CLASS, names, strict=True)
    return " · ".join(FIELDS[own].text(row[name]) for own, name in parts if row[name]) or "–"


def _value(row: Row, name: str) -> Any:
    if name in ("class", "factor_class"):
        return class_name(row, CLASS if name == "class" else FACTOR_CLASS)
    return row[name]


def show(
    frame: pl.DataFrame,
    names: Sequence[str],
    *,
    total: bool = False,
    link: Callable[[Row], str] | None = None,
) -> Shown:
    """`link` gives the address that a row's CO2e leads to."""
    fields = {name: FIELDS[name] for name in names}
    rows = [
        [
            Cell(
                field.text(_value(row, name)),
                field.is_number,
                field.is_key,
                link(row) if link and name == "co2e_t" else "",
            )
            for name, field in fields.items()
        ]
        for row in frame.iter_rows(named=True)
    ]
    sums = [
        Cell(field.text(frame[name].sum()) if field.adds_up else "", field.is_number, field.is_key)
        for name, field in list(fields.items())[1:]
    ]
    last = [Cell(gettext("Total"), False), *sums] if total else None
    return Shown(list(fields.values()), rows, last)


def for_workbook(frame: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """Unrounded figures under the reader's headers."""

    def cells(name: str) -> pl.Expr:
        field, column = FIELDS[name], pl.col(name)
        if field.vocabulary:
            column = column.replace({code: field.text(code) for code in field.vocabulary.labels})
        return column.alias(gettext(field.label) + (f" ({field.unit})" if field.unit else ""))

    return frame.select(map(cells, names))
