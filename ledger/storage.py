"""A run's files. Each is named by its SHA-256, and is checked against it whenever it is read."""

import hashlib
import io
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from accounts.hashing import canonical
from intake.messages import N_, Refusal


def manifest_hash(manifest: Mapping[str, Any]) -> str:
    return hashlib.sha256(canonical(manifest).encode()).hexdigest()


@dataclass(frozen=True)
class Shelf:
    """A folder of frames. Runs that share a frame, such as a factor table, share its file."""

    folder: str

    def path(self, sha256: str) -> str:
        return f"{self.folder}/{sha256}.parquet"

    def _stored(self, sha256: str) -> bytes | None:
        try:
            with default_storage.open(self.path(sha256), "rb") as file:
                return file.read()
        except FileNotFoundError:
            return None

    def put(self, frame: pl.DataFrame) -> str:
        buffer = io.BytesIO()
        # In small groups of rows, so that one line is read without decoding all the others.
        frame.write_parquet(buffer, compression_level=1, statistics=False, row_group_size=8192)
        content = buffer.getvalue()
        sha256 = hashlib.sha256(content).hexdigest()
        if (stored := self._stored(sha256)) != content:
            if stored is not None:
                default_storage.delete(self.path(sha256))
            # If another worker is writing the same file, this copy gets a name that is swept up.
            default_storage.save(self.path(sha256), ContentFile(content))
        return sha256

    def content(self, sha256: str) -> bytes:
        content = self._stored(sha256)
        if content is None or hashlib.sha256(content).hexdigest() != sha256:
            raise Refusal(
                N_(
                    "A file of this calculation ({name}) is missing or damaged, so its figures are "
                    "not shown. Reload the page; if this stays, recalculate the year."
                ),
                name=sha256[:12],
            )
        return content

    def get(self, sha256: str) -> pl.LazyFrame:
        return pl.scan_parquet(self.content(sha256))

    def keep_only(self, hashes: Collection[str]) -> None:
        for name in default_storage.listdir(self.folder)[1]:
            if name.removesuffix(".parquet") not in hashes:
                default_storage.delete(f"{self.folder}/{name}")
