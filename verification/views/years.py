"""A year's Verification tab: signing off, correcting, and engaging a verifier."""

import datetime
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from accounts.models import Permission
from accounts.models.base import OvertakenError
from accounts.views.base import page_url
from accounts.views.invitations import invitation_sent
from intake.messages import Refusal
from ledger import summary
from verification import checklist, documents, engagements, forms, standing, submissions
from verification.models import Engagement, Submission
from verification.views.base import VerificationView, attempt


class OverviewPage(VerificationView):
    template_name = "verification/overview.html"

    @cached_property
    def checks(self) -> list[checklist.Check]:
        return [] if self.year.frozen else checklist.of(self.year)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        versions = Submission.objects.filter(year=self.year).select_related("run", "signed_by")
        return super().get_context_data(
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


class _ManagersForm(VerificationView, FormView):
    permission = Permission.MANAGE
    template_name = "verification/form.html"

    def get_success_url(self) -> str:
        return page_url("verification", self.year.year)


class CorrectionPage(_ManagersForm):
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


class EngagePage(_ManagersForm):
    extra_context = {
        "title": _("Engage a verifier"),
        "intro": _("They will see this year and no other, until the end date."),
        "button": _("Engage"),
    }

    def get_form(self, form_class: Any = None) -> forms.EngagementForm:
        ends_on = timezone.localdate() + datetime.timedelta(days=90)
        proposal = Engagement(year=self.year, ends_on=ends_on)
        return forms.EngagementForm(instance=proposal, **self.get_form_kwargs())

    def form_valid(self, form: forms.EngagementForm) -> HttpResponse:
        try:
            secret = engagements.engage(form.instance)
        except Refusal as refusal:
            form.add_error("verifier", refusal.message.text(gettext))
            return self.form_invalid(form)
        if secret is None:
            return super().form_valid(form)
        context = self.get_context_data(form=form, back_url=self.get_success_url())
        return invitation_sent(self.request, form.instance.invitation, secret, context)


class TermsPage(_ManagersForm):
    extra_context = {"title": _("Engagement"), "can_end": True}

    @cached_property
    def edited(self) -> Engagement:
        return get_object_or_404(Engagement, year=self.year, pk=self.kwargs["pk"])

    def get_form(self, form_class: Any = None) -> forms.TermsForm:
        return forms.TermsForm(instance=self.edited, **self.get_form_kwargs())

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if "end" not in request.POST:
            return super().post(request, *args, **kwargs)
        engagements.end(self.edited)
        return redirect(self.get_success_url())

    def form_valid(self, form: forms.TermsForm) -> HttpResponse:
        try:
            form.save()
        except OvertakenError:
            del self.edited
            return self.post(self.request)
        return super().form_valid(form)
