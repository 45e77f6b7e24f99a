from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView, TemplateView

from accounts.models import Permission
from accounts.tables import FigureColumn
from accounts.views.base import OrganisationView
from accounts.views.resources import Resource
from ledger.variants import all_levers
from reports import overview, scenarios, services
from reports.forms import MeasureForm, ScenarioForm
from reports.models import Measure, Scenario
from reports.views.base import once_ready


class ScenarioTable(tables.Table):
    name = tables.Column(linkify=True)
    carbon_price_krw_per_t = FigureColumn()

    class Meta:
        model = Scenario
        fields = ["name", "year", "carbon_price_krw_per_t"]


class Scenarios(Resource):
    name, prefix, title = "scenario", "scenarios", _("Scenarios")
    model, table, form = Scenario, ScenarioTable, ScenarioForm
    view_permission, edit_permission = Permission.VIEW_ALL, Permission.EDIT_ALL
    empty = _("Add one to try new vehicles, fuels or freight modes on a year's real records.")

    def after_saving(self, instance: Scenario) -> str:
        return instance.get_absolute_url()


class ScenarioView(OrganisationView):
    @cached_property
    def scenario(self) -> Scenario:
        return get_object_or_404(Scenario, pk=self.kwargs["pk"])


class ScenarioPage(ScenarioView, TemplateView):
    permission = Permission.VIEW_ALL
    template_name = "reports/scenario.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        scenario, measures = self.scenario, scenarios.measures_of(self.scenario)
        if (figures := services.figures_of(scenario.year)) and measures:
            kwargs |= once_ready(
                self.request,
                lambda: scenarios.of(scenario, figures),
                services.scenario,
                scenario=scenario.pk,
            )
        return super().get_context_data(
            scenario=scenario,
            figures=figures,
            credits=overview.credits(figures) if figures else [],
            measures=[(measure, scenarios.settings_of(measure)) for measure in measures],
            levers={name: gettext(lever.title) for name, (_, lever) in all_levers().items()},
            **kwargs,
        )


class MeasurePage(ScenarioView, FormView):
    permission = Permission.EDIT_ALL
    template_name = "reports/measure.html"

    @cached_property
    def measure(self) -> Measure:
        if "number" in self.kwargs:
            return get_object_or_404(Measure, scenario=self.scenario, pk=self.kwargs["number"])
        if self.kwargs["lever"] not in all_levers():
            raise Http404
        return Measure(scenario=self.scenario, lever=self.kwargs["lever"])

    def get_form(self, form_class: Any = None) -> MeasureForm:
        lever = all_levers()[self.measure.lever][1]
        arguments = self.get_form_kwargs()
        return MeasureForm(
            instance=self.measure, lever=lever, membership=self.membership, **arguments
        )

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "delete" in request.POST and self.measure.pk:
            messages.success(request, gettext("Deleted: %(what)s") % {"what": self.measure})
            self.measure.delete()
            return redirect(self.scenario)
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: MeasureForm) -> HttpResponse:
        form.save()
        return redirect(self.scenario)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        intro = gettext(all_levers()[self.measure.lever][1].help)
        return super().get_context_data(measure=self.measure, intro=intro, **kwargs)
