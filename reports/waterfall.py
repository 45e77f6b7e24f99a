"""Why emissions changed: the difference between two years, split with nothing left over."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import polars as pl
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from ledger import dimensions
from ledger.variants import Variant
from reports import recalculations
from reports.comparison import Comparison, ratio

col = pl.col
CAUSES = {
    "method": (_("Method"), _("Other settings, such as the warming potentials")),
    "factors": (_("Factor editions"), _("The same activity under this year's factors")),
    "boundary": (_("Boundary"), _("Sites bought or sold, and sources with records in one year")),
    "activity": (_("Activity"), _("More or fewer kilometres, energy and freight")),
    "mix": (_("Mix"), _("A shift between fuels or modes")),
    "intensity": (_("Intensity"), _("Emissions per unit within each fuel and mode")),
}
OPERATING = ("activity", "mix", "intensity")
_CELL = ("source", "fuel", "mode")
_BAR = 1000


def split(before: pl.DataFrame, now: pl.DataFrame) -> pl.DataFrame:
    """Each source's change as activity, then mix, then intensity, each after the one before.

    Emissions with no measure of activity, such as a hub's, change by activity alone. A fuel that
    is new has had no other intensity, so its arrival is all mix.
    """

    def cells(summary: pl.DataFrame, year: int) -> pl.DataFrame:
        measured = col("activity") > 0
        return summary.group_by(_CELL).agg(
            col("activity").filter(measured).sum().alias(f"a{year}"),
            col("co2e_t").filter(measured).sum().alias(f"e{year}"),
            col("co2e_t").filter(~measured).sum().alias(f"rest{year}"),
        )

    both = cells(before, 0).join(
        cells(now, 1), on=_CELL, how="full", coalesce=True, nulls_equal=True
    )
    a0, a1, e0, e1 = (col(name) for name in ("a0", "a1", "e0", "e1"))
    at_old_intensity = pl.when(a0 > 0).then(a1 * e0 / a0).otherwise(e1).sum()
    at_old_mix = pl.when(a0.sum() > 0).then(a1.sum() * e0.sum() / a0.sum()).otherwise(e1.sum())
    return (
        both.fill_null(0.0)
        .group_by("source")
        .agg(
            activity=at_old_mix - e0.sum() + (col("rest1") - col("rest0")).sum(),
            mix=at_old_intensity - at_old_mix,
            intensity=e1.sum() - at_old_intensity,
        )
        .sort("source")
    )


@dataclass(frozen=True)
class Waterfall:
    start: float
    end: float
    causes: Mapping[str, float]
    by_source: list[dict[str, Any]]
    notes: list[str]

    @property
    def change(self) -> float | None:
        return ratio(self.end - self.start, self.start)

    @property
    def steps(self) -> list[dict[str, Any]]:
        """Each cause, with its bar on an axis that spans only the levels that are passed."""
        levels = list(accumulate(self.causes.values(), initial=self.start))
        place = self._axis()
        return [
            {
                "label": CAUSES[cause][0],
                "meaning": CAUSES[cause][1],
                "tonnes": tonnes,
                "change": ratio(tonnes, self.start),
                "x": place(min(level, level + tonnes)),
                "width": max(abs(place(level + tonnes) - place(level)), 3),
                "falls": tonnes < 0,
                "nothing": abs(tonnes) < 0.0005,
            }
            for (cause, tonnes), level in zip(self.causes.items(), levels, strict=False)
        ]

    def _axis(self) -> Any:
        levels = list(accumulate(self.causes.values(), initial=self.start))
        low, high = min(levels), max(levels)
        left = max(0.0, low - (high - low) * 0.4) if high - low > 0.0005 else 0.0
        return lambda level: round((level - left) / ((high - left) or 1) * (_BAR - 3))

    @property
    def ends(self) -> tuple[int, int]:
        return self._axis()(self.start), self._axis()(self.end)

    @property
    def largest(self) -> dict[str, Any]:
        return max(self.steps, key=lambda step: abs(step["tonnes"]))


def variants(comparison: Comparison) -> list[Variant]:
    """The year before by this year's methods, then its factors; then both on what both held."""
    current, previous = comparison.current, comparison.previous
    if previous is None:
        return []
    since = datetime.date(previous.year.year, 1, 1)
    by_method = Variant(previous).with_methods_of(current)
    by_factors = by_method.with_editions_of(current)
    return [
        by_method,
        by_factors,
        by_factors.with_boundary_of(current, since),
        Variant(current).with_boundary_of(current, since),
    ]


def _sources(summary: pl.DataFrame) -> set[str]:
    return set(summary.filter(col("records") > 0)["source"])


def of(comparison: Comparison) -> Waterfall | None:
    if comparison.previous is None or comparison.before is None:
        return None
    recalculated = [recalculations.of(variant) for variant in variants(comparison)]
    by_method, by_factors, before = (comparison.cut(each.summary) for each in recalculated[:3])
    in_both = col("source").is_in(_sources(comparison.previous.summary) & _sources(comparison.now))
    before, now = before.filter(in_both), recalculated[3].summary.filter(in_both)
    frames = (comparison.before, by_method, by_factors, before, now, comparison.now)
    start, methods, factors, shared_before, shared_now, end = (
        float(frame["co2e_t"].sum()) for frame in frames
    )
    operating = split(before, now)
    causes = {
        "method": methods - start,
        "factors": factors - methods,
        "boundary": (shared_before - factors) + (end - shared_now),
    } | {cause: float(operating[cause].sum()) for cause in OPERATING}
    notes = []
    if lost := max(each.lost for each in recalculated):
        notes.append(
            ngettext(
                "%(count)s record of %(year)s cannot be calculated by this year's methods and "
                "factors, and shows as a fall under those causes.",
                "%(count)s records of %(year)s cannot be calculated by this year's methods and "
                "factors, and show as a fall under those causes.",
                lost,
            )
            % {"count": lost, "year": comparison.year - 1}
        )
    by_source = [
        row | {"label": dimensions.label("source", row["source"])} for row in operating.to_dicts()
    ]
    return Waterfall(start, end, causes, by_source, notes)
