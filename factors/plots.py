"""What the tables that are curves or series look like, beside their parent's."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import polars as pl
from django.utils.translation import gettext as _

from factors import changes, curves
from factors.editions import Edition, TableSpec
from factors.wording import Head

Points = list[tuple[float, float]]


@dataclass(frozen=True)
class Plot:
    title: str
    unit: str
    across: str
    lines: Mapping[str, Points]
    earlier: Mapping[str, Points] = field(default_factory=dict)
    """The same lines in the edition that this one is compared with, where they differ."""


def _plot(title: str, unit: str, across: str, new: dict, old: dict) -> Plot:
    return Plot(title, unit, across, new, {k: v for k, v in old.items() if v != new.get(k)})


def _lines(points: pl.DataFrame, head: Head) -> dict[str, Points]:
    drawn = points.drop_nulls(["x", "y", head.name]).filter(pl.col("y").abs() < 1e12).sort("x")
    groups = drawn.partition_by(head.name, as_dict=True)
    return {
        head.text(code): part.select("x", "y").rows() for (code,), part in sorted(groups.items())
    }


def _of_curves(spec: TableSpec, new: pl.DataFrame, old: pl.DataFrame, chosen: str) -> dict:
    """One vehicle type and size at a time: a plot for each gas, with a line for each fuel."""
    kind = pl.format("{}.{}", "vehicle_type", "size")
    both = pl.concat([new, old]).drop_nulls(["vehicle_type", "size"])
    rows = both.select("vehicle_type", "size", kind=kind).unique(maintain_order=True).rows()
    names = {
        code: f"{Head(spec, 'vehicle_type').text(of)} · {Head(spec, 'size').text(size)}"
        for of, size, code in rows
    }
    made = changes.of_table(spec, old, new)
    changed = [f"{change.row['vehicle_type']}.{change.row['size']}" for change in made]
    chosen = next((code for code in (chosen, *changed, *names) if code in names), "")

    def lines(table: pl.DataFrame, gas: str) -> dict[str, Points]:
        points = curves.sampled(table.filter(kind == chosen, gas=gas))
        return _lines(points.rename({"speed_kmh": "x", "g_per_km": "y"}), Head(spec, "fuel"))

    plots = [
        _plot(gas.upper(), "g/km", _("Mean speed (km/h)"), lines(new, gas), lines(old, gas))
        for gas in curves.GASES
    ]
    return {"plots": plots, "classes": names, "chosen_class": chosen, "changed_classes": changed}


def _of_prices(spec: TableSpec, new: pl.DataFrame, old: pl.DataFrame) -> dict:
    month = pl.col("month").str.to_date("%Y-%m", strict=False).dt

    def lines(table: pl.DataFrame) -> dict[str, Points]:
        points = table.with_columns(x=month.year() + (month.month() - 1) / 12, y="price_krw_per_l")
        return _lines(points, Head(spec, "fuel"))

    head = Head(spec, "price_krw_per_l")
    return {"plots": [_plot(head.title, head.unit, _("Year"), lines(new), lines(old))]}


def of_table(spec: TableSpec, edition: Edition, parent: Edition, chosen: str) -> dict[str, Any]:
    """The context of `factors/plots.html`; empty for a table that has nothing to draw."""
    if spec.name == curves.TABLE:
        return _of_curves(spec, edition.table(spec.name), parent.table(spec.name), chosen)
    if spec.name == "monthly_prices":
        return _of_prices(spec, edition.table(spec.name), parent.table(spec.name))
    return {}
