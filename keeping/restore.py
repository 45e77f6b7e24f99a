"""Loading a backup into an empty installation: all of it, or nothing."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.core.files.base import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DataError, Error, connection

from accounts.models import Organisation, User
from intake import hiding
from jobs.files import sha256_of
from jobs.models import Job
from keeping import archive, rows, schema, upgrades
from keeping.archive import KeepingError, Reader
from keeping.schema import Model


def _tables_of(backup: Reader) -> dict[str, Model]:
    tables, held = schema.tables(backup.manifest["migrations"]), backup.manifest["tables"]
    for table in sorted({*tables, *held}):
        saved = table in held and archive.table_member(table) in backup.manifest["members"]
        expected = sorted(rows.columns_of(tables[table])) if table in tables else None
        if not saved or sorted(held[table]["columns"]) != expected:
            raise backup.damaged(f"the table {table} is not as its migrations make it")
    return tables


def _require_empty() -> None:
    present = connection.introspection.table_names()
    for model in (User, Organisation):
        if model._meta.db_table in present and model._base_manager.exists():
            raise KeepingError(
                f"the database {connection.settings_dict['NAME']} is not empty: it has users or "
                "organisations. Point JANGBU_DATA_DIR or DATABASE_URL at a new installation"
            )


def _files_to_add(backup: Reader) -> list[str]:
    """An installation that moves to another database may stay with its folder or bucket."""
    absent = []
    for name, sha256 in backup.under(archive.FILES).items():
        try:
            with default_storage.open(name, "rb") as file:
                if sha256_of(file) != sha256:
                    raise KeepingError(
                        f"the storage is not empty: it has another file called {name}. Restore "
                        "into an empty data folder or bucket"
                    )
        except FileNotFoundError:
            absent.append(name)
    return absent


def _noting_rounded(
    given: Iterable[rows.Row], model: Model, rounded: Counter[str]
) -> Iterator[rows.Row]:
    fields = enumerate(rows.fields_of(model))
    decimals = [(n, field) for n, field in fields if rows.kind_of(field) == "DecimalField"]
    fits = rows.FITS[connection.vendor]
    for row in given:
        for position, field in decimals:
            if row[position] and not fits(row[position], field):
                rounded[f"{model._meta.db_table}.{field.column}"] += 1
        yield row


def _load(backup: Reader, tables: Mapping[str, Model], rounded: Counter[str]) -> None:
    with schema.loading(tables):
        _require_empty()
        for table, model in tables.items():
            held, given = (
                backup.manifest["tables"][table],
                backup.rows(table, rows.columns_of(model)),
            )
            try:
                rows.replace(model, _noting_rounded(given, model, rounded))
            except DataError as error:
                raise KeepingError(f"this database refuses a value of {table}: {error}") from error
            if (count := model._base_manager.count()) != held["rows"]:
                raise backup.damaged(f"{table} has {count:,} rows in place of {held['rows']:,}")
            if held["last_id"] is not None:
                rows.continue_after(model, held["last_id"])
        hiding.delete_all(tables.values())
        if jobs := tables.get(Job._meta.db_table):
            jobs._base_manager.filter(state=Job.State.RUNNING).update(state=Job.State.QUEUED)


def _migrate() -> None:
    ContentType.objects.clear_cache()
    call_command("migrate", interactive=False, verbosity=0)


def _quietly(undo: ExitStack, step: Callable[..., None], *arguments: Any) -> None:
    """The error to report is the first one, and not one in clearing up after it."""

    def attempt() -> None:
        with suppress(OSError, Error):
            step(*arguments)

    undo.callback(attempt)


def load(backup: Reader, last_step: Callable[[], None]) -> Counter[str]:
    """Returns how many numbers of each column have more digits than this database holds."""
    migrations = backup.manifest["migrations"]
    if unknown := schema.unknown(migrations):
        raise backup.too_new(f"it has the migration {unknown[0]}")
    _require_empty()
    backup.check()
    tables = _tables_of(backup)
    absent, before, rounded = _files_to_add(backup), schema.applied(), Counter[str]()
    with ExitStack() as context, ExitStack() as undo:
        context.callback(upgrades.restoring.reset, upgrades.restoring.set(True))
        if before != migrations:
            if before:
                _quietly(undo, _migrate)
            schema.drop()
            _quietly(undo, schema.drop)
            schema.build(migrations)
        # Files go first: until the rows are committed, the installation is still an empty one.
        for name in absent:
            _quietly(undo, default_storage.delete, name)
            with backup.open(archive.FILES + name) as member:
                default_storage.save(name, File(member))
        _load(backup, tables, rounded)
        if before == migrations:
            _quietly(undo, _migrate)
            _quietly(undo, schema.drop)
        _migrate()
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute(f"ANALYZE {', '.join(schema.tables(schema.applied()))}")
        last_step()
        undo.pop_all()
    return rounded
