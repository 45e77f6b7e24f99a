"""Only a job's current attempt can commit.

A worker that seemed dead may only have been paused, or cut off from the cache. By the time it goes
on, its job belongs to another attempt. So each of its commits first locks the job's row and looks.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db import DEFAULT_DB_ALIAS, DatabaseError, Error, connection, connections, transaction
from django.db.models import QuerySet
from django_scopes import scopes_disabled

from jobs.models import Job

_WRITE = re.compile(r"\s*(INSERT|UPDATE|DELETE)\b", re.IGNORECASE)


class SupersededError(DatabaseError):
    """A `DatabaseError`, because Django rolls back when a commit raises one."""


@scopes_disabled()
def row_of(job: Job) -> QuerySet[Job]:
    """The job's row for as long as this attempt has it, and nothing afterwards."""
    return Job.objects.filter(pk=job.pk, attempts=job.attempts, state=Job.State.RUNNING)


def require_current(job: Job) -> None:
    rows = row_of(job)
    if not connection.get_autocommit():
        rows = rows.select_for_update(no_key=True)
    if not rows.values_list("pk"):
        raise SupersededError(f"Attempt {job.attempts} of {job} was superseded")


def _name(job: Job) -> str:
    return f"jangbu {job.pk} {job.attempts}"


def _on_postgresql(sql: str, *params: str) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(sql, params)


def disconnect(job: Job) -> None:
    """End the attempt's database session, whose locks would hold up the next attempt."""
    _on_postgresql(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = %s"
        " AND datname = current_database() AND usename = current_user AND pid <> pg_backend_pid()",
        _name(job),
    )


@contextmanager
def around(job: Job) -> Iterator[None]:
    """Guard what this thread writes meanwhile, in transactions or outside them."""
    database: Any = connections[DEFAULT_DB_ALIAS]
    commit = database.commit

    def checked_commit() -> None:
        require_current(job)
        commit()

    def checked_write(execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if not (database.get_autocommit() and _WRITE.match(sql)):
            return execute(sql, *rest)
        if database.vendor == "sqlite" and " RETURNING " in sql:
            require_current(job)  # SQLite cannot commit before the returned rows are read.
            return execute(sql, *rest)
        with transaction.atomic():
            return execute(sql, *rest)

    _on_postgresql("SELECT set_config('application_name', %s, false)", _name(job))
    database.commit = checked_commit  # Django has no hook that runs before a commit.
    try:
        with database.execute_wrapper(checked_write):
            yield
    finally:
        del database.commit
        with suppress(Error):
            _on_postgresql("RESET application_name")
