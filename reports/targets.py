"""A target's straight path from its base year, and each year's figure against it."""

from dataclasses import dataclass, field

import polars as pl
from django.utils.translation import gettext

from intake.sheets import fold
from ledger import dimensions
from ledger.results import Figures
from ledger.stores import STORES
from reports.comparison import growth, last_month, ratio, same_months
from reports.models import Denominator, Target
from reports.restatement import History

col = pl.col


class _Unknown(Exception):  # noqa: N818
    """A figure cannot be given. The argument says why."""


@dataclass(frozen=True)
class Point:
    year: int
    path: float
    """For a part year, the path for the same months."""
    actual: float | None = None
    change: float | None = None
    through: int | None = None
    note: str = ""

    @property
    def on_track(self) -> bool:
        return self.actual is not None and self.actual <= self.path * (1 + 1e-9)


@dataclass(frozen=True)
class Progress:
    target: Target
    unit: str = ""
    points: list[Point] = field(default_factory=list)
    """From the base year to the target year, or to the latest year if that is later."""
    why_not: str = ""

    @property
    def base(self) -> Point:
        return self.points[0]

    @property
    def aim(self) -> float:
        return -float(self.target.reduction_pct) / 100

    @property
    def goal(self) -> float:
        return self.base.path * (1 + self.aim)

    @property
    def latest(self) -> Point | None:
        return next((p for p in reversed(self.points[1:]) if p.actual is not None), None)

    @property
    def achieved(self) -> float | None:
        """The share of the reduction that has been made. It is negative after a rise."""
        change = self.latest.change if self.latest else None
        return None if change is None else change / self.aim

    @property
    def notes(self) -> list[str]:
        return [point.note for point in self.points if point.note]

    @property
    def coverage(self) -> str:
        target = self.target
        parts = [
            target.get_scopes_display(),
            target.market_based and gettext("market-based"),
            target.site,
            target.department,
            *(
                dimensions.label(n, value)
                for n in ("source", "mode")
                if (value := getattr(target, n))
            ),
        ]
        return " · ".join(str(part) for part in parts if part)


def _covered(target: Target, figures: Figures) -> pl.Expr:
    wanted = {"source": target.source, "mode": target.mode}
    if target.site:
        # A frozen year knows the site by the name that it had then.
        wanted["site"] = figures.run.sites.get(str(target.site_id), target.site.name)
    if target.department:
        wanted["department"] = target.department.name
    in_scope = col("scope").is_in([int(scope) for scope in target.scopes.split("+")])
    return pl.all_horizontal(in_scope, *(col(n) == value for n, value in wanted.items() if value))


def _measure(target: Target, year: int) -> Denominator:
    for measure in Denominator.objects.filter(year=year, value__gt=0):
        if fold(measure.name) == fold(target.measure):
            return measure
    text = gettext("“%(measure)s” has no value above zero for %(year)s to divide by.")
    raise _Unknown(text % {"measure": target.measure, "year": year})


def _figure(target: Target, year: int, rows: pl.DataFrame) -> tuple[float, str]:
    """The figure that the target is about, and its unit."""
    tonnes = "market_co2e_t" if target.market_based else "co2e_t"
    if target.kind == Target.Kind.ABSOLUTE:
        return float(rows[tonnes].sum()), "t CO2e"
    if target.kind == Target.Kind.PER_MEASURE:
        measure = _measure(target, year)
        return float(rows[tonnes].sum()) / float(measure.value), f"t CO2e/{measure.unit}"
    activity, rows = STORES[target.source].source.activity, rows.filter(col("activity") > 0)
    intensity = ratio(float(rows[tonnes].sum()), float(rows["activity"].sum()))
    if intensity is None:
        raise _Unknown(gettext("%(year)s has no activity to divide by.") % {"year": year})
    return intensity * activity.intensity_scale, activity.intensity_unit


@dataclass(frozen=True)
class _Tracker:
    target: Target
    history: History
    base_year: int

    def rows(self, year: int) -> pl.DataFrame:
        sums = self.history.summary(year)
        if sums is not None:
            sums = sums.filter(_covered(self.target, self.history.years[year].figures))
        if sums is None or not sums["records"].sum():
            text = gettext("%(year)s has no records that this target covers.")
            raise _Unknown(text % {"year": year})
        return sums

    def left(self, year: int) -> float:
        """The share of the base year's figure that the path allows."""
        elapsed = min(1.0, (year - self.base_year) / (self.target.target_year - self.base_year))
        return 1 - elapsed * float(self.target.reduction_pct) / 100

    def point(self, year: int, base: float, unit: str) -> Point:
        rows, through = self.rows(year), None
        if (month := last_month(self.history.years[year].figures.summary)) < 12:
            months = same_months(self.rows(self.base_year), through := month)
            if months is None or self.target.kind == Target.Kind.PER_MEASURE:
                text = gettext(
                    "%(year)s is not complete, and cannot be compared with a whole year."
                )
                raise _Unknown(text % {"year": year})
            base = _figure(self.target, self.base_year, months)[0]
        actual, its_unit = _figure(self.target, year, rows)
        if fold(its_unit) != fold(unit):
            text = gettext("The measure's unit in %(year)s differs from the base year's.")
            raise _Unknown(text % {"year": year})
        return Point(year, base * self.left(year), actual, growth(actual, base), through)

    def progress(self) -> Progress:
        target, latest = self.target, max(self.history.years)
        if target.target_year <= self.base_year:
            raise _Unknown(gettext("The target year must be after the base year."))
        base, unit = _figure(target, self.base_year, self.rows(self.base_year))
        if not base:
            raise _Unknown(gettext("The base year's figure is zero, so it cannot be reduced."))
        if last_month(self.history.years[self.base_year].figures.summary) < 12:
            text = gettext("The base year, %(year)s, has records for only part of the year.")
            raise _Unknown(text % {"year": self.base_year})
        points = [Point(self.base_year, base, base)]
        for year in range(self.base_year + 1, max(target.target_year, latest) + 1):
            path = base * self.left(year)
            try:
                points.append(self.point(year, base, unit) if year <= latest else Point(year, path))
            except _Unknown as unknown:
                points.append(Point(year, path, note=str(unknown)))
        return Progress(target, unit, points)


def progress(target: Target, history: History | None) -> Progress:
    base_year = target.base_year or (history and history.base and history.base.year)
    if history is None:
        return Progress(target, why_not=gettext("There are no records yet"))
    if not base_year:
        why = gettext("Neither this target nor the organisation has a base year to measure from.")
        return Progress(target, why_not=why)
    try:
        return _Tracker(target, history, base_year).progress()
    except _Unknown as unknown:
        return Progress(target, why_not=str(unknown))


def of(history: History | None) -> list[Progress]:
    targets = Target.objects.select_related("site", "department")
    return [progress(target, history) for target in targets]
