"""Reporting years: opening them, and keeping their figures up with their data."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Department, Site
from factors import services as factors
from factors.models import OwnPrice, SupplierFactor
from intake.messages import Refusal
from jobs import services as jobs
from jobs.models import Job
from ledger import runs
from ledger.models import FROZEN, ActivityRecord, Change, Holding, Input, ReportingYear, year_of
from ledger.spans import Mark
from ledger.stores import STORES

reopened = Signal()
"""Sent with a frozen `year` that has become a draft again, inside that transaction."""
_unmarked: ContextVar[bool] = ContextVar("unmarked", default=False)


def year_or_proposal(year: int) -> ReportingYear:
    """The year, or an unsaved one with the settings that it would be opened with."""
    if stored := ReportingYear.objects.filter(year=year).select_related("current_run").first():
        return stored
    # A method that changed by itself from one year to the next would pass for a trend.
    earlier = ReportingYear.objects.filter(year__lt=year).first()
    nearest = earlier or ReportingYear.objects.last()
    options = nearest.options if nearest else {}
    return ReportingYear(year=year, options=options, editions=factors.default_pins(year))


def open_year(year: int) -> ReportingYear:
    proposal = year_or_proposal(year)
    if proposal.pk:
        return proposal
    defaults = {"options": proposal.options, "editions": proposal.editions}
    return ReportingYear.objects.get_or_create(year=year, defaults=defaults)[0]


def _pin_new_families(year: ReportingYear) -> None:
    """A family that the year has no edition of, as after an upgrade, takes its shipped default.

    An edition that was published here reaches an existing year only through its manager.
    """
    pins = factors.default_pins(year.year, shipped_only=True) | year.editions
    if pins != year.editions:
        year.editions = pins
        year.save(update_fields=["editions"])


@jobs.kind("recalculation", _("Recalculating"))
def recalculation(job: Job) -> None:
    with transaction.atomic():
        year = ReportingYear.objects.select_for_update(no_key=True).get(year=job.params["year"])
        if year.frozen:
            return
        _pin_new_families(year)
    runs.recalculate(year, job.report, reuse=not job.params.get("afresh"))


def request_recalculation(year: ReportingYear, *, delay: float = 0, afresh: bool = False) -> Job:
    """`afresh` reuses nothing of the last run, and so mends its files."""
    if year.frozen:
        raise Refusal(FROZEN, year=year.year)
    return recalculation.enqueue(year.lane, delay=delay, year=year.year, afresh=afresh)


def latest_recalculation(year: ReportingYear) -> Job | None:
    return Job.objects.filter(kind=recalculation.name, lane=year.lane).last()


def awaited_recalculation(year: ReportingYear) -> Job:
    """The job that will bring a stale year up to date, or the one that failed to."""
    job = latest_recalculation(year)
    return job if job and job.state != Job.State.DONE else request_recalculation(year)


@transaction.atomic
def mark_changed(years: Iterable[int] | None = None, only: list[Mark] | None = None) -> None:
    """These years' inputs have changed; with no argument, every year's that is not frozen.

    With `only`, partitions that hold none of these marks are known to be as they were.
    Naming a frozen year is refused, which undoes the caller's transaction.
    """
    changed = ReportingYear.objects.select_for_update(no_key=True)
    if years is None:
        changed = changed.filter(status=ReportingYear.Status.DRAFT)
    else:
        changed = changed.filter(pk__in=[open_year(year).pk for year in sorted(set(years))])
    # People edit in bursts, and one run serves the whole burst. An import has nothing to wait for.
    delay = 0 if jobs.inside_job() else settings.RECALCULATION_DELAY_SECONDS
    for year in changed.order_by("year"):
        ReportingYear.objects.filter(pk=year.pk).update(revision=F("revision") + 1)
        request_recalculation(year, delay=delay)
        if only:
            Change.objects.create(year=year, revision=year.revision + 1, marks=only)


def _marks(*states: Any) -> list[Mark] | None:
    """Where a row lay before an edit and lies after it. A deleted one has no id."""
    rows = [row for row in states if row and row.pk]
    return [mark for row in rows for store in STORES.values() for mark in store.marks(row)] or None


def _years_touched(before: SupplierFactor | None, after: SupplierFactor | None) -> list[int]:
    years = ReportingYear.objects.values_list("year", flat=True)
    return [
        y for y in years if (before and before.bearing_on(y)) != (after and after.bearing_on(y))
    ]


def before_saving_price(instance: OwnPrice, **kwargs: Any) -> None:
    stored = OwnPrice.objects.filter(pk=instance.pk)
    ReportingYear.require_open(year_of(price) for price in (instance, *stored))


@contextmanager
def registers_unmarked() -> Iterator[None]:
    """For a caller that changes many sites, vehicles and so on, and marks the years once."""
    token = _unmarked.set(True)
    try:
        yield
    finally:
        _unmarked.reset(token)


def on_change(instance: Any, stored: Any, **kwargs: Any) -> None:
    if isinstance(instance, ActivityRecord):
        years = (year for record in (instance, stored) if record for year in record.years)
        mark_changed(years, _marks(instance, stored))
    elif isinstance(instance, OwnPrice):
        months = {price.month[:4] for price in (instance, stored) if price}
        mark_changed(ReportingYear.objects.filter(year__in=months).values_list("year", flat=True))
    elif isinstance(instance, SupplierFactor):
        touched = _years_touched(stored, instance if instance.pk else None)
        ReportingYear.require_open(touched)
        mark_changed(touched)
    elif not _unmarked.get() and (
        isinstance(instance, Input | Holding)
        or (stored and isinstance(instance, Site | Department))
    ):
        mark_changed(only=_marks(instance, stored))


@transaction.atomic
def configure(year: ReportingYear, options: Mapping[str, str], editions: Mapping[str, str]) -> None:
    ReportingYear.require_open([year.year])
    year.options, year.editions = dict(options), dict(editions)
    year.save(update_fields=["options", "editions"])
    mark_changed([year.year])


def _outdated(year: ReportingYear) -> bool:
    if year.current_run is None or not year.is_current:
        return True
    versions = year.current_run.manifest["methods"].items()
    return any(STORES[name].source.version != version for name, version in versions)


def keep_current() -> None:
    """Open the new year once it begins, and recalculate any year that is behind."""
    if ReportingYear.objects.exists():
        open_year(timezone.localdate().year)
    for year in ReportingYear.objects.select_related("current_run"):
        if not year.frozen and _outdated(year):
            request_recalculation(year)
