"""The backup's file: a ZIP of tables and stored files, with a manifest of their SHA-256s.

Every later version reads every earlier format, so a change to it needs a new `FORMAT`.
"""

import hashlib
import json
import time
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

from django.core.files.base import File

from jobs.files import sha256_of

FORMAT = 1
MANIFEST = "manifest.json"
TABLES, FILES, DATA_FOLDER = "tables/", "files/", "data-folder/"
_KEYS = {"jangbu", "made_at", "migrations", "tables", "members", "lacking", "secret_key"}
_CHUNK = 1024**2
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, ValueError)


class KeepingError(Exception):
    """Why a backup or a restore cannot be done, as one line for whoever runs the installation."""


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    return iter(partial(file.read, _CHUNK), b"")


def table_member(table: str) -> str:
    return f"{TABLES}{table}.jsonl"


class Writer:
    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file, "w")
        self.members: dict[str, str] = {}
        """Each one's SHA-256."""

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, *error: object) -> None:
        self._zip.close()

    def add(self, name: str, content: Iterable[bytes]) -> None:
        entry, digest = zipfile.ZipInfo(name, time.localtime()[:6]), hashlib.sha256()
        entry.compress_type = zipfile.ZIP_DEFLATED
        with self._zip.open(entry, "w", force_zip64=True) as member:
            for chunk in content:
                digest.update(chunk)
                member.write(chunk)
        self.members[name] = digest.hexdigest()

    def add_rows(self, table: str, rows: Iterable[list[Any]]) -> int:
        encode, count = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode, 0

        def lines() -> Iterator[bytes]:
            nonlocal count
            some = bytearray()
            for row in rows:
                count += 1
                some += f"{encode(row)}\n".encode()
                if len(some) > _CHUNK:
                    yield bytes(some)
                    some.clear()
            yield bytes(some)

        self.add(table_member(table), lines())
        return count

    def add_manifest(self, described: dict[str, Any]) -> dict[str, Any]:
        manifest = {"format": FORMAT, **described, "members": dict(self.members)}
        self.add(MANIFEST, [json.dumps(manifest, ensure_ascii=False, indent=1).encode()])
        return manifest


def _stays_inside(name: str) -> bool:
    return not ({"", ".", ".."} & set(name.split("/")) or {"\\", ":", "\0"} & set(name))


class Reader:
    def __init__(self, path: Path, opened: zipfile.ZipFile) -> None:
        self._path, self._zip = path, opened
        if MANIFEST not in opened.namelist():
            raise self._foreign()
        with self._reading(MANIFEST):
            self.manifest: dict[str, Any] = json.loads(opened.read(MANIFEST))
        found = self.manifest.get("format") if isinstance(self.manifest, dict) else None
        if isinstance(found, int) and found > FORMAT:
            raise self.too_new(f"its format is {found}")
        if found != FORMAT or _KEYS - self.manifest.keys():
            raise self._foreign()

    def _foreign(self) -> KeepingError:
        return KeepingError(f"{self._path} is not a backup that `jangbu backup` made")

    def too_new(self, sign: str) -> KeepingError:
        return KeepingError(
            f"{self._path} was made by a newer Jangbu (version {self.manifest.get('jangbu')}; "
            f"{sign}). Upgrade this installation first"
        )

    def damaged(self, how: str) -> KeepingError:
        return KeepingError(f"{self._path} is damaged: {how}")

    @contextmanager
    def _reading(self, name: str) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise self.damaged(f"{name} cannot be read ({error})") from error

    def check(self) -> None:
        members, present = self.manifest["members"], set(self._zip.namelist())
        for name in sorted(present.union(members) - {MANIFEST}):
            if not _stays_inside(name):
                raise self.damaged(f"the name {name!r} leads out of its folder")
            if name not in members:
                raise self.damaged(f"{name} is not in its manifest")
            if name not in present:
                raise self.damaged(f"{name} is missing")
            with self._reading(name), self.open(name) as member:
                if sha256_of(File(member)) != members[name]:
                    raise self.damaged(f"{name} does not match its SHA-256")

    def open(self, name: str) -> IO[bytes]:
        return self._zip.open(name)

    def text(self, name: str) -> str:
        with self._reading(name):
            return self._zip.read(name).decode()

    def under(self, folder: str) -> dict[str, str]:
        """The SHA-256 of each member of a folder, by its name there."""
        members = self.manifest["members"].items()
        return {n.removeprefix(folder): sha256 for n, sha256 in members if n.startswith(folder)}

    def rows(self, table: str, columns: list[str]) -> Iterator[list[Any]]:
        stored = self.manifest["tables"][table]["columns"]
        order = None if stored == columns else [stored.index(column) for column in columns]
        with self._reading(table_member(table)), self.open(table_member(table)) as member:
            while lines := member.readlines(_CHUNK):
                for row in json.loads(b"[%b]" % b",".join(lines)):
                    yield [row[position] for position in order] if order else row


@contextmanager
def reading(path: Path) -> Iterator[Reader]:
    try:
        opened = zipfile.ZipFile(path)
    except _DAMAGE as error:
        raise KeepingError(f"{path} is cut short, or is not a backup") from error
    with opened:
        yield Reader(path, opened)
