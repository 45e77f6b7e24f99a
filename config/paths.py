"""Where an installation keeps its data, and where the package keeps its own files."""

import os
import secrets
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parent
# A wheel carries `templates/`, `static/` and the like inside this package; a checkout, beside it.
RESOURCES = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


def data_dir() -> Path:
    chosen = os.environ.get("JANGBU_DATA_DIR") or platformdirs.user_data_dir("jangbu", False)
    folder = Path(chosen).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def write_private(path: Path, text: str, *, replace: bool = True) -> None:
    """Write a file that only its owner can read, and that no reader sees half written."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    draft.touch(mode=0o600)
    try:
        draft.write_text(text, encoding="utf-8")
        if replace:
            draft.replace(path)
        else:
            path.hardlink_to(draft)
    except FileExistsError:
        pass  # Another process was first, and its file stands.
    finally:
        draft.unlink(missing_ok=True)


def stored_secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    if not path.exists():
        write_private(path, secrets.token_urlsafe(50), replace=False)
    return path.read_text(encoding="utf-8")
