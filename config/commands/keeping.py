"""`jangbu backup` and `jangbu restore`."""

import argparse
import os
import signal
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from django.db import Error

from config import paths
from config.commands.base import start_django
from keeping import archive


def _warn(text: str) -> None:
    print(f"Warning: {text}", file=sys.stderr)


def _guarded(command: str, work: Callable[[Path], int], path: Path, outcome: str) -> int:
    """Any failure is one line. SIGTERM clears up as Ctrl-C does."""
    start_django()
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return work(path)
    except KeyboardInterrupt:
        reason = "it was interrupted"
    except OSError as error:
        reason = ": ".join(map(str, filter(None, (error.filename, error.strerror or error))))
    except Error as error:
        reason = f"the database failed: {error}"
    except archive.KeepingError as error:
        reason = str(error)
    finally:
        signal.signal(signal.SIGTERM, earlier)
    print(f"jangbu {command}: {' '.join(reason.split()).rstrip('.')}. {outcome}", file=sys.stderr)
    return 2


def _contents(manifest: Mapping[str, Any]) -> str:
    rows = sum(table["rows"] for table in manifest["tables"].values())
    files = sum(name.startswith(archive.FILES) for name in manifest["members"])
    return f"{rows:,} rows and {files:,} files"


def _save(path: Path) -> int:
    from keeping.backup import write

    manifest = write(path)
    print(f"Saved {_contents(manifest)} in {path} ({path.stat().st_size / 1e6:,.1f} MB).")
    for name, fault in manifest["lacking"].items():
        _warn(f"the stored file {name} is {fault}. An earlier backup may have it.")
    return 1 if manifest["lacking"] else 0


def _take_key(key: str) -> None:
    """As the next start will find it, because migrations encrypt with it."""
    from django.conf import settings

    settings.OLD_SECRET_KEYS = [*settings.OLD_SECRET_KEYS, key]
    if not os.environ.get("JANGBU_SECRET_KEY"):
        settings.SECRET_KEY = key


def _load(path: Path) -> int:
    from django.conf import settings

    from config.resealing import reseal
    from keeping.backup import DEMO_ACCOUNTS, SECRET_KEY, mark_of
    from keeping.restore import load

    def settle() -> None:
        reseal()
        for name, text in kept.items():
            paths.write_private(settings.DATA_DIR / name, text)

    with archive.reading(path) as saved:
        names = sorted(saved.under(archive.DATA_FOLDER).keys() & {DEMO_ACCOUNTS, SECRET_KEY})
        kept = {name: saved.text(archive.DATA_FOLDER + name) for name in names}
        if SECRET_KEY in kept:
            _take_key(kept[SECRET_KEY])
        rounded = load(saved, settle)
    print(f"Restored {_contents(saved.manifest)}, as they were at {saved.manifest['made_at']}.")
    keys = (settings.SECRET_KEY, *settings.OLD_SECRET_KEYS)
    if saved.manifest["secret_key"] not in map(mark_of, keys):
        _warn(
            "the saved installation had another JANGBU_SECRET_KEY. Its second factors and "
            "carriers' secrets work only with that key, which may go in JANGBU_OLD_SECRET_KEYS."
        )
    for name, fault in saved.manifest["lacking"].items():
        _warn(f"the stored file {name} was {fault} when the backup was made.")
    for column, count in rounded.items():
        _warn(f"this database holds fewer digits, and has rounded {count:,} of {column}.")
    return 0


def backup(call: argparse.Namespace) -> int:
    return _guarded("backup", _save, call.file, "No backup was made.")


def restore(call: argparse.Namespace) -> int:
    return _guarded("restore", _load, call.file, "Nothing was restored.")
