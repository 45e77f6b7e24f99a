"""The base year and the years since, on the footing of the latest (GHG Protocol, chapter 5)."""

import datetime
from dataclasses import dataclass
from functools import cached_property

import polars as pl
from django.utils.translation import gettext, ngettext

from ledger import structure, summary
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.variants import Variant, holdings_of
from reports import recalculations
from reports.comparison import growth, last_month, ratio, same_months
from reports.models import BaseYear, Target
from reports.recalculations import Recalculated


def _tonnes(sums: pl.DataFrame) -> float:
    return float(sums["co2e_t"].sum())


def threshold_of(base: BaseYear | None) -> float:
    return float(base.threshold_pct if base else BaseYear.DEFAULT_THRESHOLD_PCT) / 100


def years_with_records() -> list[Figures]:
    """Oldest first."""
    years = ReportingYear.objects.select_related("current_run").reverse()
    return [f for year in years if (f := Figures.of(year)) and f.run.manifest["parts"]]


@dataclass(frozen=True)
class Restated:
    """One year as it was reported, and what each kind of change would make of it."""

    figures: Figures
    latest: Figures

    @property
    def year(self) -> int:
        return self.figures.year.year

    @cached_property
    def variants(self) -> list[Variant]:
        by_method = Variant(self.figures).with_methods_of(self.latest)
        by_factors = by_method.with_editions_of(self.latest, only_if_valid=True)
        year_end = datetime.date(self.latest.year.year, 12, 31)
        return [by_method, by_factors, by_factors.with_boundary_of(self.latest, year_end)]

    @cached_property
    def stages(self) -> list[Recalculated]:
        return [Recalculated(self.figures.summary), *map(recalculations.of, self.variants)]

    @property
    def reported(self) -> float:
        return self.stages[0].tonnes

    @property
    def restated(self) -> float:
        return self.stages[-1].tonnes

    @property
    def effects(self) -> list[float]:
        """Of the method, the factors and the boundary."""
        return [b.tonnes - a.tonnes for a, b in zip(self.stages, self.stages[1:], strict=False)]

    @property
    def moved_t(self) -> float:
        """Changes in opposite directions do not excuse each other."""
        return sum(moved for effect in self.effects if (moved := abs(effect)) > 1e-9)

    @property
    def significance(self) -> float | None:
        return ratio(self.moved_t, self.reported)

    def reaches(self, threshold: float) -> bool:
        return self.moved_t > 0 and self.moved_t >= threshold * self.reported * (1 - 1e-9)

    @property
    def missing_sites(self) -> tuple[str, ...]:
        """Those acquired since, of which this year has no records."""
        bought = structure.acquired(holdings_of(self.latest), self.year, self.latest.year.year)
        return tuple(sorted(set(bought) - set(self.figures.summary["site"])))

    @property
    def notes(self) -> list[str]:
        notes = []
        if lost := self.stages[-1].lost:
            notes.append(
                ngettext(
                    "%(count)s record of %(year)s cannot be calculated by the present methods "
                    "and factors, so the restated figure is too low.",
                    "%(count)s records of %(year)s cannot be calculated by the present methods "
                    "and factors, so the restated figure is too low.",
                    lost,
                )
                % {"year": self.year, "count": lost}
            )
        return notes


@dataclass(frozen=True)
class History:
    """The years that a year is compared with: from the earliest base year, or the year before."""

    base: BaseYear | None
    years: dict[int, Restated]

    @classmethod
    def until(cls, latest: Figures) -> "History":
        base, year = BaseYear.objects.first(), latest.year.year
        own = Target.objects.exclude(base_year=None).values_list("base_year", flat=True)
        first = min(year - 1, *own, base.year if base else year)
        earlier = [f for f in years_with_records() if first <= f.year.year < year]
        return cls(base, {f.year.year: Restated(f, latest) for f in (*earlier, latest)})

    @cached_property
    def is_restated(self) -> bool:
        """If one year is restated they all are, or the series would not compare."""
        return any(year.reaches(threshold_of(self.base)) for year in self.years.values())

    @property
    def has_changes(self) -> bool:
        return any(year.moved_t for year in self.years.values())

    def summary(self, year: int) -> pl.DataFrame | None:
        """The figures that count for comparison."""
        if year not in self.years:
            return None
        return self.years[year].stages[-1 if self.is_restated else 0].summary

    @property
    def notes(self) -> list[str]:
        lacking: dict[tuple[str, ...], list[str]] = {}
        for year in self.years.values():
            if sites := year.missing_sites:
                lacking.setdefault(sites, []).append(str(year.year))
        gaps = [
            ngettext(
                "%(years)s has no records for %(sites)s, acquired since. If they were operating "
                "then, the restated figure is too low until their records are added.",
                "%(years)s have no records for %(sites)s, acquired since. If they were operating "
                "then, the restated figures are too low until their records are added.",
                len(years),
            )
            % {"years": ", ".join(years), "sites": ", ".join(sites)}
            for sites, years in lacking.items()
        ]
        return [*gaps, *(note for year in self.years.values() for note in year.notes)]

    @property
    def missing_base(self) -> str:
        """Why there is no base year to compare with, if there is none."""
        if self.base is None:
            return gettext("No base year has been set, so there is no comparison with one.")
        if self.base.year > max(self.years):
            return gettext("The base year, %(year)s, is later than this one.") % vars(self.base)
        if self.base.year not in self.years:
            text = gettext("The base year, %(year)s, has no calculated records to compare with.")
            return text % vars(self.base)
        return ""

    def _against_base(self, year: int, sums: pl.DataFrame) -> float | None:
        """Over the same months, if the base year has them."""
        base = self.summary(self.base.year) if self.base and self.base.year < year else None
        if base is None or last_month(base) < last_month(sums):
            return None
        before = same_months(base, last_month(sums))
        return None if before is None else growth(_tonnes(sums), _tonnes(before))

    @property
    def by_scope(self) -> list[dict]:
        """Each year's figures for comparison: Scope 1, 2 and 3, and their total."""
        rows = []
        for year in self.years:
            sums = self.summary(year)
            assert sums is not None
            scopes = dict(summary.by(sums, "scope").select("scope", "co2e_t").iter_rows())
            rows.append(
                {
                    "year": year,
                    "scopes": [scopes.get(scope) for scope in (1, 2, 3)],
                    "tonnes": _tonnes(sums),
                    "last_month": last_month(sums),
                    "change": self._against_base(year, sums),
                }
            )
        return rows
