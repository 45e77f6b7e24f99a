"""Saving the whole installation as one archive, while it runs."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import connection
from django.utils import timezone
from django.utils.crypto import salted_hmac

from keeping import archive, files, rows, schema
from keeping.archive import KeepingError

SECRET_KEY, DEMO_ACCOUNTS = "secret-key", "demo-accounts.json"


def mark_of(secret_key: str) -> str:
    """Tells whether two installations have the same key, without giving it away."""
    return salted_hmac("keeping.backup", "", secret_key, algorithm="sha256").hexdigest()[:16]


@contextmanager
def _whole_or_absent(path: Path) -> Iterator[IO[bytes]]:
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    draft.touch(mode=0o600, exist_ok=False)
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _require_place(path: Path) -> None:
    place = path.resolve()
    if not place.parent.is_dir():
        raise KeepingError(f"there is no folder {path.parent}")
    if place.is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise KeepingError(f"{path} is among the files that are to be saved")
    if place.exists() and not (place.is_file() and _may_be_replaced(place)):
        raise KeepingError(f"{path} exists, and is not an earlier backup")


def _may_be_replaced(path: Path) -> bool:
    try:
        with archive.reading(path):
            return True
    except KeepingError:
        return path.stat().st_size == 0


def _migrations() -> list[str]:
    migrations = schema.applied()
    if not migrations:
        raise KeepingError(
            f"there is no installation in the database {connection.settings_dict['NAME']}. "
            "Check JANGBU_DATA_DIR and DATABASE_URL"
        )
    if unknown := schema.unknown(migrations):
        raise KeepingError(
            f"a newer Jangbu has upgraded this database ({unknown[0]}). Use that version"
        )
    return migrations


def _add_data_folder(writer: archive.Writer) -> None:
    for name in (SECRET_KEY, DEMO_ACCOUNTS):
        if (path := settings.DATA_DIR / name).exists():
            writer.add(archive.DATA_FOLDER + name, [path.read_bytes()])


def write(path: Path) -> dict[str, Any]:
    """Returns the manifest. Its `lacking` names the files that had been lost or damaged."""
    _require_place(path)
    migrations = _migrations()
    tables = schema.tables(migrations)

    def named() -> files.Named:
        for model in tables.values():
            yield from files.named_by(model._base_manager.all())

    with _whole_or_absent(path) as file, archive.Writer(file) as writer:
        with files.snapshot_with(writer, named) as lacking:
            if schema.applied() != migrations:
                raise KeepingError("the database is being upgraded. Try again afterwards")
            described = {
                "jangbu": metadata.version("jangbu"),
                "made_at": timezone.now().isoformat(timespec="seconds"),
                "migrations": migrations,
                "secret_key": mark_of(settings.SECRET_KEY),
                "lacking": lacking,
                "tables": {
                    table: {
                        "columns": rows.columns_of(model),
                        "rows": writer.add_rows(table, rows.read(model)),
                        "last_id": rows.last_id(model),
                    }
                    for table, model in sorted(tables.items())
                },
            }
        # Some files are named by no row, such as the earlier states of a study's tables.
        for name in files.stored():
            files.copy(writer, name)
        _add_data_folder(writer)
        return writer.add_manifest(described)
