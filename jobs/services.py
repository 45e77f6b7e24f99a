"""Queueing, running and recovering jobs."""

import datetime
import logging
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import Error, connection, transaction
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext
from django_scopes import scope, scopes_disabled

from accounts import audit, tracing
from jobs import broker, fence, heartbeat, problems, turns
from jobs.models import Job

logger = logging.getLogger(__name__)

Handler = Callable[[Job], None]
MOST_ATTEMPTS = 3
LONGEST_DEBOUNCE = datetime.timedelta(seconds=15)
LOCKED_SECONDS = 0.25
failed = Signal()
"""Sent with a `job` that will not be tried again, in its scope and in that transaction."""


@dataclass(frozen=True)
class Kind:
    """A handler may be run again after a crash, so it commits all of its work or none."""

    name: str
    title: Any
    handle: Handler
    awaited: bool = True
    """Whether a job that starts one is shown as unfinished until that has ended too."""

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
            if self.awaited and (parent := _current.get()):
                parent.follow_ups.add(job)
            if unheard_of:
                transaction.on_commit(broker.announce)
        return job


KINDS: dict[str, Kind] = {}
_current: ContextVar[Job | None] = ContextVar("job", default=None)


def kind(name: str, title: Any, *, awaited: bool = True) -> Callable[[Handler], Kind]:
    def register(handle: Handler) -> Kind:
        KINDS[name] = Kind(name, title, handle, awaited)
        return KINDS[name]

    return register


def inside_job() -> bool:
    return _current.get() is not None


def require_current() -> None:
    """Stop a superseded attempt before a step that is not a commit, such as deleting files."""
    if job := _current.get():
        fence.require_current(job)


def _failed(found: list[problems.Problem]) -> dict[str, Any]:
    return {"state": Job.State.FAILED, "problems": found, "finished_at": timezone.now()}


def will_retry(job: Job, error: Exception) -> bool:
    return problems.is_passing(error) and job.attempts < MOST_ATTEMPTS


def _attempt(job: Job) -> dict[str, Any]:
    """Run the handler, and say what becomes of the job's row."""
    token = _current.set(job)
    try:
        with fence.around(job):
            KINDS[job.kind].handle(job)
    except fence.SupersededError:
        return {"state": Job.State.QUEUED}  # Like any outcome of such an attempt, it is not kept.
    except Exception as error:
        if not will_retry(job, error):
            return _failed(problems.of_error(error))
        logger.warning("Attempt %s of %s failed: %r", job.attempts, job, error)
        pause = datetime.timedelta(seconds=settings.RECOVERY_SECONDS * job.attempts**2 / 6)
        return {"state": Job.State.QUEUED, "due_at": timezone.now() + pause}
    finally:
        _current.reset(token)
    return {"state": Job.State.DONE, "problems": job.problems, "finished_at": timezone.now()}


@transaction.atomic
def _record(job: Job, outcome: dict[str, Any]) -> bool:
    """False if the attempt no longer has the job."""
    kept = bool(fence.row_of(job).update(**outcome))
    if kept and outcome["state"] == Job.State.FAILED:
        with scope(organisation=job.organisation):
            failed.send(Job, job=job)
    return kept


def _finish(job: Job, outcome: dict[str, Any]) -> None:
    """If the database stays away, the job falls silent and recovery takes it up."""
    try:
        kept = _record(job, outcome)
    except Error:
        connection.close()
        kept = _record(job, outcome)
    if kept:
        logger.info("The %s job is %s", job.kind, outcome["state"])
    else:
        logger.warning("Attempt %s of %s was superseded", job.attempts, job)


def _perform(job: Job) -> None:
    trace = tracing.traced(job.request_id, job=str(job.pk))
    with heartbeat.beating_for(job), scope(organisation=job.organisation), trace:
        with audit.acting_as(job.user):
            outcome = _attempt(job)
        _finish(job, outcome)
    broker.announce()


def run(job_id: Any) -> bool:
    """Make an attempt at this job, if it is waiting and due and its lane is free."""
    with scopes_disabled():
        job = Job.objects.filter(pk=job_id).first()
    if job is None or not turns.claim(job):
        return False
    _perform(job)
    return True


def run_next() -> None:
    """What a worker does on each message. With no job's turn come, that is nothing."""
    if due := turns.next_due():
        broker.announce_in((due - timezone.now()).total_seconds())
    share = turns.share_of(heartbeat.threads())
    waiting = turns.waiting(share)
    if job := next((job for job in waiting if turns.claim(job, share)), None):
        if len(waiting) > 1:
            broker.announce()
        _perform(job)
    elif waiting:
        broker.announce_in(LOCKED_SECONDS)


def recover() -> None:
    """Queue again the jobs that have fallen silent, and make up for any lost message."""
    long_ago = timezone.now() - datetime.timedelta(seconds=settings.RECOVERY_SECONDS)
    with scopes_disabled():
        running = Job.objects.filter(state=Job.State.RUNNING, started_at__lt=long_ago)
    for job in running if heartbeat.silence_counts() else ():
        if heartbeat.job_is_alive(job):
            continue
        logger.warning("Attempt %s of %s has fallen silent", job.attempts, job)
        fence.disconnect(job)
        if job.attempts < MOST_ATTEMPTS:
            _record(job, {"state": Job.State.QUEUED})
        else:
            stopped = problems.stored(
                lambda: gettext(
                    "The worker stopped three times while doing this. Nothing was changed."
                )
            )
            _record(job, _failed([stopped]))
    broker.announce()


def forget_old() -> None:
    with scopes_disabled():
        Job.objects.filter(finished_at__lt=timezone.now() - datetime.timedelta(days=30)).delete()


def run_waiting(*kinds: Kind) -> None:
    """Do the current organisation's queued jobs, or those of `kinds`, here and now."""
    waiting = Job.objects.filter(state=Job.State.QUEUED)
    waiting = waiting.filter(kind__in=[each.name for each in kinds]) if kinds else waiting
    while job := waiting.first():
        Job.objects.filter(pk=job.pk).update(due_at=timezone.now())
        if not run(job.pk):
            return  # Another job has its lane, and a worker will go on from here.
