"""A verifier's decisions on a version: to start, to ask for changes, and the opinion."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.views.generic import FormView

from accounts.views.base import page_url
from intake.forms.refusals import attempt
from verification import documents, fieldwork, submissions
from verification.findings import MisstatementLog
from verification.forms import OpinionForm
from verification.views.base import VersionView


class StartReview(VersionView):
    http_method_names = ["post"]

    def post(self, request: HttpRequest, slug: str, year: int, number: int) -> HttpResponse:
        submissions.under_review(self.own_engagement, self.version)
        return redirect(page_url("review", year, number))


class RequestChanges(VersionView):
    http_method_names = ["post"]

    def post(self, request: HttpRequest, slug: str, year: int, number: int) -> HttpResponse:
        fieldwork.request_changes(self.own_engagement, self.version)
        messages.success(request, gettext("The managers have been asked for changes."))
        return redirect(page_url("verification", year))


class OpinionPage(VersionView, FormView):
    template_name = "verification/opinion.html"
    form_class = OpinionForm
    section = "opinion"

    def get_initial(self) -> dict[str, Any]:
        return {"signatory": self.membership.user.get_full_name()}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        engagement = self.own_engagement
        return super().get_context_data(
            reservations=map(gettext, fieldwork.reservations(engagement, self.version)),
            log=MisstatementLog.of(self.version, engagement.materiality_percent),
            **kwargs,
        )

    def form_valid(self, form: OpinionForm) -> HttpResponse:
        engagement, version = self.own_engagement, self.version
        if not attempt(form, lambda: fieldwork.conclude(engagement, version, form.instance)):
            return self.form_invalid(form)
        documents.order(version, documents.Kind.STATEMENT, documents.Kind.CONCLUDED)
        return redirect(version)
