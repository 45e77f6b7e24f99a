from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView
from jobs import problems
from jobs.views import progress_of
from keeping import services


class ExportPage(OrganisationView, TemplateView):
    permission = Permission.MANAGE
    template_name = "keeping/export.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if "download" in request.GET and isinstance(outcome := services.obtain(), FileResponse):
            return outcome
        export = services.latest()
        job = services.under_way(export)
        context = self.get_context_data(
            export=export,
            waiting=job and progress_of(job),
            problems=problems.shown(export.job.problems if export and export.job else ()),
        )
        return self.render_to_response(context)

    def post(self, request: HttpRequest, slug: str) -> HttpResponse:
        services.start()
        return redirect(request.path)
