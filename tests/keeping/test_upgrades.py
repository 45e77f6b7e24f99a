"""What needs a database of its own: the copy before a migration, and a snapshot among writers."""

import sqlite3
import stat
from contextlib import closing

import pytest
from django.core.management.sql import emit_pre_migrate_signal
from django.db import connection
from django.db.backends.sqlite3.base import DatabaseWrapper
from django.db.migrations import Migration
from django.db.migrations.recorder import MigrationRecorder

from keeping import schema, upgrades
from verification import guards


@pytest.fixture
def embedded(db, tmp_path, monkeypatch):
    options = {"init_command": "PRAGMA journal_mode=WAL", "transaction_mode": "IMMEDIATE"}
    own = {"NAME": tmp_path / "jangbu.db", "OPTIONS": options | {"timeout": 0}}
    database = DatabaseWrapper(connection.settings_dict | own)
    monkeypatch.setattr(upgrades, "connection", database)
    database.cursor().execute("CREATE TABLE notes AS SELECT 'before' AS note")
    yield database
    database.close()


def copies(settings):
    return sorted((settings.DATA_DIR / "before-upgrade").glob("*"))


def test_the_last_three_schemas_are_copied_before_they_are_migrated(embedded, settings):
    upgrades.before_migrating([])
    assert copies(settings) == []
    first = len(schema.applied())
    for number in range(4):
        upgrades.before_migrating(["a step"])
        MigrationRecorder(connection).record_applied("later", number)
    embedded.cursor().execute("UPDATE notes SET note = 'latest'")
    for _ in range(4):  # An upgrade that fails at every start.
        upgrades.before_migrating(["a step"])
    kept = [int(path.stem.rpartition("-")[2]) for path in copies(settings)]
    assert kept == [first + 2, first + 3, first + 4]
    assert stat.S_IMODE(copies(settings)[-1].stat().st_mode) == 0o600
    with closing(sqlite3.connect(copies(settings)[-1])) as copy:
        assert copy.execute("SELECT note FROM notes").fetchall() == [("latest",)]


def test_no_migration_starts_without_its_copy(embedded, settings):
    (settings.DATA_DIR / "before-upgrade").write_text("in the way")
    step = Migration("9999_next", "ledger")
    with pytest.raises(SystemExit, match="has not been upgraded"):
        emit_pre_migrate_signal(0, False, "default", plan=[(step, False)])
    assert guards._installed()


def test_a_snapshot_sees_no_later_commit_and_holds_up_no_writer(embedded, monkeypatch):
    writer = embedded if connection.vendor == "sqlite" else connection.copy()
    reader = writer.copy()
    monkeypatch.setattr(schema, "connection", reader)

    def count():
        with reader.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM counted")
            return cursor.fetchone()[0]

    with closing(writer), closing(reader), writer.cursor() as cursor:
        cursor.execute("CREATE TABLE counted AS SELECT 1 AS one")
        with schema.snapshot():
            seen = [count()]
            cursor.execute("INSERT INTO counted VALUES (1)")
            seen.append(count())
        seen.append(count())
        cursor.execute("DROP TABLE counted")
    assert seen == [1, 1, 2]
