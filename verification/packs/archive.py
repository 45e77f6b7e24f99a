"""The zip file: written the same way every time, and read without trusting it."""

import hashlib
import io
import json
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import IO, Any, Final, Self

import polars as pl

from accounts import exact_csv
from verification.packs import layout

MOST_EXPANSION: Final = 300
"""Packs are deflated at level 1, which cannot shrink anything by more than about 230 times."""
_CHUNK: Final = 2**20


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Writer:
    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file, "w")
        self._files: dict[str, dict[str, Any]] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._zip.close()

    def add(self, name: str, content: bytes) -> None:
        member = zipfile.ZipInfo(name)
        member.external_attr = 0o644 << 16
        self._zip.writestr(member, content, zipfile.ZIP_DEFLATED, compresslevel=1)
        self._files[name] = {"sha256": sha256(content), "size": len(content)}

    def add_parquet(self, name: str, parquet: bytes) -> None:
        """A table's Parquet file as it is, and its copy as CSV."""
        self.add(f"{name}.parquet", parquet)
        self.add(f"{name}.csv", exact_csv.written(pl.read_parquet(parquet)))

    def add_table(self, name: str, table: pl.DataFrame) -> None:
        buffer = io.BytesIO()
        table.write_parquet(buffer)
        self.add_parquet(name, buffer.getvalue())

    def add_manifest(self, manifest: Mapping[str, Any]) -> None:
        whole = {**manifest, "format": layout.FORMAT, "files": self._files}
        text = json.dumps(whole, indent=1, sort_keys=True, ensure_ascii=False)
        self.add(layout.MANIFEST, text.encode())


class UnreadableError(Exception):
    """The check cannot go on. Its arguments say why, a sentence each."""


class Reader:
    """Nothing is extracted to disk, and nothing is expanded before its size has been judged."""

    def __init__(self, archive: zipfile.ZipFile, size: int) -> None:
        self._zip = archive
        self._members = [m for m in archive.infolist() if m.file_size or not m.is_dir()]
        if faults := list(self._unsafe(size)):
            raise UnreadableError(*faults)
        if layout.MANIFEST not in archive.namelist():
            raise UnreadableError(f"{layout.MANIFEST} is missing, so this is not an audit pack.")
        content = self.read(layout.MANIFEST)
        self.sha256 = sha256(content)
        self.manifest: dict[str, Any] = json.loads(content)
        if self.manifest["format"] != layout.FORMAT:
            raise UnreadableError(
                f"The pack has format {self.manifest['format']}. Check it with a later Jangbu."
            )
        if faults := list(self._out_of_place()):
            raise UnreadableError(*faults)

    def _unsafe(self, size: int) -> Iterator[str]:
        for name, count in Counter(member.filename for member in self._members).items():
            if count > 1:
                yield f"{name} is in the archive {count} times."
        if sum(member.compress_size for member in self._members) > size:
            yield "The archive's members overlap."
        for member in self._members:
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                yield f"{member.filename} is compressed in a way that packs are not."
            elif member.file_size > max(member.compress_size * MOST_EXPANSION, _CHUNK):
                yield (
                    f"{member.filename} would expand from {member.compress_size:,} to "
                    f"{member.file_size:,} bytes, which no file of a pack does."
                )

    def _out_of_place(self) -> Iterator[str]:
        expected, listed = layout.members(self.manifest), set(self.manifest["files"])
        present = {member.filename for member in self._members} - {layout.MANIFEST}
        for name in sorted((present | listed) - expected):
            yield f"{name} does not belong in this pack."
        for name in sorted(expected - (present & listed)):
            yield f"{name} is missing."

    def read(self, name: str) -> bytes:
        try:
            with self._zip.open(name) as member:
                # By chunks: a single read would inflate all that there is, whatever size is stated.
                return b"".join(iter(lambda: member.read(_CHUNK), b""))
        except Exception as error:
            raise UnreadableError(f"{name} is damaged: {error}") from error

    def table(self, name: str) -> pl.DataFrame:
        """The Parquet copy. Each of its cells takes a byte of the CSV, which bounds its size."""
        try:
            table = pl.scan_parquet(self.read(f"{name}.parquet"))
            rows, schema = table.select(pl.len()).collect().item(), table.collect_schema()
            if any(dtype.is_nested() for dtype in schema.dtypes()):
                raise UnreadableError(f"{name}.parquet has lists in it, which no pack has.")
            if rows * len(schema) > self._zip.getinfo(f"{name}.csv").file_size:
                raise UnreadableError(f"{name}.parquet has {rows:,} rows, far more than its CSV.")
            return table.collect()
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
            raise UnreadableError(f"{name}.parquet is not a Parquet table: {error}") from error
