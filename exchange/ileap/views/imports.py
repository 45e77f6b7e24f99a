"""Taking in a carrier's figures, from a file or from its host."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.generic import FormView, TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView, page_url
from exchange.ileap import forms
from exchange.ileap.receiving import services
from exchange.models import Delivery, Host
from intake.models import ImportBatch
from jobs import problems
from jobs.models import Job
from jobs.views import progress_of

MOST_LISTED = 50


class ImportPage(OrganisationView, FormView):
    permission = Permission.EDIT_ALL
    template_name = "exchange/ileap/import.html"
    form_class = forms.FileForm

    def form_valid(self, form: forms.FileForm) -> HttpResponse:
        file, carrier, mode = (form.cleaned_data[name] for name in ("file", "carrier", "mode"))
        job = services.receive(file.name, file.read(), self.membership.user, carrier, mode)
        return redirect(page_url("ileap-result", job.pk))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        earlier = Delivery.objects.select_related("batch").order_by("-pk")[:MOST_LISTED]
        return super().get_context_data(hosts=Host.objects.all(), deliveries=earlier, **kwargs)


class Fetch(OrganisationView):
    permission = Permission.EDIT_ALL

    def post(self, request: HttpRequest, slug: str, pk: int) -> HttpResponse:
        return redirect(page_url("ileap-result", services.fetch(get_object_or_404(Host, pk=pk)).pk))


class ResultPage(OrganisationView, TemplateView):
    permission = Permission.EDIT_ALL
    template_name = "exchange/ileap/result.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        job = get_object_or_404(Job, pk=self.kwargs["pk"])
        if not services.started_by_import(job):
            raise Http404
        batch = ImportBatch.objects.filter(upload=job.params["upload"]).first()
        for step in (job, batch and batch.job):
            if step and not all(each.finished for each in step.with_follow_ups()):
                return super().get_context_data(waiting=progress_of(step))
        # Read again: the job may have finished since.
        job.refresh_from_db()
        batch = ImportBatch.objects.filter(upload=job.params["upload"]).first()
        return super().get_context_data(
            batch=batch,
            summary=batch and services.summary_of(batch),
            found=problems.shown((batch and batch.problems) or job.problems),
        )
