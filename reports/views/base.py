from collections.abc import Callable
from typing import Any

from django.http import HttpRequest

from jobs import problems
from jobs.models import Job
from jobs.services import Kind
from jobs.views import progress_of
from reports import services
from reports.recalculations import NotReady


def once_ready(
    request: HttpRequest, build: Callable[[], dict[str, Any]], kind: Kind, **params: Any
) -> dict[str, Any]:
    """What `build` gives, or the context of `reports/parts/waiting.html` while a worker is needed.

    A failure is shown once, so that the page which waited for it can say why, and then retried.
    """
    try:
        return build()
    except NotReady:
        job = Job.objects.filter(kind=kind.name, params=params).last()
    if job and job.state == Job.State.FAILED and request.session.get("awaited") == str(job.pk):
        del request.session["awaited"]
        return {"refusals": problems.shown(job.problems)}
    if job is None or job.finished:
        job = kind.enqueue(services.LANE, **params)
    request.session["awaited"] = str(job.pk)
    return {"waiting": progress_of(job)}
