"""A year beside the one before it, over the same months."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl
from django.utils.translation import gettext

from accounts.models import Membership
from ledger.models import ReportingYear
from ledger.results import Figures

_COUNTED = pl.col("records") > 0


def ratio(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None


def growth(now: float | None, before: float | None) -> float | None:
    return None if now is None or before is None else ratio(now - before, before)


def _months(summary: pl.DataFrame) -> set[int | None]:
    return set(summary.filter(_COUNTED)["month"])


def last_month(summary: pl.DataFrame) -> int:
    """The last month with data. A figure for the whole year reaches to December."""
    return max((month or 12 for month in _months(summary)), default=12)


def same_months(summary: pl.DataFrame | None, through: int) -> pl.DataFrame | None:
    """A year up to a month; None if it has yearly figures, which cannot be cut."""
    if summary is None or through == 12:
        return summary
    return None if None in _months(summary) else summary.filter(pl.col("month") <= through)


@dataclass(frozen=True)
class Comparison:
    current: Figures
    previous: Figures | None

    @classmethod
    def of(cls, current: Figures, membership: Membership | None = None) -> "Comparison":
        earlier = ReportingYear.objects.filter(year=current.year.year - 1).select_related(
            "current_run"
        )
        previous = Figures.of(earlier.first(), membership)
        return cls(current, previous if previous and _months(previous.summary) else None)

    @property
    def year(self) -> int:
        return self.current.year.year

    @cached_property
    def last_month(self) -> int:
        return last_month(self.current.summary)

    @cached_property
    def through(self) -> int | None:
        """The month at which the previous year is cut off, if it can be and needs to be."""
        if self.previous is None or self.last_month == 12 or None in _months(self.previous.summary):
            return None
        return self.last_month

    @property
    def now(self) -> pl.DataFrame:
        return self.current.summary

    @cached_property
    def before(self) -> pl.DataFrame | None:
        return None if self.previous is None else self.cut(self.previous.summary)

    def cut(self, earlier: pl.DataFrame) -> pl.DataFrame:
        return earlier.filter(pl.col("month") <= self.through if self.through else True)

    @property
    def caveats(self) -> list[str]:
        """Why the change between the two years may not be a change in emissions."""
        if self.previous is None:
            return []
        earlier, months = self.previous, _months(self.previous.summary)
        notes = [
            (
                self.through,
                gettext(
                    "%(year)s has data up to month %(month)s, and is compared with the same "
                    "months of %(before)s."
                ),
            ),
            (
                self.last_month < 12 and not self.through,
                gettext(
                    "%(year)s has data up to month %(month)s, but is compared with the whole of "
                    "%(before)s, which has yearly figures."
                ),
            ),
            (
                None not in months and len(months) < self.last_month,
                gettext("%(before)s has data for fewer months than %(year)s."),
            ),
            (
                earlier.options != self.current.options,
                gettext(
                    "%(before)s was calculated with different settings, which accounts for part of "
                    "the change."
                ),
            ),
            (
                earlier.problem_counts["problems"],
                gettext("%(before)s has records that could not be calculated."),
            ),
        ]
        values = {"year": self.year, "before": self.year - 1, "month": self.last_month}
        return [note % values for applies, note in notes if applies]
