"""Signs of life from workers and from the jobs they are running, kept in the cache."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.cache import cache

logger = logging.getLogger(__name__)

INTERVAL_SECONDS = 2
WORKER_SILENCE_SECONDS = 10
JOB_SILENCE_SECONDS = 30

_running: set[str] = set()
_stopping = threading.Event()


def worker_is_alive() -> bool:
    return bool(cache.get("worker-alive"))


def job_is_alive(job_id: Any) -> bool:
    return bool(cache.get(f"job-alive:{job_id}"))


@contextmanager
def beating_for(job_id: Any) -> Iterator[None]:
    key = f"job-alive:{job_id}"
    cache.set(key, True, JOB_SILENCE_SECONDS)
    _running.add(key)
    try:
        yield
    finally:
        _running.discard(key)
        cache.delete(key)


def _beat() -> None:
    while not _stopping.is_set():
        try:
            cache.set("worker-alive", True, WORKER_SILENCE_SECONDS)
            cache.set_many(dict.fromkeys(_running.copy(), True), JOB_SILENCE_SECONDS)
        except Exception:
            logger.exception("The heartbeat could not be written")
        _stopping.wait(INTERVAL_SECONDS)


def start() -> None:
    threading.Thread(target=_beat, name="heartbeat", daemon=True).start()


def stop() -> None:
    _stopping.set()
    cache.delete("worker-alive")
