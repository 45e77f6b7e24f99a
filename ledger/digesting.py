"""Making the digests of a year's large runs, once they are current and in a job of its own."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.db.models import F, Sum
from django.utils.translation import gettext_lazy as _

from intake.messages import Refusal
from jobs import services as jobs
from jobs.models import Job
from ledger import digests, indexes, lookups
from ledger.digests import Digest
from ledger.models import ReportingYear, Run, Summary
from ledger.results import SUMMARY, Figures
from ledger.stores import STORES

LANE = "digests"
"""Not the year's, so that its next run never waits."""
LEAST_ROWS = 5000
"""A run with fewer lines and problems is read as quickly as its digests would be."""


@dataclass(frozen=True)
class Maker:
    digest_of: Callable[[Figures], Digest | None]
    names: Collection[str]
    make: Callable[[Figures], Iterable[tuple[str, bytes | pl.DataFrame]]]


def _of_run(figures: Figures) -> Iterator[tuple[str, pl.DataFrame]]:
    yield SUMMARY, figures.summary
    parts = [figures.only([number]) for number in range(len(figures.run.manifest["parts"]))]
    yield from indexes.of_problems(part.problems() for part in parts).items()
    yield from indexes.of_lines(part.lines() for part in parts).items()


MAKERS = [Maker(lambda figures: figures.digest, (SUMMARY, *indexes.NAMES), _of_run)]


def _wanted(year: ReportingYear) -> list[tuple[Maker, Figures, Digest]]:
    sums = Summary.objects.filter(run__year=year).values_list("run")
    lines = dict(sums.annotate(lines=Sum(F("records") + F("cross_checks"))))
    large = (
        figures
        for figures in (Figures(year, run) for run in Run.objects.filter(year=year).order_by("-pk"))
        if lines.get(figures.run.pk, 0) + sum(figures.problem_counts.values()) >= LEAST_ROWS
    )
    return [(m, figures, d) for figures in large for m in MAKERS if (d := m.digest_of(figures))]


def _is_whole(maker: Maker, digest: Digest) -> bool:
    return all(digest.content(name) is not None for name in maker.names)


@jobs.kind("digests", _("Preparing the year's pages"), awaited=False)
def make(job: Job) -> None:
    year = ReportingYear.objects.get(year=job.params["year"])
    lookups.keep_statistics(store.model for store in STORES.values())
    wanted = _wanted(year)
    jobs.require_current()
    digests.keep_only(year, {digest.key for *_rest, digest in wanted})
    for maker, figures, digest in wanted:
        try:
            for name, content in () if _is_whole(maker, digest) else maker.make(figures):
                digest.put(name, content)
        except Refusal:
            # A newer run takes this one's files away, and asks for its own digests.
            if Run.objects.filter(pk=figures.run.pk).exists():
                raise


def request(year: ReportingYear, **kwargs: Any) -> None:
    """After a run, and every hour for the runs whose digests are missing or damaged."""
    wanted = _wanted(year)
    if not wanted:
        digests.keep_only(year, ())
    elif not all(_is_whole(maker, digest) for maker, _figures, digest in wanted):
        make.enqueue(LANE, year=year.year)
