"""Importing a carrier's iLEAP data, from a file or from its host. Each is an ordinary import."""

import hashlib
import json
import uuid
from dataclasses import asdict
from functools import partial

from django.core.files.base import ContentFile
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models import Permission, User, current_organisation
from exchange.ileap import remote
from exchange.ileap.receiving import reading, saving
from exchange.models import Host
from intake.messages import N_, Message, Refusal
from intake.models import ImportBatch
from intake.problems import ERROR, WARNING
from intake.received import intact
from intake.services import LANE, MOST_PROBLEMS_KEPT
from jobs import askers, problems
from jobs import services as jobs
from jobs.models import Job

State = ImportBatch.State
_SUMMARY = N_(
    "Legs: {added!n} added, {replaced!n} in place of earlier ones, {unchanged!n} there already, "
    "{frozen!n} left out because their year is frozen. TOCs and HOCs saved: {categories!n}."
)


def _keep(name: str, content: bytes, user: User, job: Job) -> ImportBatch:
    batch = ImportBatch(
        organisation=current_organisation(),
        upload=job.params["upload"],
        name=name[:255],
        sha256=hashlib.sha256(content).hexdigest(),
        user=user,
        job=job,
    )
    batch.file.save(name, ContentFile(content))
    return batch


def _left_out(name: str, why: Message) -> str:
    return gettext("{name} was left out. {why}").format(name=name, why=why.text(gettext))


def _found(received: reading.Received, batch: ImportBatch) -> list[problems.Problem]:
    said = [(partial(_left_out, *each), ERROR) for each in received.left_out]
    said += [(partial(note.text, gettext), WARNING) for note in received.notes]
    batch.problem_count = len(said)
    return [problems.stored(*each, file=batch.name) for each in said[:MOST_PROBLEMS_KEPT]]


def _import(job: Job, batch: ImportBatch, carrier: str, mode: str = "") -> None:
    try:
        with intact(batch).open("rb") as file:
            received = reading.read(file.read())
        job.report(0.6)
        with transaction.atomic():
            outcome = saving.save(received, batch, carrier, mode)
            batch.rows = outcome.added + outcome.replaced + outcome.categories
            nothing_new = State.REFUSED if received.left_out else State.DUPLICATE
            batch.state = State.SAVED if batch.rows else nothing_new
            job.problems = batch.problems = _found(received, batch)
            batch.preview = {"tables": [], "totals": [], "ileap": asdict(outcome)}
            batch.save()
    except Exception as error:
        if jobs.will_retry(job, error):
            raise
        batch.refresh_from_db()
        batch.state, batch.problem_count = State.REFUSED, 1
        batch.problems = [each | {"file": batch.name} for each in problems.of_error(error)]
        batch.save()
        raise problems.JobFailedError(batch.problems) from error


def summary_of(batch: ImportBatch) -> str:
    counts = batch.preview.get("ileap")
    return Message(_SUMMARY, counts).text(gettext) if counts else ""


def _waiting(job: Job) -> tuple[User, ImportBatch | None]:
    user = askers.admit(job, Permission.EDIT_ALL).user
    return user, ImportBatch.objects.filter(upload=job.params["upload"]).first()


@jobs.kind("ileap.file", _("Importing"))
def _import_file(job: Job) -> None:
    batch = _waiting(job)[1]
    if batch and batch.state == State.RECEIVED:
        _import(job, batch, job.params["carrier"], job.params["mode"])


@jobs.kind("ileap.fetch", _("Fetching from the carrier"))
def _fetch(job: Job) -> None:
    """It has a lane of its own, so that a slow host holds up nobody's imports."""
    user, batch = _waiting(job)
    if batch:
        return
    if (host := Host.objects.filter(pk=job.params["host"]).first()) is None:
        raise Refusal(N_("The host has been deleted."))
    session = remote.Session(host)
    items = list(session.listed("/2/footprints"))
    items += session.listed("/2/ileap/tad", may_be_denied=bool(items))
    if not items:
        raise Refusal(N_("{url} has no footprints for this client."), url=host.url)
    name = f"{host.carrier} iLEAP {timezone.localtime():%Y-%m-%d %H%M}.json"
    _start(job.params["upload"], name, json.dumps({"data": items}).encode(), user, host.carrier, "")


@transaction.atomic
def _start(upload: str, name: str, content: bytes, user: User, carrier: str, mode: str) -> Job:
    job = _import_file.enqueue(LANE, upload=upload, carrier=carrier, mode=mode)
    _keep(name, content, user, job)
    return job


def receive(name: str, content: bytes, user: User, carrier: str, mode: str = "") -> Job:
    return _start(str(uuid.uuid4()), name, content, user, carrier, mode)


def fetch(host: Host) -> Job:
    return _fetch.enqueue(f"ileap-host:{host.pk}", upload=str(uuid.uuid4()), host=host.pk)


def started_by_import(job: Job) -> bool:
    return job.kind in (_fetch.name, _import_file.name)
