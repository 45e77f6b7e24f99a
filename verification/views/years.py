"""A year's Verification tab: where it stands, signing it off, and correcting it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from accounts.models import Permission
from accounts.views.base import page_url
from intake.forms.refusals import attempt
from intake.messages import Refusal
from ledger import summary
from ledger.models import ReportingYear
from verification import checklist, documents, forms, standing, submissions
from verification.models import Engagement, Submission
from verification.views.base import ManagersForm, VerificationView


def _stages(status: str) -> list[ReportingYear.Status]:
    """The way to a verified year, with the turn that this one has taken."""
    stage = ReportingYear.Status
    review = stage.CHANGES_REQUESTED if status == stage.CHANGES_REQUESTED else stage.IN_REVIEW
    end = stage.NOT_VERIFIED if status == stage.NOT_VERIFIED else stage.VERIFIED
    return [stage.DRAFT, stage.SUBMITTED, review, end]


class OverviewPage(VerificationView):
    template_name = "verification/overview.html"

    @cached_property
    def checks(self) -> list[checklist.Check]:
        return [] if self.year.frozen else checklist.of(self.year)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        versions = Submission.objects.filter(year=self.year).select_related("run", "signed_by")
        return super().get_context_data(
            stages=_stages(self.year.status),
            engaged=Engagement.open().filter(year=self.year).exists(),
            checks=self.checks,
            standing=standing.of_run(self.figures.run) if self.figures else "",
            blocked=bool(checklist.having(self.checks, checklist.BLOCKS)),
            total=summary.totals(self.figures.summary) if self.figures else None,
            versions=[
                (each, summary.totals(each.figures.summary), standing.opinion_on(each.run))
                for each in versions
            ],
            engagements=Engagement.objects.filter(year=self.year).select_related("verifier"),
            **kwargs,
        )


class SignOffPage(OverviewPage, FormView):
    permission = Permission.MANAGE
    template_name = "verification/sign_off.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if self.year.frozen:
            return redirect(page_url("verification", self.year.year))
        return super().get(request, *args, **kwargs)

    def get_form(self, form_class: Any = None) -> forms.SignOffForm:
        warned = bool(checklist.having(self.checks, checklist.WARNS))
        initial = {"run": self.figures.run.sha256 if self.figures else ""}
        return forms.SignOffForm(warned=warned, **self.get_form_kwargs() | {"initial": initial})

    def form_valid(self, form: forms.SignOffForm) -> HttpResponse:
        reason, seen = form.cleaned_data.get("reason", ""), form.cleaned_data["run"]
        try:
            version = submissions.submit(self.year, self.membership.user, reason, seen)
        except Refusal as refusal:
            form.add_error(None, refusal.message.text(gettext))
            # The page now shows the newer figures, and they need a confirmation of their own.
            form.data = {"reason": reason, **form.initial}
            return self.form_invalid(form)
        documents.order(version, documents.Kind.SUBMITTED)
        messages.success(self.request, gettext("Submitted: %(what)s") % {"what": version})
        return redirect(page_url("verification", self.year.year))


class CorrectionPage(ManagersForm):
    form_class = forms.CorrectionForm
    extra_context = {
        "title": _("Start a correction"),
        "intro": _(
            "The year becomes a draft again, and is recalculated with today's sites and registers. "
            "Earlier versions and their PDFs stay as they are. The new version will need an "
            "opinion of its own."
        ),
        "button": _("Start a correction"),
    }

    def form_valid(self, form: forms.CorrectionForm) -> HttpResponse:
        if attempt(form, lambda: submissions.reopen(self.year, form.cleaned_data["reason"])):
            return super().form_valid(form)
        return self.form_invalid(form)
