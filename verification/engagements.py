"""Engaging a verifier, and keeping them to the years that they are engaged for."""

import datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import ResolverMatch
from django.utils import timezone
from django.utils.translation import gettext

from accounts import leaving
from accounts.models import Invitation, Membership, Role, User
from accounts.views.base import page_url
from intake.messages import N_, Refusal
from ledger.models import ReportingYear
from verification import independence, notifications
from verification.models import Engagement

YEARLESS_ROUTES = frozenset({"overview", "job-progress"})
"""All that an engaged verifier may open that names no year."""


def confine(membership: Membership, route: ResolverMatch | None, **kwargs: Any) -> None:
    if membership.role != Role.VERIFIER:
        return
    if not Engagement.objects.filter(verifier=membership.user).exists():
        return
    open_ones = Engagement.open().filter(verifier=membership.user)
    membership.years = frozenset(open_ones.values_list("year__year", flat=True))
    if not membership.years:
        raise PermissionDenied(gettext("Your engagement with this organisation has ended."))
    if route is None or route.url_name in YEARLESS_ROUTES:
        return
    if route.kwargs.get("year") not in membership.years:
        years = ", ".join(map(str, sorted(membership.years)))
        raise PermissionDenied(gettext("Your engagement covers only %(years)s.") % {"years": years})


def held_by(membership: Membership, year: ReportingYear) -> Engagement | None:
    if membership.role != Role.VERIFIER:
        return None
    return Engagement.open().filter(year=year, verifier=membership.user).last()


def required(engagement: Engagement | None) -> Engagement:
    if engagement is None:
        raise PermissionDenied(gettext("Only the verifier engaged for this year can do this."))
    return engagement


def _announce(engagement: Engagement) -> None:
    assert engagement.verifier_id is not None
    year = engagement.year.year
    text = N_("You are engaged to verify {year}.")
    notifications.send([engagement.verifier_id], page_url("verification", year), text, year=year)


@transaction.atomic
def engage(engagement: Engagement) -> str | None:
    """Save a new engagement. For someone who is yet to join, return their invitation's secret."""
    if engagement.verifier:
        independence.require(engagement.verifier, engagement.year)
        engagement.save()
        _announce(engagement)
        return None
    invitation = Invitation(
        organisation=engagement.year.organisation, email=engagement.email, role=Role.VERIFIER
    )
    secret = invitation.issue()
    engagement.invitation = invitation
    engagement.save()
    return secret


def on_joined(invitation: Invitation, user: User, **kwargs: Any) -> None:
    if invitation.organisation is None:
        return
    for engagement in Engagement.objects.filter(invitation=invitation):
        if Membership.objects.get(user=user).role != Role.VERIFIER:
            raise Refusal(
                N_(
                    "This link is for an outside verifier, and {user} already has another role in "
                    "the organisation. Pass it on to the verifier."
                ),
                user=user.username,
            )
        independence.require(user, engagement.year)
        engagement.verifier = user
        engagement.save()
        _announce(engagement)


def on_changed(instance: Engagement, stored: Engagement | None, **kwargs: Any) -> None:
    """Sessions and tokens end with a verifier's last engagement, and a new one revives none."""
    membership = Membership.objects.filter(user=instance.verifier, role=Role.VERIFIER).first()
    if membership is None:
        return
    others = list(Engagement.objects.filter(verifier=instance.verifier).exclude(pk=instance.pk))
    before = [*others, stored] if stored and stored.verifier_id else others
    if before and all(each.ended for each in before):
        # Nothing was done on the day that it ran out.
        day_after = max(each.ends_on for each in before) + datetime.timedelta(days=1)
        midnight = datetime.datetime.combine(day_after, datetime.time())
        leaving.cut_off(membership, timezone.make_aware(midnight))
    elif all(each.ended for each in (*others, instance)):
        leaving.cut_off(membership, timezone.now())


@transaction.atomic
def end(engagement: Engagement) -> None:
    engagement.ends_on = min(engagement.ends_on, timezone.localdate() - datetime.timedelta(days=1))
    engagement.save()
    if engagement.invitation:
        engagement.invitation.delete()
