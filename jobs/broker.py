"""The queue, whose messages only tell a worker to look for a job: Redis, or a SQLite file."""

import logging
import sqlite3
import threading
import time
from contextlib import closing
from typing import Any

from celery import current_app
from django.conf import settings

logger = logging.getLogger(__name__)

_EMBEDDED = "sqla+sqlite:///"
POLL_SECONDS = 0.1
_alarms: set[float] = set()


def announce() -> None:
    try:
        current_app.send_task("jobs.tasks.run", retry=False)
    except Exception as error:
        logger.error("The queue does not answer, so jobs wait for recovery: %s", error)


def announce_in(seconds: float) -> None:
    """Not Celery's countdown, which would leave the message with a worker that is busy by then."""
    when = time.monotonic() + seconds
    if any(earlier <= when for earlier in _alarms.copy()):
        return  # Whoever answers that one sets the next.

    def ring() -> None:
        _alarms.discard(when)
        announce()

    _alarms.add(when)
    timer = threading.Timer(seconds, ring)
    timer.daemon = True
    timer.start()


def _is_embedded() -> bool:
    return settings.CELERY_BROKER_URL.startswith(_EMBEDDED)


def prepare() -> None:
    """Create the file's tables before several processes race to, and poll it often."""
    if _is_embedded():
        connection: Any
        with current_app.connection_for_write() as connection:
            # Not a transport option, because this transport hands those on to SQLAlchemy.
            type(connection.transport).polling_interval = POLL_SECONDS
            connection.default_channel.queue_declare(current_app.conf.task_default_queue)


def forget_delivered() -> None:
    """The file only hides a delivered message, and would grow for ever."""
    if _is_embedded():
        path = settings.CELERY_BROKER_URL.removeprefix(_EMBEDDED)
        with closing(sqlite3.connect(path, timeout=30)) as broker, broker:
            broker.execute("DELETE FROM kombu_message WHERE NOT visible")
