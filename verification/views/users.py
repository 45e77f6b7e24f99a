"""A user's own pages across organisations: a verifier's queue, and notifications."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_scopes import scope

from accounts.models import Membership, Role
from accounts.paging import PAGE_SIZE
from accounts.services import open_to
from accounts.views.base import page_url
from accounts.views.users import UserView
from ledger.models import ReportingYear
from verification import fieldwork, notifications
from verification.models import Engagement, Finding, Submission

_VERIFIERS_TURN = (ReportingYear.Status.SUBMITTED, ReportingYear.Status.IN_REVIEW)


def _row(engagement: Engagement) -> dict[str, Any]:
    year, version = engagement.year, Submission.latest_of(engagement.year)
    findings = Finding.objects.filter(year=year)
    answered = findings.filter(status=Finding.Status.ANSWERED).count()
    return {
        "engagement": engagement,
        "url": page_url("verification", year.year),
        "version": version,
        "progress": fieldwork.progress(version) if version else None,
        "open": findings.filter(status=Finding.Status.OPEN).count(),
        "answered": answered,
        "due": year.status in _VERIFIERS_TURN,
    }


def _engagements(membership: Membership) -> list[dict[str, Any]]:
    with scope(organisation=membership.organisation):
        own = Engagement.open().filter(verifier=membership.user)
        return [_row(each) for each in own.select_related("year", "organisation")]


class QueuePage(UserView):
    def get(self, request: HttpRequest) -> HttpResponse:
        clients = open_to(self.user).filter(role=Role.VERIFIER)
        rows = [row for membership in clients for row in _engagements(membership)]
        rows.sort(key=lambda row: (not row["due"], row["engagement"].ends_on))
        return render(request, "verification/queue.html", {"rows": rows})


class NotificationsPage(UserView):
    def get(self, request: HttpRequest) -> HttpResponse:
        own = notifications.of(self.user).select_related("organisation")
        page = Paginator(own, PAGE_SIZE).get_page(request.GET.get("page"))
        shown = list(page)
        own.filter(pk__in=[each.pk for each in shown]).update(read=True)
        return render(request, "verification/notifications.html", {"page": page, "shown": shown})
