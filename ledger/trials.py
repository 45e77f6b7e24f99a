"""A year calculated with another edition beside its own. Nothing of the year changes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import polars as pl
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from factors import editions
from factors.models import Draft, Edition
from intake import problems
from jobs import services as jobs
from jobs.models import Job
from jobs.problems import of_error
from ledger import lines, runs
from ledger.models import ReportingYear, Trial
from ledger.sources import Context
from ledger.stores import STORES, Store

_KEYS = ["source", "scope", "site"]
_NOISE_T = 1e-9


@dataclass(frozen=True)
class Movement:
    before: float = 0
    after: float = 0

    @property
    def difference(self) -> float:
        return self.after - self.before

    @property
    def ratio(self) -> float | None:
        return self.difference / self.before if self.before else None


def total(rows: Iterable[Mapping[str, Any]]) -> Movement:
    rows = list(rows)
    return Movement(sum(row["before"] for row in rows), sum(row["after"] for row in rows))


def by(rows: list[Mapping[str, Any]], dimension: str) -> dict[Any, Movement]:
    values = sorted({row[dimension] for row in rows}, key=lambda value: str(value or ""))
    return {value: total(row for row in rows if row[dimension] == value) for value in values}


def moves(trial: Trial) -> bool:
    return any(abs(row["after"] - row["before"]) > _NOISE_T for row in trial.tonnes)


def _outcome(store: Store, context: Context) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A source's tonnes by `_KEYS`, and the records that could not be calculated."""
    sums, found = [lines.SCHEMA.to_frame().select(*_KEYS[1:], "co2e_t")], []
    for inputs in store.partitions(context):
        result = store.source.run(inputs, context)
        sums.append(result.lines.group_by(_KEYS[1:]).agg(pl.col("co2e_t").sum()))
        found.append(result.problems.filter(problems.STOPS))
    stopped = problems.combine(found).select("sheet", "record").unique()
    return pl.concat(sums).with_columns(source=pl.lit(store.source.name)), stopped


def _compare(
    year: ReportingYear, candidate: editions.Edition, report: Callable[[float], None]
) -> tuple[list[dict[str, Any]], int]:
    own = runs.context_of(year)
    tables = editions.tables_of([candidate], [candidate.family])
    other = replace(own, factors={**own.factors, **tables})
    sums, lost = list[pl.DataFrame](), 0
    for number, store in enumerate(STORES.values()):
        source = store.source
        affected = any(candidate.family in each.families for each in (source, *source.reads))
        before, stopped = _outcome(store, own)
        after, stops = _outcome(store, other) if affected else (before, stopped)
        sums += [before.rename({"co2e_t": "before"}), after.rename({"co2e_t": "after"})]
        lost += stops.join(stopped, ["sheet", "record"], how="anti").height
        report((number + 1) / len(STORES))
    return pl.concat(sums, how="diagonal").group_by(_KEYS).sum().to_dicts(), lost


def _candidate(trial: Trial) -> editions.Edition:
    return (trial.edition or trial.draft).content  # type: ignore[union-attr]


@jobs.kind("trial", _("Comparing editions"))
def _try(job: Job) -> None:
    found = Trial.objects.filter(pk=job.params["trial"])
    trial = found.select_related("year", "edition", "draft__parent").first()
    if trial is None:
        return
    # The year was read before its records are, so a change made meanwhile outdates the trial.
    candidate = _candidate(trial)
    found.update(revision=trial.year.revision, sha256=candidate.sha256)
    try:
        tonnes, lost = _compare(trial.year, candidate, job.report)
    except Exception as error:
        if jobs.will_retry(job, error):
            raise
        found.update(problems=of_error(error))
    else:
        found.update(tonnes=tonnes, lost=lost)


def _of(year: ReportingYear, candidate: Edition | Draft) -> dict[str, Any]:
    return {"year": year, "draft" if isinstance(candidate, Draft) else "edition": candidate}


def latest(year: ReportingYear, candidate: Edition | Draft) -> Trial | None:
    """The trial of the candidate as it stands now, unless there is none or its worker died."""
    found = Trial.objects.filter(**_of(year, candidate), sha256=candidate.content.sha256)
    trial = found.select_related("job").last()
    abandoned = trial and not trial.finished and (trial.job is None or trial.job.finished)
    return None if abandoned else trial


@transaction.atomic
def request(year: ReportingYear, candidate: Edition | Draft) -> Trial:
    Trial.objects.filter(**_of(year, candidate)).delete()
    trial = Trial.objects.create(
        **_of(year, candidate), revision=year.revision, sha256=candidate.content.sha256
    )
    trial.job = _try.enqueue("trials", trial=trial.pk)
    trial.save(update_fields=["job"])
    return trial
