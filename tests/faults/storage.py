"""A disk that goes wrong half way through a file, when a flag file names the file's top folder.

`hold.runs`: the next write under runs/ waits, with its pid in `held.runs`, until that is gone.
`fail.runs`: each write runs out of space. `cut.runs`: each write stops short, and does not say so.
"""

import errno
import os
import time
from pathlib import Path

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage


class Storage(FileSystemStorage):
    def _save(self, name, content):
        folder = Path(name).parts[0]
        flags = settings.DATA_DIR.parent
        hold, held, fail, cut = (flags / f"{f}.{folder}" for f in ("hold", "held", "fail", "cut"))
        try:
            hold.rename(held)
        except FileNotFoundError:
            holding = False
        else:
            holding = True
        failing = fail.exists()
        if not (holding or failing or cut.exists()):
            return super()._save(name, content)
        whole = b"".join(content.chunks())
        name = super()._save(name, ContentFile(whole[: len(whole) // 2]))
        if failing:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), self.path(name))
        if holding:
            with Path(self.path(name)).open("ab") as file:
                held.write_text(str(os.getpid()))
                while held.exists():
                    time.sleep(0.05)
                file.write(whole[len(whole) // 2 :])
        return name
