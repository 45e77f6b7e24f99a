"""Importing: files are received, checked in the background, and saved whole or not at all."""

import uuid
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import polars as pl
from django.core.files.base import File
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import receiver
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_scopes import scope, scopes_disabled

from accounts.models import Membership
from accounts.models.base import OvertakenError
from intake import copies, importer, mappings, received
from intake.importer import Checked
from intake.messages import N_, Message, Refusal
from intake.models import ImportBatch, Stage
from intake.overlap import CORRECT
from intake.problems import ERROR, WARNING, message_of
from intake.reading import Mapping, Progress, Table, survey
from jobs import askers, problems
from jobs import services as jobs
from jobs.files import sha256_of
from jobs.models import Job

State = ImportBatch.State
LANE = "imports"
MOST_PROBLEMS_KEPT = 500
OPEN = (State.RECEIVED, State.READY, State.REFUSED)


def stored_problem(message: Message, severity: str = ERROR, **where: Any) -> problems.Problem:
    return problems.stored(partial(message.text, gettext), severity, **where)


@problems.of_error.register
def _explained(error: Refusal) -> list[problems.Problem]:
    return [stored_problem(error.message)]


@receiver(jobs.failed)
def _give_up(job: Job, **kwargs: Any) -> None:
    """Files that a failed job did not get to must not go on saying that they are being checked."""
    for batch in ImportBatch.objects.filter(job=job, state=State.RECEIVED):
        batch.state = State.REFUSED
        batch.save(update_fields=["state"])


def visible_batches(membership: Membership) -> QuerySet[ImportBatch]:
    batches = ImportBatch.objects.select_related("user")
    return batches.filter(user=membership.user) if membership.limited else batches


@transaction.atomic
def receive(
    files: Iterable[File],
    membership: Membership,
    *,
    preview: bool,
    given: Sequence[Mapping] = (),
    overlap: str = CORRECT,
) -> Job:
    """Keep the files, and start checking them; without `preview`, saving them too."""
    upload = uuid.uuid4()
    job = (check_upload if preview else save_upload).enqueue(LANE, upload=str(upload))
    for file in files:
        batch = ImportBatch(
            organisation=membership.organisation,
            upload=upload,
            name=received.name_of(file),
            sha256=sha256_of(file),
            user=membership.user,
            job=job,
            mappings=[mapping.to_dict() for mapping in given],
            overlap=overlap,
        )
        batch.file.save(batch.name, file)
    return job


def _start(kind: jobs.Kind, upload: uuid.UUID, **params: Any) -> None:
    job = kind.enqueue(LANE, upload=str(upload), **params)
    ImportBatch.objects.filter(upload=upload).update(job=job)


@transaction.atomic
def confirm(upload: uuid.UUID) -> None:
    _start(save_upload, upload)


@transaction.atomic
def revise(batch: ImportBatch, mapping: Mapping | None = None, overlap: str = "") -> None:
    """Take the user's answers for one of a file's tables, and check the upload again."""
    batch = ImportBatch.objects.select_for_update(no_key=True).get(pk=batch.pk)
    if batch.state not in OPEN:
        raise Refusal(N_("This file can no longer be changed. Upload it again."))
    if batch.job and not batch.job.finished:
        raise Refusal(N_("This file is being checked or imported. Try again when that is done."))
    if mapping:
        others = [each for each in batch.mappings if each.get("table") != mapping.table]
        batch.mappings = [*others, mapping.to_dict()]
    batch.state, batch.overlap = State.RECEIVED, overlap or batch.overlap
    batch.save()
    _start(check_upload, batch.upload)


def _read(batch: ImportBatch, membership: Membership, progress: Progress) -> list[Table]:
    with received.on_disk(received.intact(batch)) as path:
        found = survey(
            path,
            importer.current().sheets(),
            name=batch.name,
            mappings=mappings.for_batch(batch, membership),
            progress=progress,
        )
    batch.outlines = mappings.outlines(found)
    if not batch.cells:
        copies.put(batch.cells, copies.cells_of(found.grids))
    tables = found.tables_or_refusal()
    for index, table in enumerate(tables):
        for message in mappings.remembered_constants(table):
            tables[index] = tables[index].with_problem(WARNING, message)
    return tables


def _conclude(batch: ImportBatch, state: State, found: list[problems.Problem]) -> None:
    batch.state, batch.problems, batch.problem_count = state, found, len(found)
    copies.discard(batch.bad_rows)
    batch.save()


def _within(progress: Progress, start: float, end: float) -> Progress:
    return lambda done: progress(start + (end - start) * done)


def _readable(
    batches: Sequence[ImportBatch], membership: Membership, progress: Progress
) -> list[tuple[ImportBatch, list[Table]]]:
    """The files that are new and can be read. Registers come first, since logs refer to them."""
    seen = set(ImportBatch.objects.filter(state=State.SAVED).values_list("sha256", flat=True))
    files = []
    for done, batch in enumerate(batches):
        if batch.sha256 in seen:
            message = Message(N_("This same file has been imported already, so nothing was added."))
            _conclude(batch, State.DUPLICATE, [stored_problem(message, WARNING, file=batch.name)])
            continue
        try:
            share = _within(progress, done / len(batches), (done + 1) / len(batches))
            files.append((batch, _read(batch, membership, share)))
            seen.add(batch.sha256)
        except Refusal as refusal:
            _conclude(batch, State.REFUSED, [stored_problem(refusal.message, file=batch.name)])
    return sorted(files, key=lambda file: all(table.sheet.dated for table in file[1]))


