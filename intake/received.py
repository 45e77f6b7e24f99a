"""An uploaded file as it is kept: its name and hash, a copy to read, and its download."""

import hashlib
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.files.base import File
from django.http import FileResponse


def name_of(file: File) -> str:
    return unicodedata.normalize("NFC", file.name or "")[:255]


def sha256_of(file: File) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


@contextmanager
def on_disk(file: File) -> Iterator[Path]:
    """A temporary copy, since the reader takes a path."""
    with TemporaryDirectory() as folder, file.open("rb") as stored:
        path = Path(folder) / "upload"
        with path.open("wb") as copy:
            copy.writelines(stored.chunks())
        yield path


def download(file: File, name: str) -> FileResponse:
    return FileResponse(
        file.open("rb"), as_attachment=True, filename=name, content_type="application/octet-stream"
    )
