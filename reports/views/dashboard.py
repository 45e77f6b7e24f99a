from typing import Any

import django_tables2 as tables
from django.conf import settings
from django.http import Http404, HttpRequest
from django.shortcuts import redirect
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from accounts.models import Permission
from accounts.tables import FigureColumn
from accounts.views.base import OrganisationView, page_url
from accounts.views.resources import Resource
from jobs.views import document_page
from ledger.models import ReportingYear
from ledger.views.base import YearView
from reports import disclosure, overview
from reports.forms import DenominatorForm
from reports.models import Denominator


class OverviewPage(OrganisationView, TemplateView):
    """The latest year that has records; in an empty organisation, how to begin."""

    template_name = "reports/welcome.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.membership.years:
            return redirect(page_url("verification", max(self.membership.years)))
        years = list(ReportingYear.objects.select_related("current_run"))
        filled = [y for y in years if y.current_run and y.current_run.manifest["parts"]]
        return redirect((filled or years)[0]) if years else super().get(request, *args, **kwargs)


class DashboardPage(YearView):
    template_name = "reports/dashboard.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.figures and self.figures.summary.height:
            kwargs |= overview.of(self.figures, self.membership)
        return super().get_context_data(**kwargs)


class DisclosurePage(YearView):
    permission = Permission.VIEW_ALL

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        language = request.GET.get("lang") or get_language()
        if language not in dict(settings.LANGUAGES):
            raise Http404
        outcome = disclosure.obtain(self.year, language)
        return document_page(self, outcome, _("Greenhouse gas inventory report"))


class DenominatorTable(tables.Table):
    value = FigureColumn()

    class Meta:
        model = Denominator
        fields = ["year", "name", "value", "unit"]


class Denominators(Resource):
    name, prefix, title = "measure", "measures", _("Business measures")
    model, table, form = Denominator, DenominatorTable, DenominatorForm
    view_permission, edit_permission = Permission.VIEW_ALL, Permission.EDIT_ALL
    empty = _("Add each year's revenue, output or headcount to see emissions per unit of it.")
