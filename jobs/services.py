"""Queueing, running and recovering jobs."""

import datetime
import logging
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from celery import current_app
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext
from django_scopes import scope, scopes_disabled

from accounts import audit, tracing
from accounts.models import Organisation
from jobs import heartbeat, problems
from jobs.models import Job

logger = logging.getLogger(__name__)

Handler = Callable[[Job], None]
MOST_ATTEMPTS = 3
LONGEST_DEBOUNCE = datetime.timedelta(seconds=15)
CLOCK_SKEW = datetime.timedelta(seconds=0.25)


@dataclass(frozen=True)
class Kind:
    """A handler may be run again after a crash, so it commits all of its work or none."""

    name: str
    title: Any
    handle: Handler

    def enqueue(self, lane: str, *, delay: float = 0, **params: Any) -> Job:
        """Queue it, or join the same job if that is still waiting. Work starts after commit."""
        due = timezone.now() + datetime.timedelta(seconds=delay)
        with transaction.atomic():
            # The lock keeps a worker from starting the job before the caller's changes commit.
            waiting = Job.objects.select_for_update().filter(state=Job.State.QUEUED, lane=lane)
            job = next((j for j in waiting.filter(kind=self.name) if j.params == params), None)
            if job is None:
                job = Job(kind=self.name, params=params, lane=lane, user=audit.actor())
            unheard_of = job._state.adding or due < job.due_at
            job.due_at = min(due, job.created_at + LONGEST_DEBOUNCE)
            job.save()
            if parent := _current.get():
                parent.follow_ups.add(job)
            if unheard_of:
                transaction.on_commit(lambda: _announce(job))
        return job


KINDS: dict[str, Kind] = {}
_current: ContextVar[Job | None] = ContextVar("job", default=None)


def kind(name: str, title: Any) -> Callable[[Handler], Kind]:
    def register(handle: Handler) -> Kind:
        KINDS[name] = Kind(name, title, handle)
        return KINDS[name]

    return register


def inside_job() -> bool:
    return _current.get() is not None


def _announce(job: Job) -> None:
    wait = (job.due_at - timezone.now()).total_seconds()
    try:
        current_app.send_task("jobs.tasks.run", [str(job.pk)], countdown=wait if wait > 0 else None)
    except Exception:
        logger.exception("Job %s could not be sent, and waits for recovery", job.pk)


@transaction.atomic
def _claim(job: Job) -> bool:
    Organisation.objects.select_for_update(no_key=True).get(pk=job.organisation_id)
    now = timezone.now()
    due = Q(state=Job.State.QUEUED, due_at__lte=now + CLOCK_SKEW)
    lane = Job.objects.filter(lane=job.lane)
    if lane.filter(Q(state=Job.State.RUNNING) | due & Q(created_at__lt=job.created_at)).exists():
        return False
    job.state, job.started_at, job.attempts = Job.State.RUNNING, now, job.attempts + 1
    claimed = lane.filter(due, pk=job.pk)
    return bool(claimed.update(state=job.state, started_at=now, attempts=job.attempts))


def _finish(job: Job, state: Job.State) -> None:
    this_attempt = Job.objects.filter(pk=job.pk, attempts=job.attempts)
    this_attempt.update(state=state, problems=job.problems, finished_at=timezone.now())
    for following in Job.objects.filter(lane=job.lane, state=Job.State.QUEUED)[:2]:
        _announce(following)


def run(job_id: Any) -> None:
    """Run the job if it is due and its lane is free. A second delivery does nothing."""
    with scopes_disabled():
        waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
        job = waiting.select_related("organisation", "user").first()
    if job is None:
        return
    if job.due_at > timezone.now() + CLOCK_SKEW:
        _announce(job)  # It was put off after its message was sent.
        return
    trace = tracing.traced(job.request_id, job=str(job.pk))
    with scope(organisation=job.organisation), audit.acting_as(job.user), trace:
        if not _claim(job):
            return
        token, state = _current.set(job), Job.State.DONE
        with heartbeat.beating_for(job.pk):
            try:
                KINDS[job.kind].handle(job)
            except Exception as error:
                job.problems, state = problems.of_error(error), Job.State.FAILED
            finally:
                _current.reset(token)
            _finish(job, state)
            logger.info("The %s job is %s", job.kind, state)


def recover() -> None:
    """Queue again the jobs whose worker died, and resend those whose message may be lost."""
    now = timezone.now()
    just_claimed = now - datetime.timedelta(seconds=heartbeat.INTERVAL_SECONDS)
    with scopes_disabled():
        running = Job.objects.filter(state=Job.State.RUNNING)
        for job in running.filter(started_at__lt=just_claimed):
            if heartbeat.job_is_alive(job.pk):
                continue
            orphan = running.filter(pk=job.pk, attempts=job.attempts)
            if job.attempts < MOST_ATTEMPTS:
                orphan.update(state=Job.State.QUEUED)
            else:
                problem = problems.stored(
                    lambda: gettext(
                        "The worker stopped three times while doing this. Nothing was changed."
                    )
                )
                orphan.update(state=Job.State.FAILED, problems=[problem], finished_at=now)
        for job in Job.objects.filter(state=Job.State.QUEUED, due_at__lte=now):
            _announce(job)


def forget_old() -> None:
    with scopes_disabled():
        Job.objects.filter(finished_at__lt=timezone.now() - datetime.timedelta(days=30)).delete()


def run_waiting(*kinds: Kind) -> None:
    """Do the current organisation's queued jobs, or those of `kinds`, here and now."""
    waiting = Job.objects.filter(state=Job.State.QUEUED)
    waiting = waiting.filter(kind__in=[each.name for each in kinds]) if kinds else waiting
    while job := waiting.first():
        Job.objects.filter(pk=job.pk).update(due_at=timezone.now())
        run(job.pk)
        if waiting.filter(pk=job.pk).exists():
            return  # Another job has its lane, and a worker will go on from here.
