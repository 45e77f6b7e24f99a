from typing import Any

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import get_language, gettext

from accounts.models import Permission
from accounts.views.base import page_url
from jobs.views import document_page
from ledger.views.base import YearView
from logistics import documents, statement
from logistics.forms.reports import NotesForm, SelectionForm
from logistics.forms.suggestions import suggest
from logistics.models import ReportNotes
from logistics.reporting.selection import Selection


class FreightPage(YearView):
    template_name = "logistics/freight.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = SelectionForm(self.request.GET)
        selection = form.selection if form.is_valid() else Selection()
        shown = statement.overview(self.figures, selection, self.membership) if self.figures else {}
        named = (row["customer"] for row in shown.get("customers", ()))
        suggest(form.fields["customer"], ((name, "") for name in named if name))
        return super().get_context_data(form=form, filters={"form": form}, **shown)


class ReportPage(YearView):
    permission = Permission.VIEW_ALL

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        language, form = request.GET.get("lang") or get_language(), SelectionForm(request.GET)
        if language not in dict(settings.LANGUAGES) or not form.is_valid():
            raise Http404
        outcome = documents.obtain(self.year, form.selection, language)
        return document_page(self, outcome, gettext("Freight emissions report"))


class NotesPage(YearView):
    permission = Permission.EDIT_ALL
    template_name = "parts/simple_form_page.html"

    def _form(self, data: Any = None) -> NotesForm:
        notes = ReportNotes.objects.filter(year=self.year.year).first()
        instance = notes or ReportNotes(year=self.year.year)
        return NotesForm(data, instance=instance, membership=self.membership)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        title = f"{gettext('Notes to the freight report')} {self.year}"
        return super().get_context_data(title=title, form=kwargs.get("form") or self._form())

    def post(self, request: HttpRequest, slug: str, year: int) -> HttpResponse:
        form = self._form(request.POST)
        if not form.is_valid():
            return self.render_to_response(self.get_context_data(form=form))
        messages.success(request, gettext("Saved: %(what)s") % {"what": form.save()})
        return redirect(page_url("freight", year))
