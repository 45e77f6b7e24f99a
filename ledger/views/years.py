"""Opening a year, its settings, and asking for a recalculation."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from accounts.models import Permission
from accounts.views.base import OrganisationView
from factors.editions import families
from factors.models import Edition
from intake.fields import in_language
from ledger import services
from ledger.forms import OpenYearForm, YearSettingsForm
from ledger.models import ReportingYear
from ledger.stores import all_families
from ledger.views.base import YearView


class OpenYearPage(OrganisationView, FormView):
    permission = Permission.EDIT_ALL
    template_name = "parts/simple_form_page.html"
    form_class = OpenYearForm
    extra_context = {
        "title": _("Open a year"),
        "intro": _("A year also opens by itself with its first record, and on 1 January."),
    }

    def form_valid(self, form: OpenYearForm) -> HttpResponse:
        year = services.open_year(form.cleaned_data["year"])
        services.request_recalculation(year)
        return redirect(year)


class SettingsPage(YearView, FormView):
    permission = Permission.MANAGE
    template_name = "ledger/settings.html"

    def get_form(self, form_class: Any = None) -> YearSettingsForm:
        return YearSettingsForm(year=self.year, **self.get_form_kwargs())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        stored, pins = list(Edition.objects.defer("tables")), self.year.editions
        rows = [
            (
                in_language(families()[name].title),
                next((edition for edition in stored if edition.slug == pins.get(name)), None),
                [e for e in stored if e.family == name and e.slug != pins.get(name)],
            )
            for name in all_families()
        ]
        return super().get_context_data(families=rows, **kwargs)

    def form_valid(self, form: YearSettingsForm) -> HttpResponse:
        with transaction.atomic():
            ReportingYear.require_open([self.year.year])
            self.year.refresh_from_db()  # An edition may have been adopted meanwhile.
            services.configure(self.year, form.options, self.year.editions)
        messages.success(self.request, gettext("Saved: %(what)s") % {"what": self.year})
        return redirect(self.year)


class Recalculate(YearView):
    permission = Permission.EDIT
    http_method_names = ["post"]

    def post(self, request: HttpRequest, slug: str, year: int) -> HttpResponse:
        services.request_recalculation(self.year, afresh=True)
        return redirect(self.year)
