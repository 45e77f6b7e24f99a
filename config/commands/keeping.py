"""`jangbu backup` and `jangbu restore`."""

import argparse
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


def _keep_data_folder(saved: archive.Reader) -> None:
    from django.conf import settings

    from keeping.backup import DEMO_ACCOUNTS, SECRET_KEY, mark_of

    given = saved.under(archive.DATA_FOLDER)
    key, generated = settings.SECRET_KEY, settings.DATA_DIR / SECRET_KEY
    is_generated = generated.exists() and generated.read_text(encoding="utf-8") == key
    for name in (name for name in (DEMO_ACCOUNTS, SECRET_KEY) if name in given):
        with saved.open(archive.DATA_FOLDER + name) as member:
            paths.write_private(settings.DATA_DIR / name, member.read().decode())
    if not (is_generated and SECRET_KEY in given) and mark_of(key) != saved.manifest["secret_key"]:
        was = f"the one in {generated}" if SECRET_KEY in given else "another JANGBU_SECRET_KEY"
        _warn(
            f"the saved installation's key was {was}. Set JANGBU_SECRET_KEY to it, or its "
            "sessions, authenticator apps and carriers' secrets will not work."
        )


def _load(path: Path) -> int:
    from keeping.restore import load

    with archive.reading(path) as saved:
        shortened = load(saved, lambda: _keep_data_folder(saved))
    print(f"Restored {_contents(saved.manifest)}, as they were at {saved.manifest['made_at']}.")
    for name, fault in saved.manifest["lacking"].items():
        _warn(f"the stored file {name} was {fault} when the backup was made.")
    for column, count in shortened.items():
        _warn(f"SQLite holds 15 significant digits, and {count:,} values of {column} had more.")
    return 0


def backup(call: argparse.Namespace) -> int:
    return _guarded("backup", _save, call.file, "No backup was made.")


def restore(call: argparse.Namespace) -> int:
    return _guarded("restore", _load, call.file, "Nothing was restored.")
