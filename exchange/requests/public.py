"""The one page that a link opens."""

import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.forms import model_to_dict
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.utils.decorators import method_decorator
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django_scopes import scope

from accounts.audit import acting_as
from exchange.models import DataRequest
from exchange.requests import questions, services, wording
from intake.messages import Refusal

MOST_VISITS, WINDOW_SECONDS = 60, 600
LARGEST_BODY = questions.MOST_BYTES + 100_000

_GONE = (
    _("This link no longer works"),
    _("It has been withdrawn or has expired. Ask the sender for a new one."),
)
_FLOODED = (_("Too many attempts"), _("Wait a few minutes, then try again."))
_THANKS = (_("Thank you"), _("Your answer has arrived. You can close this page."))


def _is_flooded(asked: DataRequest) -> bool:
    """Counted for each request, since many people may share one network address."""
    key = f"request-visits:{asked.pk}:{int(time.time() // WINDOW_SECONDS)}"
    visits = cache.get(key, 0) + 1
    cache.set(key, visits, WINDOW_SECONDS)
    return visits > MOST_VISITS


def _is_too_large(request: HttpRequest) -> bool:
    length = str(request.META.get("CONTENT_LENGTH") or "")
    return length.isdecimal() and int(length) > LARGEST_BODY


# The link is the only credential, so there is no session to forge a request with. The check would
# also read the whole upload before its link and its size are known.
@method_decorator([csrf_exempt, never_cache], name="dispatch")
class AnswerPage(View):
    asked: DataRequest

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        asked, language = services.behind(kwargs["secret"]), request.GET.get("language")
        if language not in dict(settings.LANGUAGES):
            language = asked.language if asked else translation.get_language()
        with translation.override(language):
            response = self._respond(asked) if asked else self._notice(_GONE, 404)
        response["Content-Language"] = str(language)
        response["X-Robots-Tag"] = "noindex"
        return response

    def _respond(self, asked: DataRequest) -> Any:
        if _is_flooded(asked):
            return self._notice(_FLOODED, 429)
        if not asked.is_awaited:
            return self._notice(_THANKS, 200)
        self.asked = asked
        with scope(organisation=asked.organisation), acting_as(None):
            return super().dispatch(self.request)

    def get(self, request: HttpRequest) -> HttpResponse:
        return self._page(self._blank_form())

    def post(self, request: HttpRequest) -> HttpResponse:
        if _is_too_large(request):
            return self._page(self._blank_form(), 413, error=questions.FILE_LIMITS)
        form = questions.FORMS[self.asked.kind](request.POST, request.FILES, asked=self.asked)
        if not form.is_valid():
            return self._page(form, error=_("Nothing has been sent yet. See the marked fields."))
        # If it was answered or withdrawn just now, the link's page says which.
        with suppress(Refusal):
            services.receive(form.answer(), form.cleaned_data["uploads"])
        return redirect(request.get_full_path())

    def _blank_form(self) -> questions.AnswerForm:
        earlier = self.asked.answers.last()
        initial = model_to_dict(earlier) if earlier else {}
        return questions.FORMS[self.asked.kind](asked=self.asked, initial=initial)

    def _page(self, form: questions.AnswerForm, status: int = 200, error: Any = "") -> HttpResponse:
        context = {
            "title": self.asked.get_kind_display(),
            "asked": self.asked,
            "about": wording.about(self.asked),
            "earlier": self.asked.answers.last(),
            "form": form,
            "error": error,
        }
        return render(self.request, "exchange/requests/answer.html", context, status=status)

    def _notice(self, notice: tuple[Any, Any], status: int) -> HttpResponse:
        context = {"title": notice[0], "text": notice[1]}
        return render(self.request, "exchange/requests/answer.html", context, status=status)
