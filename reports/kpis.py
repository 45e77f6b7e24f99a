"""Year-on-year indicators: absolute, by each source's activity, and by the business's measures."""

from dataclasses import dataclass

import polars as pl
from django.utils.translation import gettext

from intake.sheets import fold
from ledger import summary
from ledger.stores import STORES
from reports import breakdowns
from reports.comparison import Comparison, growth, ratio
from reports.models import Denominator


@dataclass(frozen=True)
class Kpi:
    title: str
    unit: str
    now: float | None
    before: float | None
    url: str = ""

    @property
    def change(self) -> float | None:
        return growth(self.now, self.before)


def _absolute(comparison: Comparison) -> list[Kpi]:
    rows = [breakdowns.total(comparison), *breakdowns.by(comparison, "scope").rows]
    return [Kpi(row.label, "t CO2e", row.tonnes, row.before, row.url) for row in rows]


def _by_activity(comparison: Comparison) -> list[Kpi]:
    kpis = []
    for name, store in STORES.items():
        activity, intensities = store.source.activity, []
        for frame in (comparison.now, comparison.before):
            # Emissions whose activity is unknown would inflate the intensity.
            measured = (pl.col("source") == name) & (pl.col("activity") > 0)
            sums = summary.totals(
                (comparison.now.clear() if frame is None else frame).filter(measured)
            )
            intensities.append(ratio(sums["co2e_t"] * activity.intensity_scale, sums["activity"]))
        if intensities[0] is not None:
            kpis.append(
                Kpi(
                    gettext(activity.intensity_title),
                    activity.intensity_unit,
                    intensities[0],
                    intensities[1],
                )
            )
    return kpis


def _by_business(comparison: Comparison) -> list[Kpi]:
    """The measures are of the whole organisation and year, so the emissions must be too."""
    if comparison.current.sites is not None or comparison.last_month < 12:
        return []
    total = breakdowns.total(comparison)
    earlier = {
        (fold(d.name), fold(d.unit)): float(d.value)
        for d in Denominator.objects.filter(year=comparison.year - 1)
    }
    return [
        Kpi(
            gettext("Emissions ÷ %(measure)s") % {"measure": measure.name},
            f"t CO2e/{measure.unit}",
            ratio(total.tonnes, float(measure.value)),
            ratio(total.before, earlier.get((fold(measure.name), fold(measure.unit)))),
        )
        for measure in Denominator.objects.filter(year=comparison.year, value__gt=0)
    ]


def intensities(comparison: Comparison) -> list[Kpi]:
    return [*_by_activity(comparison), *_by_business(comparison)]


def notes(comparison: Comparison) -> list[str]:
    """Why an intensity by a business measure is not given."""
    year = comparison.year
    if comparison.last_month < 12:
        text = gettext("%(year)s is not complete, so it is not divided by a whole year's measures.")
        return [text % {"year": year}]
    measures = Denominator.objects.filter(year__in=(year - 1, year))
    known = {(m.year, fold(m.name), fold(m.unit)) for m in measures if m.value > 0}
    named = {(fold(m.name), fold(m.unit)): f"{m.name} ({m.unit})" for m in measures}
    text = gettext("“%(measure)s” has no value above zero for %(year)s to divide by.")
    return [
        text % {"measure": name, "year": each}
        for key, name in named.items()
        for each in ((year, year - 1) if comparison.previous else (year,))
        if (each, *key) not in known
    ]


def of(comparison: Comparison) -> list[Kpi]:
    return [*_absolute(comparison), *intensities(comparison)]
