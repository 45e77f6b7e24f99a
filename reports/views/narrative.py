from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import get_language, gettext
from django.views.generic import FormView

from accounts.models import Permission
from ledger.views.base import YearView
from reports.forms import NarrativeForm
from reports.models import Narrative


class NarrativePage(YearView, FormView):
    """A year that has no text yet starts from the last one written."""

    permission = Permission.EDIT_ALL
    template_name = "reports/narrative.html"

    @cached_property
    def language(self) -> str:
        language = self.request.GET.get("lang") or get_language()
        if language not in dict(settings.LANGUAGES):
            raise Http404
        return language

    @cached_property
    def latest(self) -> Narrative | None:
        written = Narrative.objects.filter(language=self.language, year__lte=self.year.year)
        return written.order_by("year").last()

    def get_form(self, form_class: Any = None) -> NarrativeForm:
        text, arguments = self.latest, self.get_form_kwargs()
        if text is None or text.year != self.year.year:
            arguments["initial"] = {name: getattr(text, name, "") for name in Narrative.SECTIONS}
            text = Narrative(year=self.year.year, language=self.language)
        return NarrativeForm(instance=text, membership=self.membership, **arguments)

    def form_valid(self, form: NarrativeForm) -> HttpResponse:
        with transaction.atomic():
            saved = form.save()
        messages.success(self.request, gettext("Saved: %(what)s") % {"what": saved})
        return redirect(self.request.get_full_path())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            text_language=self.language, languages=settings.LANGUAGES, latest=self.latest, **kwargs
        )
