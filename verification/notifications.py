"""Telling the other side that it is their turn: on the pages, and by mail if there is a server."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import QuerySet
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from accounts import audit
from accounts.models import Membership, Role, User, current_organisation
from accounts.services import open_to
from jobs import services as jobs
from jobs.models import Job
from ledger.models import ReportingYear
from verification.models import Engagement, Notification


def managers() -> set[int]:
    return set(Membership.objects.filter(role=Role.MANAGER).values_list("user", flat=True))


def verifiers(year: ReportingYear) -> set[int]:
    engaged = Engagement.open().filter(year=year).exclude(verifier=None)
    return set(engaged.values_list("verifier", flat=True))


def of(user: User) -> QuerySet[Notification]:
    """Someone who has left an organisation no longer sees its news."""
    organisations = open_to(user).values("organisation")
    return Notification.objects.filter(user=user, organisation__in=organisations)


@jobs.kind("notification.mail", _("Sending mail"))
def _mail(job: Job) -> None:
    notification = Notification.objects.get(pk=job.params["notification"])
    sentences = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            sentences.append(str(notification))
    subject = " ".join(f"[Jangbu] {notification.organisation}: {sentences[0]}".split())
    body = "\n\n".join([*sentences, settings.BASE_URL + notification.path])
    send_mail(subject, body, None, [notification.user.email])


def send(users: Iterable[int], path: str, template: str, **params: Any) -> None:
    """To those of them who are still members, other than whoever is acting."""
    members = Membership.objects.filter(user__in=users, user__is_active=True)
    for member in members.exclude(user=audit.actor()).select_related("user"):
        notification = Notification.objects.create(
            user=member.user,
            organisation=current_organisation(),
            template=template,
            params=params,
            path=path,
        )
        if settings.EMAIL_URL and member.user.email:
            _mail.enqueue("mail", notification=notification.pk)
