"""The background work behind the steering pages."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _

from jobs import services as jobs
from jobs.models import Job
from ledger.results import Figures
from ledger.variants import Variant
from reports import recalculations, scenarios, waterfall
from reports.comparison import Comparison
from reports.models import Scenario
from reports.restatement import History, years_with_records

LANE = "steering"


def _missing(figures: Figures) -> Iterator[Variant]:
    restated = History.until(figures).years.values()
    wanted = [
        *waterfall.variants(Comparison.of(figures)),
        *(v for y in restated for v in y.variants),
    ]
    return (variant for variant in wanted if not recalculations.is_ready(variant))


def figures_of(year: int) -> Figures | None:
    return next((figures for figures in years_with_records() if figures.year.year == year), None)


@jobs.kind("comparisons", _("Making the years comparable"))
def comparisons(job: Job) -> None:
    if figures := figures_of(job.params["year"]):
        for variant in _missing(figures):
            recalculations.of(variant)


@jobs.kind("scenario", _("Calculating the scenario"))
def scenario(job: Job) -> None:
    for wanted in Scenario.objects.filter(pk=job.params["scenario"]):
        if figures := figures_of(wanted.year):
            scenarios.of(wanted, figures)


def prepare_comparisons(**kwargs: Any) -> None:
    """Once no year is behind its data, so that no report has to wait for earlier years' records."""
    years = years_with_records()
    if all(figures.year.is_current for figures in years):
        for figures in years[-2:]:
            if any(_missing(figures)):
                comparisons.enqueue(LANE, year=figures.year.year)
