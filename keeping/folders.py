"""Storage in the data folder, where a file is whole or absent, as in a bucket."""

import os
import posixpath
import secrets

from django.core.files.base import File
from django.core.files.storage import FileSystemStorage

_REMADE = ("runs/", "digests/", "documents/")
"""Written often, checked against a hash when read, and made again from the records."""


def _flush(path: str) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class Folder(FileSystemStorage):
    def _link(self, draft: str, name: str) -> str:
        while True:
            try:
                os.link(self.path(draft), self.path(name))
                return name
            except FileExistsError:
                name = self.get_available_name(name)

    def _save(self, name: str, content: File) -> str:
        folder = posixpath.dirname(name)
        draft = posixpath.join(folder, f".{secrets.token_hex(8)}")
        try:
            super()._save(draft, content)  # type: ignore[misc]
            name = self._link(draft, name)
        finally:
            self.delete(draft)
        if not name.startswith(_REMADE):
            # The row that names it is about to be committed, and would outlive a power cut.
            _flush(self.path(name))
            _flush(self.path(folder))
        return name
