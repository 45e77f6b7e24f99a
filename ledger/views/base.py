import re
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from django.views.generic import TemplateView

from accounts.views.base import OrganisationView
from jobs import problems
from jobs.models import Job
from jobs.views import progress_of
from ledger import services
from ledger.models import ReportingYear
from ledger.results import Figures


class YearView(OrganisationView, TemplateView):
    """A page about one reporting year. It says when its figures are behind the data."""

    @cached_property
    def year(self) -> ReportingYear:
        years = ReportingYear.objects.select_related("current_run")
        return get_object_or_404(years, year=self.kwargs["year"])

    @cached_property
    def figures(self) -> Figures | None:
        return Figures.of(self.year, self.membership)

    @property
    def version_asked(self) -> int | None:
        """The number of the submitted version that the address names, if it names one."""
        asked = self.request.GET.get("version", "")
        if not re.fullmatch("([1-9][0-9]{0,3})?", asked):
            raise Http404
        return int(asked) if asked else None

    def figures_or_404(self) -> Figures:
        if self.figures is None:
            raise Http404
        return self.figures

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        job = services.latest_recalculation(self.year)
        # A job that ended after the year was read is still shown, and its first poll reloads.
        if job and (not job.finished or self._overtaken()):
            kwargs["recalculating"] = progress_of(job)
        elif job and job.state == Job.State.FAILED:
            kwargs["failures"] = problems.shown(job.problems)
        years = ReportingYear.objects.all()
        if self.membership.years is not None:
            years = years.filter(year__in=self.membership.years)
        return super().get_context_data(
            reporting_year=self.year, years=years, figures=self.figures, **kwargs
        )

    def _overtaken(self) -> bool:
        same = ReportingYear.objects.filter(pk=self.year.pk, current_run=self.year.current_run)
        return not self.year.is_current and not same.exists()
