"""Triggers by which the database itself refuses to change what has been submitted.

They are derived from the models after every migration, so that a new source's table has them too.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import connection, models, transaction
from django.db.backends.utils import truncate_name
from django.db.migrations.executor import MigrationExecutor

from intake import hiding, staging
from ledger.models import ActivityRecord, ReportingYear, Run, Summary
from regional.models import Study, StudyRun, StudyTable, StudyVersion
from verification.models import KeptDocument, Opinion, Submission

PREFIX = "jangbu_frozen_"
_MESSAGE = "A submitted year is frozen"
_YEARS = ReportingYear._meta.db_table
_ROWS = {"INSERT": ("NEW",), "UPDATE": ("OLD", "NEW"), "DELETE": ("OLD",)}


@dataclass(frozen=True)
class _Guard:
    model: type[models.Model]
    event: str
    refused: str
    """A condition on `OLD` and `NEW`; for a table that is written in bulk, on each `{row}`."""
    held: str = ""
    """The reporting years, as `y`, that a `{row}` keeps from being submitted until it commits."""

    @property
    def table(self) -> str:
        return self.model._meta.db_table

    @property
    def name(self) -> str:
        return truncate_name(f"{PREFIX}{self.table}_{self.event.lower()}", 63)


def _year_sql(field: Any) -> str:
    column = f'{{row}}."{field.column}"'
    if isinstance(field, models.IntegerField):
        return column
    if isinstance(field, models.DateField) and connection.vendor == "postgresql":
        return f"CAST(date_part('year', {column}) AS integer)"
    return f"CAST(substr({column}, 1, 4) AS integer)"


def _changed(model: type[models.Model], *, apart_from: tuple[str, ...]) -> str:
    differs = "IS DISTINCT FROM" if connection.vendor == "postgresql" else "IS NOT"
    columns = (field.column for field in model._meta.fields if field.name not in apart_from)
    return " OR ".join(f'OLD."{column}" {differs} NEW."{column}"' for column in columns)


def _guards() -> Iterator[_Guard]:
    for model in apps.get_models():
        if name := getattr(model, "year_field", None):
            ends = filter(None, (name, getattr(model, "last_day_field", "")))
            years = ", ".join(_year_sql(model._meta.get_field(end)) for end in ends)
            own = f"y.organisation_id = {{row}}.organisation_id AND y.year IN ({years})"
            frozen = f"EXISTS (SELECT 1 FROM {_YEARS} y WHERE {own} AND y.status <> 'draft')"
            yield from (_Guard(model, event, frozen, own) for event in ("INSERT", "UPDATE"))
            if issubclass(model, ActivityRecord):
                # What an import has hidden was no part of the submission, and is cleared away.
                frozen += f" AND {hiding.shown_sql(model, '{row}.id')}"
            yield _Guard(model, "DELETE", frozen, own)
    runs = Run._meta.db_table
    kept = f"EXISTS (SELECT 1 FROM {runs} r WHERE r.id = {{row}}.run_id AND r.version IS NOT NULL)"
    yield from (_Guard(Summary, event, kept) for event in _ROWS)
    yield from (_Guard(Run, event, "OLD.version IS NOT NULL") for event in ("UPDATE", "DELETE"))
    settings = _changed(ReportingYear, apart_from=("status",))
    yield _Guard(ReportingYear, "UPDATE", f"OLD.status <> 'draft' AND ({settings})")
    yield _Guard(ReportingYear, "DELETE", "OLD.status <> 'draft'")
    moving = ("status", "reopened_at", "reopened_for")
    yield _Guard(Submission, "UPDATE", _changed(Submission, apart_from=moving))
    yield _Guard(Submission, "DELETE", "1 = 1")
    for final in (Opinion, KeptDocument):
        yield from (_Guard(final, event, "1 = 1") for event in ("UPDATE", "DELETE"))
    yield from _of_studies()


def _of_studies() -> Iterator[_Guard]:
    studies = Study._meta.db_table
    frozen = f"EXISTS (SELECT 1 FROM {studies} s WHERE s.id = {{row}}.study_id AND s.frozen)"
    yield from (_Guard(StudyTable, event, frozen) for event in _ROWS)
    yield _Guard(Study, "UPDATE", f"OLD.frozen AND ({_changed(Study, apart_from=('frozen',))})")
    yield _Guard(StudyRun, "UPDATE", "1 = 1")
    yield from (_Guard(StudyVersion, event, "1 = 1") for event in ("UPDATE", "DELETE"))


def _for_sqlite(guard: _Guard) -> Iterator[str]:
    refused = " OR ".join(f"({guard.refused.format(row=row)})" for row in _ROWS[guard.event])
    yield (
        f"CREATE TRIGGER {guard.name} BEFORE {guard.event} ON {guard.table} "
        f"WHEN {refused} BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
    )


def _for_postgresql(guard: _Guard) -> Iterator[str]:
    refuse = f"RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'restrict_violation'"
    if "{row}" in guard.refused:
        # Once a statement, so that copying in a million records pays for one check.
        rows = _ROWS[guard.event]
        tables = " ".join(f"{row} TABLE AS {row}_rows" for row in rows)
        each, body = f"REFERENCING {tables} FOR EACH STATEMENT", ""
        usual = f"current_setting('{staging.LOADING}', true) IS DISTINCT FROM 'on'"
        for row in rows:
            written = f"SELECT 1 FROM {row}_rows w WHERE"
            if guard.held:
                # This waits for a submission under way, and the next query sees its outcome.
                held = f"{usual} AND EXISTS ({written} {guard.held.format(row='w')})"
                body += f"PERFORM 1 FROM {_YEARS} y WHERE {held} FOR KEY SHARE; "
            body += f"IF EXISTS ({written} {guard.refused.format(row='w')}) THEN {refuse}; END IF; "
    else:
        each, body = "FOR EACH ROW", f"IF {guard.refused} THEN {refuse}; END IF; "
    yield (
        f"CREATE FUNCTION {guard.name}() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN {body} RETURN NULL; END $$"
    )
    yield (
        f"CREATE TRIGGER {guard.name} AFTER {guard.event} ON {guard.table} {each} "
        f"EXECUTE FUNCTION {guard.name}()"
    )


def _installed() -> set[str]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT proname FROM pg_proc WHERE pg_function_is_visible(oid) AND proname LIKE %s"
            if connection.vendor == "postgresql"
            else "SELECT name FROM sqlite_master WHERE type = 'trigger' AND name LIKE %s",
            [f"{PREFIX}%"],
        )
        return {name for (name,) in cursor.fetchall()}


@transaction.atomic
def remove() -> None:
    postgresql = connection.vendor == "postgresql"
    drop = "DROP FUNCTION {}() CASCADE" if postgresql else "DROP TRIGGER {}"
    with connection.cursor() as cursor:
        for name in _installed():
            cursor.execute(drop.format(name))


@transaction.atomic
def install() -> None:
    statements = _for_postgresql if connection.vendor == "postgresql" else _for_sqlite
    installed = _installed()
    with connection.cursor() as cursor:
        for guard in _guards():
            for statement in statements(guard) if guard.name not in installed else ():
                cursor.execute(statement)


def before_migrating(plan: Any, **kwargs: Any) -> None:
    """SQLite cannot rebuild a table that a trigger names, and a migration may rewrite records."""
    if plan:
        remove()


def after_migrating(**kwargs: Any) -> None:
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        install()
