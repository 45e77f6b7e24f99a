"""Engaging a verifier for a year, and changing the terms."""

import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from accounts.models.base import OvertakenError
from accounts.views.invitations import invitation_sent
from intake.messages import Refusal
from verification import engagements, forms
from verification.models import Engagement
from verification.views.base import ManagersForm


class EngagePage(ManagersForm):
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


class TermsPage(ManagersForm):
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
