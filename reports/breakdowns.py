"""The tables that the dashboard and the disclosure share. They only add up a run's summary."""

from dataclasses import dataclass
from typing import Any

import polars as pl
from django.utils.translation import gettext

from ledger import dimensions, summary
from ledger.dimensions import lines_url
from ledger.lines import DATA_QUALITY
from reports.comparison import Comparison, growth, ratio

_IN_OWN_ORDER = ("scope", "category", "month")
_GASES = {
    "CO2": ("co2_t", "co2_t"),
    "CH4": ("ch4_t", "ch4_co2e_t"),
    "N2O": ("n2o_t", "n2o_co2e_t"),
    "HFCs": ("hfc_t", "hfc_co2e_t"),
}
"""The columns of each gas's tonnes, and of its CO2e."""
_REST = pl.col("co2e_t") - pl.sum_horizontal(co2e for _, co2e in _GASES.values())
UNSPLIT = pl.when(pl.col("co2e_t") * 1e-12 < _REST).then(_REST).otherwise(0.0)
"""What came from factors that are CO2e already, without the float noise of the others."""


@dataclass(frozen=True)
class Row:
    label: str
    sums: dict[str, Any]
    whole: dict[str, Any]
    before: float | None
    url: str
    before_url: str

    @property
    def tonnes(self) -> float:
        return self.sums["co2e_t"]

    @property
    def share(self) -> float | None:
        return ratio(self.tonnes, self.whole["co2e_t"])

    @property
    def record_share(self) -> float | None:
        return ratio(self.sums["records"], self.whole["records"])

    @property
    def difference(self) -> float | None:
        return None if self.before is None else self.tonnes - self.before

    @property
    def change(self) -> float | None:
        return growth(self.tonnes, self.before)

    @property
    def cost(self) -> float:
        return self.sums["recorded_cost_krw"] + self.sums["estimated_cost_krw"]


@dataclass(frozen=True)
class Breakdown:
    title: str
    rows: list[Row]

    @property
    def tonnes_without_cost(self) -> float:
        return sum(row.tonnes for row in self.rows if not row.cost)


def _row(
    comparison: Comparison, label: str, sums: dict, whole: dict, before: float | None, **where: Any
) -> Row:
    through = {"through": comparison.through} if comparison.through else {}
    before_url = lines_url(comparison.year - 1, **where, **through)
    return Row(label, sums, whole, before, lines_url(comparison.year, **where), before_url)


def total(comparison: Comparison) -> Row:
    whole = summary.totals(comparison.now)
    before = None if comparison.before is None else summary.totals(comparison.before)["co2e_t"]
    return _row(comparison, gettext("Total"), whole, whole, before)


def by(comparison: Comparison, *names: str) -> Breakdown:
    """A row for each value that either year has, so that both years' columns add up."""

    def grouped(frame: pl.DataFrame) -> dict[tuple, dict[str, Any]]:
        sums = summary.by(frame, *names).filter(
            (pl.col("records") > 0) | (pl.col("recorded_cost_krw") > 0)
        )
        if names == ("category",):
            sums = sums.drop_nulls("category")
        return {tuple(row[name] for name in names): row for row in sums.to_dicts()}

    whole, nothing = summary.totals(comparison.now), summary.totals(comparison.now.clear())
    now = grouped(comparison.now)
    before = None if comparison.before is None else grouped(comparison.before)
    qualities = list(DATA_QUALITY.labels)

    def position(key: tuple) -> tuple:
        if names[0] in _IN_OWN_ORDER:
            return tuple((value is None, value) for value in key)
        quality = qualities.index(key[0]) if names[0] == "data_quality" else 0
        return (quality, -now.get(key, nothing)["co2e_t"], str(key))

    rows = [
        _row(
            comparison,
            " · ".join(map(dimensions.label, names, key)),
            now.get(key, nothing),
            whole,
            None if before is None else before.get(key, nothing)["co2e_t"],
            **dict(zip(names, key, strict=True)),
        )
        for key in sorted({*now, *(before or ())}, key=position)
    ]
    return Breakdown(str(dimensions.TITLES[names[0]]), rows)


def gases_in(sums: dict[str, Any]) -> dict[str, tuple[str, str]]:
    return {gas: columns for gas, columns in _GASES.items() if gas != "HFCs" or sums["hfc_t"]}


def gases(comparison: Comparison) -> list[dict[str, Any]]:
    sums = summary.totals(comparison.now)
    rows = [(gas, sums[mass], sums[co2e]) for gas, (mass, co2e) in gases_in(sums).items()]
    if unsplit := comparison.now.select(UNSPLIT.sum()).item():
        rows.append((gettext("Not split by gas"), None, unsplit))
    return [
        {"label": label, "tonnes": tonnes, "co2e_t": co2e, "share": ratio(co2e, sums["co2e_t"])}
        for label, tonnes, co2e in rows
    ]


def method_gap(comparison: Comparison) -> dict[str, Any] | None:
    """The records that were given as fuel or cost, by both of the methods for vehicles."""
    sums = summary.totals(comparison.now)
    by_distance, by_fuel = sums["distance_based_co2e_t"], sums["fuel_based_co2e_t"]
    if not by_fuel:
        return None
    return {
        "by_distance": by_distance,
        "by_fuel": by_fuel,
        "difference": by_fuel - by_distance,
        "ratio": by_distance / by_fuel,
        "reports_fuel": comparison.current.options.get("fleet_method") == "fuel",
        "url": lines_url(comparison.year, compared=1),
    }
