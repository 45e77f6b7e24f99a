"""What the verification pages share: the version in hand, and who is engaged on it."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.functional import cached_property
from django.views.generic import FormView

from accounts.models import Permission
from accounts.views.base import page_url
from ledger.results import Figures
from ledger.views.base import YearView
from verification import engagements, submissions
from verification.models import Engagement, Finding, Submission


class VerificationView(YearView):
    permission = Permission.VIEW_ALL
    section = "overview"

    @cached_property
    def engagement(self) -> Engagement | None:
        return engagements.held_by(self.membership, self.year)

    @property
    def own_engagement(self) -> Engagement:
        return engagements.required(self.engagement)

    @cached_property
    def latest(self) -> Submission | None:
        return Submission.latest_of(self.year)

    @property
    def terms(self) -> Engagement:
        """The reader's own engagement, or else the year's last, or else the defaults."""
        return self.engagement or Engagement.objects.filter(year=self.year).last() or Engagement()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        version = kwargs.get("version") or self.latest
        pending = Finding.objects.filter(year=self.year, status__in=Finding.PENDING)
        return super().get_context_data(
            section=self.section,
            latest=self.latest,
            engagement=self.engagement,
            at_work=self.engagement and version and submissions.is_open_to_review(version),
            pending_findings=pending.count(),
            **kwargs,
        )


class VersionView(VerificationView):
    """Shows a version's figures, whatever the year's are by now."""

    @cached_property
    def version(self) -> Submission:
        versions = Submission.objects.select_related("year", "run", "signed_by")
        return get_object_or_404(versions, year=self.year, number=self.kwargs["number"])

    @cached_property
    def figures(self) -> Figures:
        return self.version.figures

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs | {"version": self.version})


class ManagersForm(VerificationView, FormView):
    permission = Permission.MANAGE
    template_name = "verification/form.html"

    def get_success_url(self) -> str:
        return page_url("verification", self.year.year)
