"""Importing: files are received, checked in the background, and saved whole or not at all."""

import hashlib
import unicodedata
import uuid
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl
from django.core.files.base import File
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts import services as accounts
from accounts.models import Membership, Permission
from intake import importer
from intake.messages import N_, Message, Refusal
from intake.models import ImportBatch
from intake.problems import ERROR, WARNING, message_of
from intake.reading import Table, read_file
from jobs import problems
from jobs import services as jobs
from jobs.models import Job

State = ImportBatch.State
LANE = "imports"
MOST_PROBLEMS_KEPT = 500


def _stored(message: Message, severity: str = ERROR, **where: Any) -> problems.Problem:
    return problems.stored(partial(message.text, gettext), severity, **where)


@problems.of_error.register
def _explained(error: Refusal) -> list[problems.Problem]:
    return [_stored(error.message)]


def visible_batches(membership: Membership) -> QuerySet[ImportBatch]:
    batches = ImportBatch.objects.select_related("user")
    return batches.filter(user=membership.user) if membership.limited else batches


@transaction.atomic
def receive(files: Iterable[File], membership: Membership, *, preview: bool) -> Job:
    """Keep the files, and start checking them; without `preview`, saving them too."""
    upload = uuid.uuid4()
    job = (check_upload if preview else save_upload).enqueue(LANE, upload=str(upload))
    for file in files:
        digest = hashlib.sha256()
        for chunk in file.chunks():
            digest.update(chunk)
        name = unicodedata.normalize("NFC", file.name or "")[:255]
        batch = ImportBatch(
            organisation=membership.organisation,
            upload=upload,
            name=name,
            sha256=digest.hexdigest(),
            user=membership.user,
            job=job,
        )
        batch.file.save(name, file)
    return job


@transaction.atomic
def confirm(upload: uuid.UUID) -> None:
    job = save_upload.enqueue(LANE, upload=str(upload))
    ImportBatch.objects.filter(upload=upload).update(job=job)


def _read(batch: ImportBatch) -> list[Table]:
    with TemporaryDirectory() as folder, batch.file.open("rb") as stored:
        path = Path(folder) / "upload"
        with path.open("wb") as copy:
            copy.writelines(stored.chunks())
        return read_file(path, importer.current().sheets(), name=batch.name)


def _conclude(
    batch: ImportBatch, state: State, found: list[problems.Problem], count: int = 1
) -> None:
    batch.state, batch.problems, batch.problem_count = state, found, count
    batch.save()


def _readable(batches: Sequence[ImportBatch]) -> list[tuple[ImportBatch, list[Table]]]:
    """The files that are new and can be read. Registers come first, since logs refer to them."""
    seen = set(ImportBatch.objects.filter(state=State.SAVED).values_list("sha256", flat=True))
    files = []
    for batch in batches:
        if batch.sha256 in seen:
            message = Message(N_("This same file has been imported already, so nothing was added."))
            _conclude(batch, State.DUPLICATE, [_stored(message, WARNING, file=batch.name)])
            continue
        try:
            files.append((batch, _read(batch)))
            seen.add(batch.sha256)
        except Refusal as refusal:
            _conclude(batch, State.REFUSED, [_stored(refusal.message, file=batch.name)])
    return sorted(files, key=lambda file: all(table.sheet.dated for table in file[1]))


def _check(
    batch: ImportBatch, tables: list[Table], earlier: list[Table], membership: Membership
) -> bool:
    checked = importer.current().check(tables, earlier, membership)
    is_error = pl.col("severity") == ERROR
    ordered = checked.problems.sort(~is_error, "worksheet", "row", maintain_order=True)
    batch.problems = [
        _stored(
            message_of(row),
            row["severity"],
            file=batch.name,
            **{name: row[name] for name in ("worksheet", "row", "column")},
        )
        for row in ordered.head(MOST_PROBLEMS_KEPT).iter_rows(named=True)
    ]
    batch.problem_count, batch.preview = ordered.height, checked.preview
    batch.rows = sum(table.records.height for table in tables)
    return ordered.filter(is_error).is_empty()


def _process(job: Job, *, save: bool) -> None:
    assert job.user is not None
    membership = accounts.admit(job.user, job.organisation.slug, Permission.EDIT)
    batches = ImportBatch.objects.filter(upload=job.params["upload"]).order_by("pk")
    job.report(0.05)
    files = _readable(list(batches.filter(state__in=(State.RECEIVED, State.READY))))
    earlier: list[Table] = []
    for done, (batch, tables) in enumerate(files):
        job.report(0.3 + 0.7 * done / len(files))
        sound = _check(batch, tables, earlier, membership)
        with transaction.atomic():
            if sound and save:
                importer.current().save(tables, batch)
            elif sound:
                earlier += tables
            batch.state = (State.SAVED if save else State.READY) if sound else State.REFUSED
            batch.save()
    job.problems = [problem for batch in batches for problem in batch.problems]
    if save and batches.filter(state=State.REFUSED).exists():
        raise problems.JobFailedError(job.problems)


@jobs.kind("import.check", _("Checking the files"))
def check_upload(job: Job) -> None:
    _process(job, save=False)


@jobs.kind("import.save", _("Importing"))
def save_upload(job: Job) -> None:
    _process(job, save=True)
