"""Looking after the embedded broker, a SQLite file. With Redis, none of this does anything."""

import sqlite3
from contextlib import closing
from typing import Any

from celery import current_app
from django.conf import settings

_EMBEDDED = "sqla+sqlite:///"
POLL_SECONDS = 0.1


def _is_embedded() -> bool:
    return settings.CELERY_BROKER_URL.startswith(_EMBEDDED)


def prepare() -> None:
    """Create its tables before several processes race to, and have this process poll it often."""
    if _is_embedded():
        connection: Any
        with current_app.connection_for_write() as connection:
            # Not a transport option, because this transport hands those on to SQLAlchemy.
            type(connection.transport).polling_interval = POLL_SECONDS
            connection.default_channel.queue_declare(current_app.conf.task_default_queue)


def forget_delivered() -> None:
    """It only hides a delivered message, and would grow for ever."""
    if _is_embedded():
        path = settings.CELERY_BROKER_URL.removeprefix(_EMBEDDED)
        with closing(sqlite3.connect(path, timeout=30)) as broker, broker:
            broker.execute("DELETE FROM kombu_message WHERE NOT visible")
