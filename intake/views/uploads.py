import json
import uuid
from typing import Any

import django_tables2 as tables
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_list_or_404, get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.views.generic import FormView, TemplateView

from accounts.models import Permission
from accounts.paging import paginate
from accounts.views.base import OrganisationView, page_url
from intake import importer, mappings, overlap, received, services, workbooks
from intake.forms import UploadForm
from intake.messages import Refusal
from intake.models import ImportBatch
from intake.reading import limits
from jobs import problems
from jobs.models import Job
from jobs.views import progress_of


class BatchTable(tables.Table):
    name = tables.Column(linkify=lambda record: page_url("upload", record.upload))
    created_at = tables.DateTimeColumn(format="Y-m-d H:i")
    rows = tables.TemplateColumn(
        "{{ value|fixed:0 }}", attrs={"th": {"class": "number"}, "td": {"class": "number"}}
    )

    class Meta:
        model = ImportBatch
        fields = ["name", "state", "rows", "user", "created_at"]


class ImportPage(OrganisationView, FormView):
    permission = Permission.EDIT
    template_name = "intake/import.html"
    form_class = UploadForm

    def form_valid(self, form: UploadForm) -> HttpResponse:
        job = services.receive(form.cleaned_data["uploads"], self.membership, preview=True)
        return redirect(page_url("upload", job.params["upload"]))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        table = BatchTable(services.visible_batches(self.membership))
        paginate(self.request, table)
        return super().get_context_data(
            table=table,
            sheets=importer.current().sheets(),
            mappings=mappings.visible(self.membership),
            limits=limits,
            **kwargs,
        )


def _described(batch: ImportBatch) -> dict[str, Any]:
    titles = {sheet.name: sheet.title for sheet in importer.current().sheets()}
    counts = [table.get("counts", {}) for table in batch.preview.get("tables", ())]
    is_open = batch.state in services.OPEN
    return {
        "batch": batch,
        "problems": problems.shown(batch.problems),
        "open": is_open,
        "overlaps": is_open
        and (
            batch.overlap != overlap.CORRECT
            or any(each.get(kind) for each in counts for kind in ("same", "changed", "beside"))
        ),
        "tables": [
            each
            | {
                "title": titles.get(each["sheet"]) if each["read"] else None,
                "notes": problems.shown(each["notes"]),
                "remembered": "layout" in each["mapping"] and "table" not in each["mapping"],
                "asks": batch.state == ImportBatch.State.REFUSED
                and (not each["read"] or any(q["topic"] != "merchants" for q in each["questions"])),
            }
            for each in batch.outlines
        ],
    }


class UploadPage(OrganisationView, TemplateView):
    """The files of one upload: being checked, previewed, being saved, or saved."""

    permission = Permission.EDIT
    template_name = "intake/upload.html"

    def _batches(self) -> list[ImportBatch]:
        batches = services.visible_batches(self.membership).order_by("pk")
        return get_list_or_404(batches, upload=self.kwargs["upload"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        batches = self._batches()
        job = batches[0].job
        steps = job.with_follow_ups() if job else []
        if job and not all(step.finished for step in steps):
            return super().get_context_data(waiting=progress_of(job), batches=batches)
        # Read again: the job may have finished since the batches were read.
        batches = self._batches()
        states = [batch.state for batch in batches]
        failures = [
            p for s in steps if s.state == Job.State.FAILED for p in s.problems if not p["file"]
        ]
        answerable = any(b.state == ImportBatch.State.REFUSED and b.outlines for b in batches)
        ready, saved = states.count(ImportBatch.State.READY), states.count(ImportBatch.State.SAVED)
        return super().get_context_data(
            files=[_described(batch) for batch in batches],
            choices=overlap.CHOICES.labels,
            undone=states.count(ImportBatch.State.UNDONE),
            answerable=answerable,
            failures=problems.shown(failures),
            ready=ready,
            saved=saved,
            refused=states.count(ImportBatch.State.REFUSED),
            stage=3 if saved and not (ready or answerable) else 2,
        )

    def post(self, request: HttpRequest, slug: str, upload: uuid.UUID) -> HttpResponse:
        if any(batch.state == ImportBatch.State.READY for batch in self._batches()):
            services.confirm(upload)
        return redirect(request.path)


class BatchView(OrganisationView):
    permission = Permission.EDIT

    @cached_property
    def batch(self) -> ImportBatch:
        return get_object_or_404(services.visible_batches(self.membership), pk=self.kwargs["pk"])

    def to_upload(self) -> HttpResponse:
        return redirect(page_url("upload", self.batch.upload))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(batch=self.batch, **kwargs)


class OverlapChoice(BatchView):
    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        if (choice := request.POST.get("overlap", "")) in overlap.CHOICES.labels:
            services.revise(self.batch, overlap=choice)
        return self.to_upload()


class UndoPage(BatchView, TemplateView):
    template_name = "intake/undo.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        try:
            services.check_can_be_undone(self.batch)
        except Refusal as refusal:
            kwargs["obstacle"] = refusal.message.text(gettext)
        return super().get_context_data(**kwargs)

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        services.undo(self.batch)
        return self.to_upload()


class SavedMappingFile(OrganisationView):
    """Getting it gives the JSON that the API and `jangbu calculate` take. Posting forgets it."""

    permission = Permission.EDIT

    def get(self, request: HttpRequest, slug: str, pk: int) -> FileResponse:
        saved = get_object_or_404(mappings.visible(self.membership), pk=pk)
        content = json.dumps(saved.mapping, ensure_ascii=False, indent=2).encode()
        return workbooks.download(content, f"{saved.name}.mapping.json")

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        get_object_or_404(mappings.visible(self.membership), pk=pk).delete()
        return redirect(page_url("imports"))


class OriginalFile(OrganisationView):
    permission = Permission.AUDIT

    def get(self, request: HttpRequest, slug: str, pk: int) -> FileResponse:
        batch = get_object_or_404(ImportBatch, pk=pk)
        return received.download(batch)


class TemplateFile(OrganisationView):
    def get(self, request: HttpRequest, slug: str, name: str) -> FileResponse:
        for sheet in importer.current().sheets():
            if sheet.name == name:
                return workbooks.download(workbooks.template(sheet), f"{gettext(sheet.title)}.xlsx")
        raise Http404
