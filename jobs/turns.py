"""Whose turn it is: a lane runs in order, and organisations share the workers' threads."""

import datetime
from collections import Counter

from django.db import transaction
from django.db.models import Max, Q, QuerySet
from django.utils import timezone
from django_scopes import scopes_disabled

from accounts.models import Organisation
from jobs.models import Job

CLOCK_SKEW = datetime.timedelta(seconds=0.25)
_RUNNING = Q(state=Job.State.RUNNING)
_QUEUED = Q(state=Job.State.QUEUED)


def _due() -> Q:
    return _QUEUED & Q(due_at__lte=timezone.now() + CLOCK_SKEW)


def _in_line() -> Q:
    """A job that was put off may be overtaken, unless it is waiting to be tried again."""
    return _due() | _QUEUED & Q(attempts__gt=0)


@scopes_disabled()
def share_of(threads: int) -> int | None:
    """The most jobs that one organisation may run at once: a thread is kept for the others."""
    return threads - 1 if threads > 2 and Organisation.objects.count() > 1 else None


@scopes_disabled()
def waiting(share: int | None) -> list[Job]:
    """The jobs that could start now. The organisation that has been served least comes first."""
    busy = set(Job.objects.filter(_RUNNING).values_list("organisation", "lane"))
    running = Counter(organisation for organisation, _lane in busy)
    first: dict[tuple[int, str], Job] = {}
    for job in Job.objects.filter(_in_line()):
        first.setdefault((job.organisation_id, job.lane), job)
    now = timezone.now()
    free = [
        job
        for lane, job in first.items()
        if lane not in busy
        and job.due_at <= now + CLOCK_SKEW
        and not _full(running[lane[0]], share)
    ]
    if len(organisations := {job.organisation_id for job in free}) < 2:
        return free
    started = Job.objects.filter(organisation__in=organisations, started_at__isnull=False)
    last = dict(started.values_list("organisation").annotate(Max("started_at")))
    never = datetime.datetime.min.replace(tzinfo=datetime.UTC)
    return sorted(
        free, key=lambda j: (running[j.organisation_id], last.get(j.organisation_id, never))
    )


def _full(running: int, share: int | None) -> bool:
    return share is not None and running >= share


@scopes_disabled()
def next_due() -> datetime.datetime | None:
    """When the first of the jobs that were put off may start."""
    later = Job.objects.filter(_QUEUED, due_at__gt=timezone.now()).order_by("due_at")
    return later.values_list("due_at", flat=True).first()


def _locked(rows: QuerySet) -> bool:
    """A worker never waits here: the row may be held by another job's long transaction."""
    return bool(rows.select_for_update(no_key=True, skip_locked=True).values_list("pk"))


@scopes_disabled()
@transaction.atomic
def claim(job: Job, share: int | None = None) -> bool:
    """Begin the job's next attempt, unless it is not its turn or another worker was first."""
    own = Job.objects.filter(organisation=job.organisation_id)
    unchanged = own.filter(_due(), pk=job.pk, attempts=job.attempts)
    if not (_locked(Organisation.objects.filter(pk=job.organisation_id)) and _locked(unchanged)):
        return False
    ahead = own.filter(_RUNNING | _in_line() & Q(created_at__lt=job.created_at), lane=job.lane)
    if ahead.exists() or _full(own.filter(_RUNNING).count(), share):
        return False
    job.state, job.started_at, job.attempts = Job.State.RUNNING, timezone.now(), job.attempts + 1
    unchanged.update(state=job.state, started_at=job.started_at, attempts=job.attempts)
    return True
