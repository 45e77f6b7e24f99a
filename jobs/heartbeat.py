"""Signs of life from workers and from the jobs they are running, kept in the cache."""

import logging
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.cache import cache

from jobs.models import Job

logger = logging.getLogger(__name__)

WORKER_SILENCE_SECONDS = 10

_this_worker = uuid.uuid4().hex
_running: set[str] = set()
_stopping = threading.Event()


def worker_is_alive() -> bool:
    return bool(cache.get("worker-alive"))


def _workers() -> dict[str, tuple[int, float]]:
    """Each living worker's threads, and when it was last heard."""
    since = time.time() - min(WORKER_SILENCE_SECONDS, settings.RECOVERY_SECONDS)
    return {name: each for name, each in cache.get("workers", {}).items() if each[1] > since}


def threads() -> int:
    """How many jobs all living workers can run at once."""
    return sum(count for count, _heard in _workers().values())


def _key(job: Job) -> str:
    return f"job-alive:{job.pk}:{job.attempts}"


def job_is_alive(job: Job) -> bool:
    """A worker that was too busy to write its heartbeat still knows its own jobs."""
    return _key(job) in _running or bool(cache.get(_key(job)))


def silence_counts() -> bool:
    """Not just after the cache was emptied, when living jobs have yet to be heard again."""
    cache.add("listening-since", time.time(), None)
    return time.time() - cache.get("listening-since", time.time()) >= settings.RECOVERY_SECONDS


@contextmanager
def beating_for(job: Job) -> Iterator[None]:
    key = _key(job)
    _running.add(key)
    try:
        _write_for_jobs()
        yield
    finally:
        _running.discard(key)


def _write_for_jobs() -> None:
    # A full disk under the embedded cache must not keep a job from failing in its own words.
    try:
        cache.set_many(dict.fromkeys(_running.copy(), True), settings.RECOVERY_SECONDS)
    except OSError:
        logger.exception("The heartbeat could not be written")


def _beat(count: int) -> None:
    while not _stopping.is_set():
        try:
            _write_for_jobs()
            cache.set("worker-alive", True, WORKER_SILENCE_SECONDS)
            # If two workers write at once, one is left out until its next beat.
            cache.set("workers", _workers() | {_this_worker: (count, time.time())})
        except Exception:
            logger.exception("The heartbeat could not be written")
        _stopping.wait(min(2, settings.RECOVERY_SECONDS / 8))


def start(count: int) -> None:
    """For a worker with this many threads."""
    threading.Thread(target=_beat, args=[count], name="heartbeat", daemon=True).start()


def stop() -> None:
    _stopping.set()
    cache.delete("worker-alive")
