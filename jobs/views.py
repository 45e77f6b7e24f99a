import sys
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.template.response import TemplateResponse
from django_htmx.http import HttpResponseClientRefresh

from accounts.views.base import OrganisationView
from jobs import heartbeat, problems
from jobs.models import Job
from jobs.services import KINDS

RETRY_AFTER = {"Retry-After": "10"}


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's last resort. It names an outage, and needs neither the database nor the session."""
    error = sys.exception()
    if isinstance(error, Exception) and problems.is_passing(error):
        page = render_to_string("500.html", {"cause": problems.cause_of(error)})
        return HttpResponse(page, status=503, headers=RETRY_AFTER)
    return HttpResponse(render_to_string("500.html"), status=500)


def progress_of(job: Job) -> dict[str, Any]:
    """The context of `jobs/progress.html`."""
    steps = [(KINDS[step.kind].title, step) for step in job.with_follow_ups()]
    return {"job": job, "steps": steps, "worker_is_alive": heartbeat.worker_is_alive()}


class ProgressPart(OrganisationView):
    """Polled by a waiting page, which reloads when the job is over."""

    def get(self, request: HttpRequest, slug: str, pk: str) -> HttpResponseBase:
        job = get_object_or_404(Job, pk=pk)
        if all(step.finished for step in job.with_follow_ups()):
            return HttpResponseClientRefresh()
        return TemplateResponse(request, "jobs/progress.html", progress_of(job))


def document_page(
    view: OrganisationView, outcome: FileResponse | Job, title: Any
) -> HttpResponseBase:
    """A page that waits for a document and then downloads it; with `?download`, the file."""
    context = view.get_context_data(title=title)
    if isinstance(outcome, Job):
        failed = outcome.state == Job.State.FAILED
        context |= (
            {"problems": problems.shown(outcome.problems)}
            if failed
            else {"waiting": progress_of(outcome)}
        )
    elif "download" in view.request.GET:
        return outcome
    else:
        outcome.file_to_stream.close()  # type: ignore[union-attr]
        context["filename"] = outcome.filename
    return TemplateResponse(view.request, "jobs/document.html", context)
