"""An uploaded file as it is kept: its name and hash, a copy to read, and its download."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.core.files.base import File
from django.http import FileResponse

from intake.messages import N_, Refusal
from jobs import files

DAMAGED = N_(
    "The stored copy of {name} is missing or damaged. Upload it again, or restore it from a backup."
)


def name_of(file: File) -> str:
    return unicodedata.normalize("NFC", file.name or "")[:255]


def intact(upload: Any) -> File:
    """The `file` of a row that has its `name` and `sha256`. Half of a CSV file is still one."""
    if upload.sha256 and not files.is_intact(upload.file.name, upload.sha256):
        raise Refusal(DAMAGED, name=upload.name)
    return upload.file


@contextmanager
def on_disk(file: File) -> Iterator[Path]:
    """A temporary copy, since the reader takes a path."""
    with TemporaryDirectory() as folder, file.open("rb") as stored:
        path = Path(folder) / "upload"
        with path.open("wb") as copy:
            copy.writelines(stored.chunks())
        yield path


def download(upload: Any) -> FileResponse:
    return FileResponse(
        intact(upload).open("rb"),
        as_attachment=True,
        filename=upload.name,
        content_type="application/octet-stream",
    )
