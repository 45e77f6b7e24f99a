"""Attaching evidence, and listing and downloading a year's."""

from typing import Any

from django.contrib import messages
from django.core.files.storage import default_storage
from django.core.paginator import Paginator
from django.db import transaction
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.views.generic import FormView

from accounts.models import Permission
from accounts.paging import PAGE_SIZE
from accounts.views.base import OrganisationView, page_url
from intake import received
from intake.forms.refusals import attempt
from intake.messages import N_, Refusal
from ledger import summary
from ledger.stores import STORES
from verification import evidence
from verification.forms import EvidenceForm
from verification.inert import inert
from verification.models import Evidence
from verification.views.base import VerificationView


def _served(item: Evidence) -> FileResponse:
    if not evidence.is_intact(item):
        raise Refusal(
            N_("The stored file {name} is missing or damaged. Restore it from a backup."),
            name=item.path,
        )
    return inert(default_storage.open(item.path, "rb"), item.name)


class _TargetView(OrganisationView):
    permission = Permission.EDIT

    def target_of(self, label: str, pk: int) -> Any:
        if (model := evidence.target_models().get(label)) is None:
            raise Http404
        return get_object_or_404(evidence.targets_for(self.membership, model), pk=pk)

    def attached(self, pk: int) -> tuple[Evidence, Any]:
        item = get_object_or_404(Evidence, pk=pk, removed_at=None)
        return item, self.target_of(item.target_model, item.target_id)


class AttachPage(_TargetView, FormView):
    template_name = "verification/attach.html"
    form_class = EvidenceForm

    @cached_property
    def target(self) -> Any:
        return self.target_of(self.kwargs["model"], self.kwargs["pk"])

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            target=self.target,
            kind=self.target._meta.verbose_name,
            items=Evidence.of(self.target).select_related("user"),
            **kwargs,
        )

    def form_valid(self, form: EvidenceForm) -> HttpResponse:
        uploads, note = form.cleaned_data["uploads"], form.cleaned_data["note"]

        @transaction.atomic
        def attach_all() -> None:
            for file in uploads:
                evidence.attach(self.target, file, self.membership.user, note)

        if not attempt(form, attach_all):
            return self.form_invalid(form)
        names = ", ".join(file.name for file in uploads)
        messages.success(self.request, gettext("Saved: %(what)s") % {"what": names})
        return redirect(self.request.path)


class RemoveEvidence(_TargetView):
    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        item, target = self.attached(pk)
        evidence.remove(item, target)
        return redirect(page_url("evidence", item.target_model, item.target_id))


class EvidenceFile(_TargetView):
    def get(self, request: HttpRequest, slug: str, pk: int) -> FileResponse:
        return _served(self.attached(pk)[0])


class _YearsEvidence(VerificationView):
    permission = Permission.AUDIT
    section = "evidence"

    def of_year(self) -> Any:
        """What is attached now, and what an earlier version was submitted with."""
        submitted = Evidence.objects.filter(versions__year=self.year).values("pk")
        rows = evidence.bearing_on(self.year) | Evidence.objects.filter(pk__in=submitted)
        return rows.select_related("user")


class YearEvidencePage(_YearsEvidence):
    template_name = "verification/evidence.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        rows = self.of_year().prefetch_related("versions")
        total = summary.totals(self.figures.summary)["co2e_t"] if self.figures else 0
        tonnes = evidence.evidenced_tonnes(self.figures) if self.figures else 0
        return super().get_context_data(
            page=Paginator(rows, PAGE_SIZE).get_page(self.request.GET.get("page")),
            kinds={name: m._meta.verbose_name for name, m in evidence.target_models().items()},
            total=total,
            tonnes=tonnes,
            share=tonnes / total if total else None,
        )


class YearEvidenceFile(_YearsEvidence):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return _served(get_object_or_404(self.of_year(), pk=kwargs["pk"]))


class SourceFile(_YearsEvidence):
    """The imported file that one of the year's records came from."""

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if (store := STORES.get(kwargs["source"])) is None:
            raise Http404
        imported = store.model.of_year(self.year.year).exclude(batch=None)
        batch = get_object_or_404(imported, pk=kwargs["record"]).batch
        return inert(received.intact(batch).open("rb"), batch.name)
