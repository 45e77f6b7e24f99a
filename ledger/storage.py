"""A run's files. Each is named by its SHA-256, and is checked against it whenever it is read."""

import errno
import hashlib
import io
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from accounts.hashing import canonical
from intake.messages import N_, Recalculable, Refusal

_OF_A_DRAFT = N_(
    "A stored file of {owner} is missing or damaged, so its figures are not shown. Reload; if this "
    "stays, recalculate it. If that does not help, have {path} restored from a backup."
)
_OF_WHAT_IS_KEPT = N_(
    "A stored file of {owner} is missing or damaged, so its figures are not shown. "
    "Have {path} restored from a backup."
)
_last_encoded: dict[str, tuple[pl.DataFrame, bytes]] = {}


def manifest_hash(manifest: Mapping[str, Any]) -> str:
    return hashlib.sha256(canonical(manifest).encode()).hexdigest()


def _encoded(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    # In small groups of rows, so that one line is read without decoding all the others.
    frame.write_parquet(buffer, compression="snappy", statistics=False, row_group_size=16_384)
    return buffer.getvalue()


def _as_last_time(name: str, table: pl.DataFrame) -> bytes:
    last = _last_encoded.get(name)
    if last is None or last[0].schema != table.schema or not last[0].equals(table):
        last = _last_encoded[name] = table.clone(), _encoded(table)
    return last[1]


@dataclass(frozen=True)
class Shelf:
    """A folder of frames. Runs that share a frame, such as a factor table, share its file."""

    folder: str
    owner: str
    """The year or study, as its users know it."""
    draft: Recalculable | None = None

    def path(self, sha256: str) -> str:
        return f"{self.folder}/{sha256}.parquet"

    def _stored(self, sha256: str) -> bytes | None:
        try:
            with default_storage.open(self.path(sha256), "rb") as file:
                return file.read()
        except FileNotFoundError:
            return None

    def put(self, frame: pl.DataFrame) -> str:
        return self._put(_encoded(frame))

    def put_factors(self, tables: Mapping[str, pl.DataFrame]) -> dict[str, str]:
        """They are seldom other than the last run's, and are then not encoded again."""
        return {name: self._put(_as_last_time(name, table)) for name, table in tables.items()}

    def _put(self, content: bytes) -> str:
        sha256 = hashlib.sha256(content).hexdigest()
        if (stored := self._stored(sha256)) != content:
            if stored is not None:
                default_storage.delete(self.path(sha256))
            # If another worker is writing the same file, this copy gets a name that is swept up.
            saved = default_storage.save(self.path(sha256), ContentFile(content))
            if default_storage.size(saved) != len(content):
                raise OSError(errno.EIO, os.strerror(errno.EIO), saved)
        return sha256

    def content(self, sha256: str) -> bytes:
        content = self._stored(sha256)
        if content is None or hashlib.sha256(content).hexdigest() != sha256:
            template = _OF_A_DRAFT if self.draft else _OF_WHAT_IS_KEPT
            refusal = Refusal(template, owner=self.owner, path=self.path(sha256))
            refusal.draft = self.draft
            raise refusal
        return content

    def get(self, sha256: str) -> pl.LazyFrame:
        return pl.scan_parquet(self.content(sha256))

    def keep_only(self, hashes: Collection[str]) -> None:
        for name in default_storage.listdir(self.folder)[1]:
            if name.removesuffix(".parquet") not in hashes:
                default_storage.delete(f"{self.folder}/{name}")
