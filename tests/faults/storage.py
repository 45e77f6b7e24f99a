"""The product's storage, on a disk that goes wrong half way through a file.

A flag names the file's top folder. With `hold.runs` the next write under runs/ waits. With
`fail.runs` each runs out of space. With `cut.runs` each stops short, and does not say so.
"""

import errno
import os
from pathlib import Path

from django.core.files.base import File
from django.core.files.storage import FileSystemStorage

from keeping.folders import Folder
from tests.faults import flags


class _InHalves(File):
    def chunks(self, chunk_size=None):
        whole, folder = b"".join(self.file.chunks()), Path(self.name).parts[0]
        yield whole[: len(whole) // 2]
        flags.hold(folder)
        if flags.is_set(f"fail.{folder}"):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), self.name)
        if not flags.is_set(f"cut.{folder}"):
            yield whole[len(whole) // 2 :]


class _Disk(FileSystemStorage):
    def _save(self, name, content):
        return super()._save(name, _InHalves(content, name))


class Storage(Folder, _Disk):
    pass
