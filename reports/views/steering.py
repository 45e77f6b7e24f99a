"""Why a year changed and how sure it is; the base year; targets."""

from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView, TemplateView

from accounts.models import Permission
from accounts.views.base import OrganisationView, page_url
from accounts.views.resources import Resource
from ledger.views.base import YearView
from reports import charts, kpis, services, targets, uncertainty, waterfall
from reports.comparison import Comparison
from reports.forms import BaseYearForm, TargetForm
from reports.models import BaseYear, Target
from reports.restatement import History, threshold_of, years_with_records
from reports.views.base import once_ready


class AnalysisPage(YearView):
    permission = Permission.VIEW_ALL
    template_name = "reports/analysis.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.figures and self.figures.summary.height:
            comparison = Comparison.of(self.figures)
            kwargs |= {
                "comparison": comparison,
                "kpis": kpis.intensities(comparison),
                "kpi_notes": kpis.notes(comparison),
                "uncertainty": uncertainty.of(self.figures),
            } | once_ready(
                self.request,
                lambda: {"waterfall": waterfall.of(comparison)},
                services.comparisons,
                year=self.year.year,
            )
        return super().get_context_data(**kwargs)


class HistoryPage(OrganisationView, TemplateView):
    """A page about the years up to the latest that has records."""

    permission = Permission.VIEW_ALL

    def build(self, history: History | None) -> dict[str, Any]:
        return {"series": history.by_scope if history else []}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        years = years_with_records()
        history = History.until(years[-1]) if years else None
        latest = years[-1].year.year if years else None
        built = once_ready(
            self.request, lambda: self.build(history), services.comparisons, year=latest
        )
        behind = not all(figures.year.is_current for figures in years)
        return super().get_context_data(history=history, behind=behind, **built, **kwargs)


class BaseYearPage(HistoryPage):
    template_name = "reports/base_year.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        base = BaseYear.objects.first()
        return super().get_context_data(base=base, threshold=threshold_of(base), **kwargs)


class BaseYearSettingsPage(OrganisationView, FormView):
    permission = Permission.MANAGE
    template_name = "parts/simple_form_page.html"
    extra_context = {
        "title": _("Base year"),
        "intro": _("Choose the earliest whole year whose data you can stand behind."),
    }

    def get_form(self, form_class: Any = None) -> BaseYearForm:
        stored = BaseYear.objects.first()
        return BaseYearForm(instance=stored, membership=self.membership, **self.get_form_kwargs())

    def form_valid(self, form: BaseYearForm) -> HttpResponse:
        messages.success(self.request, gettext("Saved: %(what)s") % {"what": form.save()})
        services.prepare_comparisons()
        return redirect(page_url("base-year"))


class TargetsPage(HistoryPage):
    template_name = "reports/targets.html"

    def build(self, history: History | None) -> dict[str, Any]:
        return {"targets": [(each, charts.path(each)) for each in targets.of(history)]}


class Targets(Resource):
    name, prefix, title = "target", "targets", _("Targets")
    model, table, form = Target, tables.Table, TargetForm
    view_permission, edit_permission = Permission.VIEW_ALL, Permission.EDIT_ALL

    def urls(self) -> list[URLPattern]:
        """Targets are listed as cards with their charts, not as a table."""
        return [path("targets/", TargetsPage.as_view(), name="target-list"), *super().urls()[1:]]
