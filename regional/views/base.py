from typing import Any
from urllib.parse import urlencode

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView, page_url
from jobs import problems
from jobs.models import Job
from jobs.views import progress_of
from regional import services
from regional.models import Study, StudyVersion
from regional.runs import Results


class StudyView(OrganisationView, TemplateView):
    """A page about a study's current run or, with `?version=`, about a frozen one."""

    permission = Permission.VIEW_ALL

    @cached_property
    def study(self) -> Study:
        return get_object_or_404(Study.objects.select_related("current_run"), pk=self.kwargs["pk"])

    @cached_property
    def version(self) -> StudyVersion | None:
        if not (number := self.request.GET.get("version")):
            return None
        if not number.isdecimal() or len(number) > 6:
            raise Http404
        return get_object_or_404(StudyVersion, study=self.study, number=number)

    @cached_property
    def results(self) -> Results | None:
        run = self.version.run if self.version else self.study.current_run
        return Results(self.study, run) if run else None

    def whole_results(self) -> Results | None:
        return self.results if self.results and self.results.is_whole else None

    @property
    def editable(self) -> bool:
        may_edit = Permission.EDIT_ALL in self.membership.permissions
        return may_edit and not self.study.frozen and not self.version

    def url(self, route: str, *args: Any, **query: Any) -> str:
        """Another page of the same run."""
        query |= {"version": self.version.number} if self.version else {}
        encoded = urlencode({name: "" if v is None else v for name, v in query.items()})
        return page_url(route, self.study.pk, *args) + (f"?{encoded}" if encoded else "")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not self.version and not self.study.is_current:
            job = services.latest_calculation(self.study)
            if job and job.state == Job.State.FAILED:
                kwargs["failures"] = problems.shown(job.problems)
            elif job and (not job.finished or self._overtaken()):
                kwargs["calculating"] = progress_of(job)
        return super().get_context_data(
            study=self.study,
            version=self.version,
            suffix=f"?version={self.version.number}" if self.version else "",
            results=self.results,
            editable=self.editable,
            **kwargs,
        )

    def _overtaken(self) -> bool:
        """A job that ended after the study was read is still shown, and its first poll reloads."""
        same = Study.objects.filter(pk=self.study.pk, current_run=self.study.current_run)
        return not same.exists()
