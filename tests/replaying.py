"""Set-up that many tests share is done once, and its rows and files are put back for the others.

Only for a step that is not itself under test, and that every caller takes with the same settings
and patches. It is really done on PostgreSQL, and once the test has written anything of its own.
"""

from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection

from tests.guards import unguarded

_RECORDINGS = {}


def _query(sql, *params):
    return connection.connection.execute(sql, params)


def _columns(table):
    return ["rowid", *(f'"{row[1]}"' for row in _query(f"PRAGMA table_info({table})"))]


def _rows(table):
    """As they are stored: a column with a plus before it is not converted."""
    return set(_query(f"SELECT +{', +'.join(_columns(table))} FROM {table}"))


def _insert(table, rows):
    columns = _columns(table)
    sql = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
    connection.connection.executemany(sql, rows)


def _moved(value, old, new):
    """A copy that refers to the new office, where it referred to the old one."""
    return deepcopy(value, {id(old): new, id(old.manager): new.manager})


@dataclass(frozen=True)
class _Recording:
    changes: dict[str, tuple[set, set]]
    """The rows that each table lost and gained."""
    sequences: set
    files: dict[Path, bytes]
    office: Any
    result: Any

    @classmethod
    def of(cls, office, step, arguments):
        before = {table: _rows(table) for table in connection.introspection.table_names()}
        result = step(office, *arguments)
        after = {table: _rows(table) for table in before}
        changed = (table for table in before if before[table] != after[table])
        root = Path(settings.MEDIA_ROOT)
        return cls(
            {t: (before[t] - after[t], after[t] - before[t]) for t in changed},
            _rows("sqlite_sequence"),
            {path.relative_to(root): path.read_bytes() for path in _files()},
            office,
            result,
        )

    def put_back(self):
        with unguarded():
            for table, (lost, gained) in self.changes.items():
                for row in lost:
                    _query(f"DELETE FROM {table} WHERE rowid = ?", row[0])
                _insert(table, gained)
        _query("DELETE FROM sqlite_sequence")
        _insert("sqlite_sequence", self.sequences)
        for path in _files():
            path.unlink()
        for name, content in self.files.items():
            path = Path(settings.MEDIA_ROOT, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def _files():
    return [path for path in Path(settings.MEDIA_ROOT).rglob("*") if path.is_file()]


class Replays:
    """The steps that have led from a new office to what the database holds."""

    def __init__(self, office):
        self.office, self.written = office, connection.connection.total_changes
        self.steps = (frozenset(_rows("sqlite_sequence")),)

    def take(self, step, arguments):
        if self.written != connection.connection.total_changes:
            return step(self.office, *arguments)
        self.steps += ((step, *arguments),)
        if recording := _RECORDINGS.get(self.steps):
            recording.put_back()
        else:
            recording = _RECORDINGS[self.steps] = _Recording.of(self.office, step, arguments)
        self.written = connection.connection.total_changes
        return _moved(recording.result, recording.office, self.office)
