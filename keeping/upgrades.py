"""A copy of the embedded database, made before a migration changes it."""

import sqlite3
import sys
from contextlib import closing
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from django.utils import timezone

from keeping import schema

KEPT = 3
restoring = ContextVar("restoring", default=False)
"""While a backup is being restored, that backup is the copy."""


def _copy(target: Path) -> None:
    draft = target.with_name(".draft")
    draft.unlink(missing_ok=True)
    try:
        draft.touch(mode=0o600)
        with closing(sqlite3.connect(draft)) as copy:
            connection.connection.backup(copy)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def before_migrating(plan: Any, **kwargs: Any) -> None:
    embedded = connection.vendor == "sqlite" and not connection.is_in_memory_db()  # type: ignore[attr-defined]
    if not (plan and embedded and (applied := schema.applied())) or restoring.get():
        return
    folder, ending = settings.DATA_DIR / "before-upgrade", f"-schema-{len(applied)}.db"
    target = folder / f"{timezone.now():%Y%m%dT%H%M%SZ}{ending}"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        _copy(target)
    except (OSError, sqlite3.Error) as error:
        raise SystemExit(
            f"jangbu: the database could not be copied to {folder} ({error}), so it has not been "
            "upgraded."
        ) from error
    others = sorted(set(folder.glob("*-schema-*.db")) - {target}, reverse=True)
    # One copy a schema, or an upgrade that failed at every start would push out the last good one.
    kept = [path for path in others if not path.name.endswith(ending)][: KEPT - 1]
    for path in set(others) - set(kept):
        path.unlink()
    print(f"The database before this upgrade is kept as {target}", file=sys.stderr, flush=True)
