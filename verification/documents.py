"""A version's PDFs: each made once by a worker, kept under its hash, and never made again."""

import datetime
import hashlib
import io
from collections.abc import Callable

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.http import FileResponse
from django.utils import timezone, translation
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from intake.messages import N_, Refusal
from jobs import files
from jobs import services as jobs
from jobs.models import Job
from ledger import pdf, summary
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.stores import all_options
from verification import standing
from verification.models import KeptDocument, Opinion, Submission

Kind = KeptDocument.Kind
Disclosure = Callable[[Figures, str], bytes]
LANE = "versions"
_RETRY_AFTER = datetime.timedelta(seconds=10)
_DISCLOSURE: list[Disclosure] = []


def disclosure_maker(make: Disclosure) -> Disclosure:
    """Register what makes a disclosure from figures and the sentence on their status."""
    _DISCLOSURE[:] = [make]
    return make


def kinds_of(version: Submission) -> list[Kind]:
    return list(Kind) if standing.opinion_on(version.run) else [Kind.SUBMITTED]


def _criteria(figures: Figures) -> list[tuple[str, str]]:
    chosen = [(option, figures.options.get(option.name)) for option in all_options()]
    editions = sorted(edition["slug"] for edition in figures.run.manifest["editions"].values())
    return [
        *((gettext(o.label), gettext(o.values.labels[value])) for o, value in chosen if value),
        (gettext("Factor editions"), ", ".join(editions)),
    ]


def _content(version: Submission, kind: str) -> bytes:
    if kind == Kind.SUBMITTED:
        return _DISCLOSURE[0](version.figures, standing.sentence(version))
    opinion = Opinion.objects.get(version=version)
    if kind == Kind.CONCLUDED:
        return _DISCLOSURE[0](version.figures, standing.sentence(version, opinion))
    sums = version.figures.summary
    context = {
        "organisation": version.organisation,
        "version": version,
        "opinion": opinion,
        "work": opinion.work,
        "total": summary.totals(sums),
        "criteria": _criteria(version.figures),
        "scopes": summary.by(sums, "scope").to_dicts(),
    }
    return pdf.render("verification/statement.html", context)


@jobs.kind("version.document", _("Making the document"))
def _make(job: Job) -> None:
    version = Submission.objects.get(pk=job.params["version"])
    identity = {"version": version, "kind": job.params["kind"], "language": job.params["language"]}
    if KeptDocument.objects.filter(**identity).exists():
        return
    with translation.override(job.params["language"]):
        content = _content(version, job.params["kind"])
    document = KeptDocument(
        organisation=version.organisation, sha256=hashlib.sha256(content).hexdigest(), **identity
    )
    files.put(document.path, ContentFile(content), document.sha256)
    document.save()


def order(version: Submission, *kinds: str) -> None:
    """At once, before the organisation's name or the earlier years' figures can move on."""
    for kind in kinds:
        for language, _name in settings.LANGUAGES:
            _make.enqueue(LANE, version=version.pk, kind=kind, language=language)


def _served(document: KeptDocument) -> FileResponse:
    content = b""
    if default_storage.exists(document.path):
        with default_storage.open(document.path, "rb") as file:
            content = file.read()
    if hashlib.sha256(content).hexdigest() != document.sha256:
        raise Refusal(
            N_("The stored file {name} is missing or damaged. Restore it from a backup."),
            name=document.path,
        )
    version = document.version
    parts = (version.organisation.slug, "ghg", version.year, f"v{version.number}", document.kind)
    filename = f"{'-'.join(map(str, parts))}-{document.language}.pdf"
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=filename)


def obtain(version: Submission, kind: str, language: str) -> FileResponse | Job:
    """The document, or the job that is making it, or that has just failed to."""
    params = {"version": version.pk, "kind": kind, "language": language}
    job = Job.objects.filter(lane=LANE, params=params).last()
    if document := KeptDocument.objects.filter(**params).first():
        return _served(document)
    if job and (job.finished_at is None or timezone.now() - job.finished_at < _RETRY_AFTER):
        return job
    return _make.enqueue(LANE, version=version.pk, kind=kind, language=language)


def disclosure_of(year: ReportingYear, language: str) -> FileResponse | Job:
    """A frozen year's disclosure, with the opinion once there is one."""
    version = Submission.objects.get(run=year.current_run)
    concluded = Kind.CONCLUDED in kinds_of(version)
    return obtain(version, Kind.CONCLUDED if concluded else Kind.SUBMITTED, language)
