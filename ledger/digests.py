"""What pages need of a large run, worked out once from its files and kept beside them.

A digest is no part of the run. Without it, or if it is damaged, a page reads the run itself.
"""

import hashlib
import io
import logging
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from ledger.models import ReportingYear
from ledger.storage import manifest_hash

logger = logging.getLogger(__name__)

FORMAT = 1
"""Raised whenever the same run would give other digests, so that the old ones are not read."""
_SEAL = hashlib.sha256().digest_size


def _folder(year: ReportingYear) -> str:
    return f"digests/{year.organisation_id}/{year.year}"


@dataclass(frozen=True)
class Digest:
    """A few named files. Each begins with the SHA-256 of its path and its content."""

    year: ReportingYear
    basis: Any
    """All that the content follows from, as JSON, such as a run's hash."""

    @cached_property
    def key(self) -> str:
        return manifest_hash({"format": FORMAT, "basis": self.basis})[:32]

    def _path(self, name: str) -> str:
        return f"{_folder(self.year)}/{self.key}.{name}"

    def _seal(self, name: str, content: bytes) -> bytes:
        seal = hashlib.sha256(self._path(name).encode())
        seal.update(content)
        return seal.digest()

    def put(self, name: str, content: bytes | pl.DataFrame) -> None:
        if isinstance(content, pl.DataFrame):
            content.write_parquet(buffer := io.BytesIO(), compression_level=1, statistics=False)
            content = buffer.getvalue()
        default_storage.delete(self._path(name))
        default_storage.save(self._path(name), ContentFile(self._seal(name, content) + content))

    def content(self, name: str) -> bytes | None:
        try:
            with default_storage.open(self._path(name), "rb") as file:
                seal, content = file.read(_SEAL), file.read()
        except FileNotFoundError:
            return None
        if seal == self._seal(name, content):
            return content
        logger.warning("The digest %s is damaged, and is not used", self._path(name))
        return None

    def get(self, name: str) -> pl.LazyFrame | None:
        content = self.content(name)
        return None if content is None else pl.scan_parquet(content)


def keep_only(year: ReportingYear, keys: Collection[str]) -> None:
    try:
        names = default_storage.listdir(_folder(year))[1]
    except FileNotFoundError:
        return
    for name in names:
        if name.partition(".")[0] not in keys:
            default_storage.delete(f"{_folder(year)}/{name}")
