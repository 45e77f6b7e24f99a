"""Files that take a worker to make, such as PDFs: asked for, made once, then served."""

import hashlib
import json
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from django.core.files.base import ContentFile
from django.db import transaction
from django.http import FileResponse
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from jobs import files, services
from jobs.models import Document, Job

Maker = Callable[..., bytes]
_MAKERS: dict[str, Maker] = {}
_making: ContextVar[Job | None] = ContextVar("making", default=None)


@dataclass(frozen=True)
class Order:
    """One document. It is made again whenever `params` or `depends_on` differ."""

    maker: str
    params: dict[str, Any]
    """The maker's arguments."""
    depends_on: Any
    """Anything else, as JSON, that the content follows from, such as a run's hash."""
    language: str
    filename: str
    lane: str

    @property
    def slot(self) -> str:
        identity = json.dumps([self.params, self.language], sort_keys=True)
        return f"{self.maker}:{hashlib.sha256(identity.encode()).hexdigest()}"

    @property
    def key(self) -> str:
        identity = json.dumps([self.slot, self.depends_on], sort_keys=True, default=str)
        return hashlib.sha256(identity.encode()).hexdigest()


def maker(name: str) -> Callable[[Maker], Maker]:
    """Register a function that returns a document's bytes. It runs in the order's language."""

    def register(make: Maker) -> Maker:
        _MAKERS[name] = make
        return make

    return register


def report(progress: float) -> None:
    """For a maker to say how far it has come, from 0 to 1."""
    if job := _making.get():
        job.report(progress)


@services.kind("document", _("Making the document"))
def _make(job: Job) -> None:
    document = Document.objects.filter(pk=job.params["document"]).first()
    if document is None or document.file:
        return
    _making.set(job)
    with translation.override(job.params["language"]):
        content = _MAKERS[job.params["maker"]](**job.params["arguments"])
    document.sha256 = hashlib.sha256(content).hexdigest()
    name = f"{document.organisation_id}-{document.pk}-{document.sha256}"
    document.file = path = document.file.field.generate_filename(document, name)
    files.put(path, ContentFile(content), document.sha256)
    document.save(update_fields=["file", "sha256"])
    for older in Document.objects.filter(slot=document.slot, pk__lt=document.pk):
        older.delete()


def obtain(order: Order) -> FileResponse | Job:
    """The document, or the job that is making it. A failed job is reported once, then retried."""
    document = Document.objects.filter(key=order.key).first()
    if document and document.file:
        if files.is_intact(document.file.name, document.sha256):
            file = document.file.open("rb")
            return FileResponse(file, as_attachment=True, filename=order.filename)
        document.delete()  # It follows from the figures, so it is made again.
    with transaction.atomic():
        pending = Document.objects.select_for_update()
        document, _created = pending.get_or_create(key=order.key, defaults={"slot": order.slot})
        job = document.job or _make.enqueue(
            order.lane,
            document=document.pk,
            maker=order.maker,
            arguments=order.params,
            language=order.language,
        )
        pending.filter(pk=document.pk).update(job=None if job.state == Job.State.FAILED else job)
    return job
