"""Storage in the data folder, where a file is whole or absent, as in a bucket."""

import os
import posixpath
import secrets

from django.core.files.base import File
from django.core.files.storage import FileSystemStorage


class Folder(FileSystemStorage):
    def _save(self, name: str, content: File) -> str:
        draft = posixpath.join(posixpath.dirname(name), f".{secrets.token_hex(8)}")
        try:
            super()._save(draft, content)  # type: ignore[misc]
            while True:
                try:
                    os.link(self.path(draft), self.path(name))
                    return name
                except FileExistsError:
                    name = self.get_available_name(name)
        finally:
            self.delete(draft)
