"""A stored file counts only if it has the hash that its row gives."""

import errno
import hashlib
import os

from django.core.files.base import File
from django.core.files.storage import default_storage


def sha256_of(file: File) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


def is_intact(path: str, sha256: str) -> bool:
    try:
        with default_storage.open(path, "rb") as file:
            return sha256_of(file) == sha256
    except FileNotFoundError:
        return False


def put(path: str, file: File, sha256: str) -> None:
    """Store it in place of whatever a crash has left there, and read it back."""
    if is_intact(path, sha256):
        return
    default_storage.delete(path)
    try:
        default_storage.save(path, file)
        if not is_intact(path, sha256):
            raise OSError(errno.EIO, os.strerror(errno.EIO), path)
    except OSError:
        default_storage.delete(path)
        raise
