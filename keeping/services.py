"""Asking for an organisation's export, making it, and handing it out."""

from functools import partial
from tempfile import TemporaryFile

from django.core.files.base import File
from django.core.files.storage import default_storage
from django.db import transaction
from django.http import FileResponse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts.models import Organisation, current_organisation
from intake.messages import N_, Message, Refusal
from intake.problems import WARNING
from intake.services import stored_problem
from jobs import files
from jobs import services as jobs
from jobs.models import Job
from keeping import exporting
from keeping.models import Export

LANE = "export"
LOST = N_("The stored file {name} is missing or damaged. Restore it from a backup.")


@transaction.atomic
def _keep(export: Export, name: str, sha256: str, size: int) -> None:
    Export.objects.filter(pk=export.pk).update(file=name, sha256=sha256, size=size)
    older = Export.objects.filter(pk__lt=export.pk)
    for path in filter(None, older.values_list("file", flat=True)):
        transaction.on_commit(partial(default_storage.delete, path), robust=True)
    older.delete()


@jobs.kind("export", _("Gathering the organisation's data"))
def _make(job: Job) -> None:
    export = Export.objects.filter(pk=job.params["export"], file="").first()
    if export is None:
        return
    with TemporaryFile() as file, translation.override("en"):
        lacking = exporting.write(file, job.report)
        size, sha256 = file.tell(), files.sha256_of(File(file))
        name = f"exports/{export.organisation_id}/{export.pk}.zip"
        jobs.require_current()
        files.put(name, File(file), sha256)
    _keep(export, name, sha256, size)
    job.problems = [stored_problem(Message(LOST, {"name": name}), WARNING) for name in lacking]


def latest() -> Export | None:
    return Export.objects.select_related("job").first()


def under_way(export: Export | None) -> Job | None:
    return export.job if export and export.job and not export.job.finished else None


@transaction.atomic
def start() -> Job:
    """Or join the export that is being made."""
    Organisation.objects.select_for_update(no_key=True).get(pk=current_organisation().pk)
    if job := under_way(latest()):
        return job
    export = Export.objects.create()
    job = _make.enqueue(LANE, export=export.pk)
    Export.objects.filter(pk=export.pk).update(job=job)
    return job


def obtain() -> FileResponse | Job:
    """The latest export, or the job that is making it or has failed to."""
    export = latest()
    if export and export.file:
        if not files.is_intact(export.file.name, export.sha256):
            raise Refusal(N_("The export's file is missing or damaged. Start a new export."))
        return FileResponse(export.file.open("rb"), as_attachment=True, filename=export.filename)
    if export and export.job:
        return export.job
    raise Refusal(N_("There is no export yet. Start one first."))