def _count_bad_rows(batch: ImportBatch, errors: pl.DataFrame) -> None:
    """A row belongs to the last table of its worksheet that starts above it."""
    rest = errors.drop_nulls("row")
    parts = [rest.clear().with_columns(table=pl.lit(""))]
    for outline in sorted(batch.outlines, key=lambda each: -each["header_row"]):
        own = (pl.col("worksheet") == outline["worksheet"]) & (
            pl.col("row") > outline["header_row"]
        )
        parts.append(rest.filter(own).with_columns(table=pl.lit(outline["key"])))
        outline["bad_rows"], rest = parts[-1]["row"].n_unique(), rest.filter(~own)
    copies.discard(batch.bad_rows)
    if (bad_rows := pl.concat(parts)).height:
        copies.put(batch.bad_rows, bad_rows)


def _record(batch: ImportBatch, tables: list[Table], checked: Checked) -> bool:
    """Keep what the check found, and say whether the file is sound."""
    is_error = pl.col("severity") == ERROR
    ordered = checked.problems.sort(~is_error, "worksheet", "row", maintain_order=True)
    batch.problems = [
        stored_problem(
            message_of(row),
            row["severity"],
            file=batch.name,
            **{name: row[name] for name in ("worksheet", "row", "column")},
        )
        for row in ordered.head(MOST_PROBLEMS_KEPT).iter_rows(named=True)
    ]
    batch.problem_count, batch.preview = ordered.height, checked.preview
    batch.rows = sum(table.records.height for table in tables)
    _count_bad_rows(batch, errors := ordered.filter(is_error))
    return errors.is_empty()


def _move_on(batch: ImportBatch, state: State) -> None:
    """Inside the transaction that earns the state, which another attempt may have been first to."""
    if ImportBatch.objects.select_for_update(no_key=True).get(pk=batch.pk).state != batch.state:
        raise OvertakenError
    batch.state = state
    batch.save()


def _save(
    batch: ImportBatch,
    tables: list[Table],
    checked: Checked,
    membership: Membership,
    progress: Progress,
) -> None:
    def conclude() -> None:
        mappings.remember(batch, tables, membership)
        _move_on(batch, State.SAVED)

    try:
        checked.save(batch, progress, conclude)
    except Refusal as refusal:
        jobs.require_current()
        batch.replaced.delete(save=False)
        batch.refresh_from_db(fields=["state", "effects"])
        _conclude(batch, State.REFUSED, [stored_problem(refusal.message, file=batch.name)])


def _process(job: Job, states: Sequence[State], *, save: bool) -> None:
    importer.current().clear()
    membership = askers.admit(job)
    batches = ImportBatch.objects.filter(upload=job.params["upload"]).order_by("pk")
    job.report(0.02)
    files = _readable(
        list(batches.filter(state__in=states)), membership, _within(job.report, 0.02, 0.2)
    )
    earlier: list[Table] = []
    for done, (batch, tables) in enumerate(files):
        share = _within(
            job.report, 0.2 + 0.8 * done / len(files), 0.2 + 0.8 * (done + 1) / len(files)
        )
        middle = 0.35 if save else 1
        checked = importer.current().check(
            tables, earlier, membership, batch.overlap, _within(share, 0, middle)
        )
        sound = _record(batch, tables, checked)
        if sound and save:
            _save(batch, tables, checked, membership, _within(share, middle, 1))
            continue
        earlier += tables if sound else []
        with transaction.atomic():
            _move_on(batch, State.READY if sound else State.REFUSED)
    job.problems = [problem for batch in batches for problem in batch.problems]
    if save and batches.filter(state=State.REFUSED).exists():
        raise problems.JobFailedError(job.problems)


@jobs.kind("import.check", _("Checking the files"))
def check_upload(job: Job) -> None:
    # A refused log may be sound now that its register has been mended.
    _process(job, OPEN, save=False)


@jobs.kind("import.save", _("Importing"))
def save_upload(job: Job) -> None:
    _process(job, (State.RECEIVED, State.READY), save=True)


def check_can_be_undone(batch: ImportBatch) -> None:
    if batch.state != State.SAVED:
        raise Refusal(N_("Only a file that was imported can be undone."))
    for later in ImportBatch.objects.filter(state=State.SAVED, overlapped=batch):
        raise Refusal(
            N_(
                "{file} was imported later, and repeats or corrects this file's rows. "
                "Undo it first."
            ),
            file=later.name,
        )


@transaction.atomic
def undo(batch: ImportBatch) -> None:
    check_can_be_undone(batch)
    _start(undo_batch, batch.upload, batch=batch.pk)


@jobs.kind("import.undo", _("Undoing the import"))
def undo_batch(job: Job) -> None:
    importer.current().clear()
    batch = ImportBatch.objects.get(pk=job.params["batch"])
    if batch.state == State.UNDONE:
        return
    if job.user:
        askers.admit(job)
    check_can_be_undone(batch)

    def conclude() -> None:
        check_can_be_undone(batch)
        batch.problems, batch.problem_count = [], 0
        _move_on(batch, State.UNDONE)

    notes = importer.current().undo(batch, job.report, conclude)
    _conclude(
        batch, State.UNDONE, [stored_problem(note, WARNING, file=batch.name) for note in notes]
    )


@jobs.kind("import.clear", _("Clearing an unfinished import"))
def clear_remains(job: Job) -> None:
    importer.current().clear()


def clear_abandoned() -> None:
    """Where the job that left a stage is over, as after its worker died once too often."""
    with scopes_disabled():
        stages = list(Stage.objects.select_related("organisation"))
    for stage in stages:
        with scope(organisation=stage.organisation):
            if not Job.objects.filter(lane=LANE, finished_at=None).exists():
                clear_remains.enqueue(LANE)
