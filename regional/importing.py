"""A study's uploads: read in the background, and imported all together or not at all."""

from collections.abc import Iterable, Sequence

import polars as pl
from django.core.files.base import File
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from intake import received
from intake.messages import N_, Message, Refusal
from intake.problems import ERROR, WARNING, message_of
from intake.reading import Table
from intake.services import MOST_PROBLEMS_KEPT, stored_problem
from jobs import askers, problems
from jobs import services as jobs
from jobs.files import sha256_of
from jobs.models import Job
from regional import services
from regional.method.checks import check
from regional.models import Study, StudyFile
from regional.reading import read_study_file
from regional.sheets import FLOWS, SHEETS


@transaction.atomic
def receive(study: Study, files: Iterable[File], sheet: str = "", holds: str = "") -> Job:
    """`sheet` is the one kind of table to look for, and `holds` is for an unnamed matrix."""
    if study.frozen:
        raise Refusal(services.FROZEN, study=str(study))
    kept = []
    for file in files:
        name, sha256 = received.name_of(file), sha256_of(file)
        stored = StudyFile(organisation=study.organisation, study=study, name=name, sha256=sha256)
        stored.file.save(name, file)
        kept.append(stored.pk)
    job = importation.enqueue(study.lane, files=kept, sheet=sheet, holds=holds)
    StudyFile.objects.filter(pk__in=kept).update(job=job)
    return job


def _problems_of(table: Table) -> list[problems.Problem]:
    checked = check(table.sheet, table.records).join(
        table.records.select("record", "row"), on="record", maintain_order="left"
    )
    found = pl.concat([table.problems, checked.select(table.problems.columns)])
    found = found.sort(pl.col("severity") == WARNING, maintain_order=True)
    where = {"file": table.file, "worksheet": table.worksheet}
    return [
        stored_problem(message_of(row), row["severity"], row=row["row"], **where)
        for row in found.head(MOST_PROBLEMS_KEPT).iter_rows(named=True)
    ]


def _read(file: StudyFile, sheet: str, holds: str) -> tuple[list[Table], list[problems.Problem]]:
    sheets = [SHEETS[sheet]] if sheet else list(SHEETS.values())
    with received.on_disk(received.intact(file)) as path:
        try:
            tables, unread = read_study_file(path, sheets, file.name, holds)
        except Refusal as refusal:
            return [], [stored_problem(refusal.message, ERROR, file=file.name)]
    found = [problem for table in tables for problem in _problems_of(table)]
    tables = [table for table in tables if table.records.height]
    if not tables and not any(problem["severity"] == ERROR for problem in found):
        nothing = N_(
            "No rows of a study's table were found. Use the headers of that table's template, "
            "which its page offers."
        )
        return [], [stored_problem(Message(nothing), ERROR, file=file.name)]
    return tables, found + [stored_problem(reason, WARNING, file=file.name) for reason in unread]


def _gathered(study: Study, tables: Sequence[Table]) -> dict[str, pl.DataFrame]:
    """Each kind's rows. Flows replace only their own classes, which often come a file each."""
    parts: dict[str, list[pl.DataFrame]] = {}
    for table in tables:
        place = " · ".join(filter(None, (table.file, table.worksheet)))
        parts.setdefault(table.sheet.name, []).append(
            table.records.with_columns(file=pl.lit(place))
        )
    gathered = {name: pl.concat(frames) for name, frames in parts.items()}
    if (flows := gathered.get(FLOWS.name)) is not None:
        others = services.table(study, FLOWS.name).join(
            flows.select("traffic_class").unique(),
            on="traffic_class",
            how="anti",
            maintain_order="left",
        )
        gathered[FLOWS.name] = pl.concat([others, flows], how="diagonal")
    return gathered


@jobs.kind("study.import", _("Importing"))
def importation(job: Job) -> None:
    if job.user:
        askers.admit(job)
    files = list(StudyFile.objects.filter(pk__in=job.params["files"]).order_by("pk"))
    if any(file.imported for file in files):
        return  # An earlier attempt committed, and the tables may have been edited since.
    read: dict[StudyFile, list[Table]] = {}
    found: list[problems.Problem] = []
    for done, file in enumerate(files):
        job.report((done + 0.2) / len(files))
        if file.sha256 not in {other.sha256 for other in read}:
            read[file], of_file = _read(file, job.params["sheet"], job.params["holds"])
            found += of_file
    found = sorted(found, key=lambda problem: problem["severity"] == WARNING)[:MOST_PROBLEMS_KEPT]
    if any(problem["severity"] != WARNING for problem in found):
        raise problems.JobFailedError(found)
    with transaction.atomic():
        for file, tables in read.items():
            file.imported = {
                name: sum(table.records.height for table in tables if table.sheet.name == name)
                for name in dict.fromkeys(table.sheet.name for table in tables)
            }
            file.save()
        if files:
            study = files[0].study
            services.mark_changed(study)
            every_table = [table for tables in read.values() for table in tables]
            services.replace_tables(study, _gathered(study, every_table))
    job.problems = found
