"""Which stored files the database names, and copying them while a server replaces some."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.core.files.storage import default_storage
from django.db import models

from jobs.files import sha256_of
from keeping import archive, schema
from keeping.schema import Model
from ledger import runs
from ledger.models import ReportingYear, Run
from ledger.storage import Shelf
from regional import runs as study_runs
from regional.models import Study, StudyRun, StudyTable
from verification.models import Evidence, KeptDocument

Named = Iterable[tuple[str, str | None]]
"""Files by their names in storage, each with its SHA-256 if that is known."""
MOST_ROUNDS = 20
PAUSE_SECONDS = 1


def _shelved(shelf: Shelf, hashes: Iterable[str]) -> Named:
    return ((shelf.path(sha256), sha256) for sha256 in hashes)


def _of_runs(rows: Any) -> Named:
    for owner, year, manifest in rows.values_list("organisation", "year__year", "manifest"):
        shelf = ReportingYear(organisation_id=owner, year=year).shelf
        yield from _shelved(shelf, runs.files_of(Run(manifest=manifest)))


def _of_study_runs(rows: Any) -> Named:
    for owner, pk, manifest in rows.values_list("organisation", "study", "manifest"):
        study = Study(organisation_id=owner, pk=pk)
        yield from _shelved(study.run_shelf, study_runs.files_of(StudyRun(manifest=manifest)))
        yield from _shelved(study.table_shelf, manifest["inputs"].values())


def _of_study_tables(rows: Any) -> Named:
    for owner, pk, sha256 in rows.values_list("organisation", "study", "sha256"):
        yield from _shelved(Study(organisation_id=owner, pk=pk).table_shelf, [sha256])


def _by_hash(model: type[Evidence | KeptDocument]) -> Callable[[Any], Named]:
    return lambda rows: (
        (model(organisation_id=owner, sha256=sha256).path, sha256)
        for owner, sha256 in rows.values_list("organisation", "sha256")
    )


_WITHOUT_FILE_FIELD: Mapping[str, Callable[[Any], Named]] = {
    Run._meta.label: _of_runs,
    StudyRun._meta.label: _of_study_runs,
    StudyTable._meta.label: _of_study_tables,
    Evidence._meta.label: _by_hash(Evidence),
    KeptDocument._meta.label: _by_hash(KeptDocument),
}


def named_by(rows: models.QuerySet) -> Named:
    """The rows may be of an earlier version's model, so only their columns are read."""
    model: Model = rows.model
    if model._meta.label in _WITHOUT_FILE_FIELD:
        yield from _WITHOUT_FILE_FIELD[model._meta.label](rows)
    fields = {field.name: field for field in model._meta.fields}
    for name in (name for name, field in fields.items() if isinstance(field, models.FileField)):
        hashed = ["sha256"] if name == "file" and "sha256" in fields else []
        for path, *sha256 in rows.order_by().values_list(name, *hashed):
            if path:
                yield path, "".join(sha256) or None


def stored(folder: str = "") -> Iterator[str]:
    """Every file under a folder of the storage, except for probes and drafts."""
    try:
        folders, names = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in sorted(names) if not name.startswith("."))
    for inner in sorted(folders):
        yield from stored(f"{folder}{inner}/")


def copy(writer: archive.Writer, name: str, sha256: str | None = None) -> str | None:
    """Add a file, once. If it cannot be added, say whether it is missing or damaged."""
    if archive.FILES + name in writer.members:
        return None
    try:
        file = default_storage.open(name, "rb")
    except FileNotFoundError:
        return "missing"
    with file:
        if sha256 and sha256_of(file) != sha256:
            return "damaged"
        file.seek(0)
        writer.add(archive.FILES + name, archive.chunks(file))
    return None


@contextmanager
def snapshot_with(writer: archive.Writer, named: Callable[[], Named]) -> Iterator[dict[str, str]]:
    """A snapshot whose files are in the archive already. It gives those that were lost before.

    A file can be superseded and deleted between the snapshot and its copy. A new snapshot then
    names its successor, and only that is left to copy. One that is still named is lost.
    """
    earlier: dict[str, str] = {}
    for _ in range(MOST_ROUNDS):
        with schema.snapshot():
            outcomes = {name: copy(writer, name, sha256) for name, sha256 in dict(named()).items()}
            lacking = {name: fault for name, fault in outcomes.items() if fault}
            if lacking.keys() <= earlier.keys():
                for name in lacking:
                    copy(writer, name)  # What is left of a damaged file may be of use.
                yield lacking
                return
        earlier = lacking
        time.sleep(PAUSE_SECONDS)
    raise TimeoutError("stored files were replaced faster than they could be copied")
