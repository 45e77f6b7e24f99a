"""A year's findings, the misstatement log, and each finding's thread."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from accounts.models import Permission
from accounts.views.base import page_url
from intake.forms.refusals import attempt
from ledger.stores import STORES
from verification import findings, submissions
from verification.forms import AnswerForm, FindingForm, FollowUpForm
from verification.models import Finding
from verification.views.base import VerificationView, VersionView


class FindingsPage(VerificationView):
    permission = Permission.AUDIT
    template_name = "verification/findings.html"
    section = "findings"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if self.latest:
            kwargs["log"] = findings.MisstatementLog.of(self.latest, self.terms.materiality_percent)
        raised = Finding.objects.filter(year=self.year).select_related("year", "version")
        return super().get_context_data(findings=raised, **kwargs)


class NewFindingPage(VersionView, FormView):
    """On the version as a whole; with `?source` and `record`, on that line."""

    template_name = "verification/form.html"
    section = "findings"
    extra_context = {"title": _("Raise a finding"), "button": _("Raise a finding")}

    def get_form(self, form_class: Any = None) -> FindingForm:
        finding = Finding(raised_by=self.own_engagement.verifier)
        source, record = self.request.GET.get("source", ""), self.request.GET.get("record", "")
        if source in STORES and record.isdecimal() and len(record) < 19:
            finding.source, finding.record = source, int(record)
        return FindingForm(instance=finding, **self.get_form_kwargs())

    def form_valid(self, form: FindingForm) -> HttpResponse:
        finding = form.instance
        if attempt(form, lambda: findings.raise_on(self.own_engagement, self.version, finding)):
            return redirect(finding)
        return self.form_invalid(form)


class FindingPage(VerificationView):
    permission = Permission.AUDIT
    template_name = "verification/finding.html"
    section = "findings"

    @cached_property
    def finding(self) -> Finding:
        return get_object_or_404(Finding, year=self.year, number=self.kwargs["number"])

    def form(self, data: Any = None) -> Form | None:
        if self.engagement:
            return FollowUpForm(data, finding=self.finding)
        return AnswerForm(data) if Permission.EDIT_ALL in self.membership.permissions else None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        finding = self.finding
        if self.year.status not in submissions.CONCLUDED:
            kwargs.setdefault("form", self.form())
        if store := STORES.get(finding.source):
            kwargs["record"] = store.model.objects.filter(pk=finding.record).first()
            kwargs["edit_url"] = page_url(
                f"{store.routes[store.log.sheet.name]}-edit", finding.record
            )
        replies = finding.replies.select_related("user")
        return super().get_context_data(finding=finding, replies=replies, **kwargs)


class ReplyToFinding(FindingPage):
    http_method_names = ["post"]

    def _reply(self, values: dict[str, Any]) -> None:
        if self.engagement:
            text, status, tonnes = values["text"], values["status"], values.get("overstated_t")
            findings.follow_up(self.engagement, self.finding, text, status, tonnes)
        else:
            findings.answer(self.finding, self.membership.user, values["text"])

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if (form := self.form(request.POST)) is None:
            raise PermissionDenied(gettext("Your role in this organisation does not allow this."))
        if form.is_valid() and attempt(form, lambda: self._reply(form.cleaned_data)):
            return redirect(self.finding)
        return self.render_to_response(self.get_context_data(form=form))
