"""An organisation's export: its tables, its records, its files and its log in one ZIP."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import resources
from itertools import islice
from typing import IO

import polars as pl

from accounts import exact_csv, log
from accounts.models import AuditEntry, current_organisation
from intake import workbooks
from jobs.models import Document
from keeping import archive, files
from keeping.exporting import records, tables
from keeping.models import Export
from regional.models import Study

README = "README.txt"
_FILES = pl.Schema(dict.fromkeys(("path", "sha256", "state"), pl.String()))


def _joined(
    parts: Iterable[pl.DataFrame], write: Callable[[pl.DataFrame], bytes]
) -> Iterator[bytes]:
    for position, part in enumerate(parts):
        yield write(part).partition(b"\n")[2] if position else write(part)


def _log() -> Iterator[pl.DataFrame]:
    entries = AuditEntry.objects.filter(number__isnull=False).order_by("number").iterator()
    yield log.table([])
    while some := list(islice(entries, tables.ROWS_AT_ONCE)):
        yield log.table(some)


def _named() -> files.Named:
    """Documents and exports follow from the rest."""
    for rows in tables.owned().values():
        if rows.model not in (Document, Export):
            yield from files.named_by(rows)


def _file_list(writer: archive.Writer, lacking: dict[str, str]) -> pl.DataFrame:
    held = [name for name in writer.members if name.startswith(archive.FILES)]
    states = dict.fromkeys(held, "intact") | {archive.FILES + n: s for n, s in lacking.items()}
    rows = [(path, writer.members.get(path), state) for path, state in sorted(states.items())]
    return pl.DataFrame(rows, schema=_FILES, orient="row")


def write(file: IO[bytes], report: Callable[[float], None]) -> dict[str, str]:
    """Returns the stored files that were missing or damaged."""
    log.chained(current_organisation().pk)
    exact = partial(_joined, write=exact_csv.written)
    with archive.Writer(file) as writer, files.snapshot_with(writer, _named) as lacking:
        members = {"audit-log.csv": exact(_log())}
        for name, rows in tables.exported().items():
            members[f"tables/{name}.csv"] = exact(tables.frames(rows))
        for name, parts in records.exported(lacking):
            members[f"records/{name}.csv"] = _joined(parts, workbooks.csv)
        for done, (name, content) in enumerate(members.items()):
            report(done / len(members))
            writer.add(name, content)
        for study in Study.objects.all():
            for name in files.stored(f"{study.table_shelf.folder}/"):
                files.copy(writer, name)
        writer.add("files.csv", exact([_file_list(writer, lacking)]))
        writer.add(README, [resources.files(__package__).joinpath(README).read_bytes()])
    return lacking
