"""The database's tables as a given set of migrations leaves them, whatever today's models say."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from django.db import connection, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

Model = type[models.Model]

_TRIGGERS = {
    "sqlite": "SELECT tbl_name, 'DROP TRIGGER ' || name, sql FROM sqlite_master "
    "WHERE type = 'trigger'",
    "postgresql": """
        SELECT tgrelid::regclass::text, format('DROP TRIGGER %I ON %s', tgname, tgrelid::regclass),
            pg_get_triggerdef(oid)
        FROM pg_trigger WHERE NOT tgisinternal
    """,
}
_FOREIGN_KEYS = """
    SELECT conrelid::regclass::text,
        format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
        format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname,
            pg_get_constraintdef(oid))
    FROM pg_constraint WHERE contype = 'f'
"""
_TRIGGER_FUNCTIONS = """
    SELECT DISTINCT tgfoid::regprocedure::text FROM pg_trigger
    WHERE NOT tgisinternal AND tgrelid::regclass::text = ANY(%s)
"""


def _named(keys: Iterable[tuple[str, str]]) -> list[str]:
    return sorted(f"{app}.{name}" for app, name in keys)


def applied() -> list[str]:
    return _named(MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Collection[str]) -> list[str]:
    """Those that this version does not have."""
    known = MigrationLoader(None).disk_migrations
    squashed = (key for migration in known.values() for key in migration.replaces)
    return sorted(set(migrations) - set(_named([*known, *squashed])))


def tables(migrations: Collection[str]) -> dict[str, Model]:
    """Each table's model, by the table's name."""
    loader = MigrationLoader(None)
    nodes = [key for key in loader.graph.nodes if ".".join(key) in migrations]
    state = loader.project_state(nodes) if nodes else ProjectState()
    found = state.apps.get_models(include_auto_created=True)
    return {m._meta.db_table: m for m in found if m._meta.managed and not m._meta.proxy}


def build(migrations: Collection[str]) -> None:
    """Apply just these. No signal is sent, since its receivers expect today's tables."""
    executor = MigrationExecutor(connection)
    whole = executor.migration_plan(executor.loader.graph.leaf_nodes())
    plan = [(step, backwards) for step, backwards in whole if str(step) in migrations]
    executor.migrate(None, plan)


def drop() -> None:
    """Leave the database as it was before its first migration. Others' tables in it stay."""
    ours = {*tables(applied()), MigrationRecorder.Migration._meta.db_table}
    present = sorted(ours.intersection(connection.introspection.table_names()))
    with connection.schema_editor() as editor, connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(_TRIGGER_FUNCTIONS, [present])
            for (function,) in cursor.fetchall():
                cursor.execute(f"DROP FUNCTION {function} CASCADE")
        for table in present:
            cursor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


@contextmanager
def loading(names: Collection[str]) -> Iterator[None]:
    """One transaction in which these tables have no triggers, and links are checked at the end."""
    queries = [_TRIGGERS[connection.vendor], *[_FOREIGN_KEYS] * (connection.vendor == "postgresql")]
    with (
        connection.constraint_checks_disabled(),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        lifted = []
        for query in queries:
            cursor.execute(query)
            lifted += [(off, on) for table, off, on in cursor.fetchall() if table in names]
        for off, _ in lifted:
            cursor.execute(off)
        yield
        for _, on in lifted:
            cursor.execute(on)
        if connection.vendor == "sqlite":
            connection.check_constraints()


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query inside sees the database as the first one did, and no writer has to wait."""
    if connection.in_atomic_block:
        yield
        return
    with connection.cursor() as cursor:
        # Not `atomic`, which on SQLite takes the write lock.
        sqlite = connection.vendor == "sqlite"
        cursor.execute("BEGIN" if sqlite else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        try:
            yield
        finally:
            connection.connection.rollback()
