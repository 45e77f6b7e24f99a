"""Everything that the dashboard shows of a year, and that the disclosure repeats."""

from collections.abc import Sequence
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from accounts.models import Membership
from ledger import charts, dimensions, summary
from ledger.dimensions import lines_url
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.stores import STORES
from reports import breakdowns, kpis
from reports.comparison import Comparison

TREND_YEARS = 5


def trend_of(current: Figures, membership: Membership | None = None) -> list[Figures]:
    """The years with records, oldest first, up to this one."""
    span = (current.year.year - TREND_YEARS + 1, current.year.year - 1)
    years = ReportingYear.objects.filter(year__range=span).select_related("current_run").reverse()
    earlier = (Figures.of(year, membership) for year in years)
    return [*(figures for figures in earlier if figures and figures.summary.height), current]


def _monthly_chart(figures: Figures, width: int) -> SafeString:
    sums = summary.by(figures.summary, "source", "month").select("source", "month", "co2e_t")
    tonnes = {(source, month): value for source, month, value in sums.iter_rows()}
    yearly = any(value for (_, month), value in tonnes.items() if month is None)
    months: list[int | None] = [*range(1, 13), *([None] if yearly else [])]
    series = [
        charts.Series(
            dimensions.label("source", source),
            [tonnes.get((source, month), 0.0) for month in months],
            [lines_url(figures.year.year, source=source, month=month) for month in months],
            place,
        )
        for place, source in enumerate(STORES)
        if source in sums["source"]
    ]
    labels = [dimensions.label("month", month) for month in months]
    return charts.columns(gettext("Emissions by month"), labels, series, width=width)


def _trend_chart(years: Sequence[Figures], width: int) -> SafeString:
    tonnes = [
        dict(summary.by(f.summary, "source").select("source", "co2e_t").iter_rows()) for f in years
    ]
    series = [
        charts.Series(
            dimensions.label("source", source),
            [year.get(source, 0.0) for year in tonnes],
            [lines_url(figures.year.year, source=source) for figures in years],
            place,
        )
        for place, source in enumerate(STORES)
        if any(source in year for year in tonnes)
    ]
    labels = [str(figures.year.year) for figures in years]
    return charts.columns(gettext("Emissions by year"), labels, series, width=width)


def credits(figures: Figures) -> list[str]:
    sources = (STORES[name].source for name in figures.run.manifest["methods"])
    return [gettext(source.credit) for source in sources if source.credit]


def of(figures: Figures, membership: Membership | None = None) -> dict[str, Any]:
    comparison = Comparison.of(figures, membership)
    qualities = breakdowns.by(comparison, "data_quality")
    names = ("scope", "category", "source", "site", "department", "fuel", "month")
    return {
        "comparison": comparison,
        "total": breakdowns.total(comparison),
        "by": {name: breakdowns.by(comparison, name) for name in names},
        "qualities": qualities,
        "primary": next(
            (row for row in qualities.rows if row.sums.get("data_quality") == "primary"), None
        ),
        "bases": breakdowns.by(comparison, "data_quality", "source", "basis"),
        "gases": breakdowns.gases(comparison),
        "gap": breakdowns.method_gap(comparison),
        "credits": credits(figures),
        "kpis": kpis.of(comparison),
        "monthly_chart": _monthly_chart(figures, 680),
        "trend_chart": _trend_chart(trend_of(figures, membership), 340),
    }
