"""What ends when someone loses their place."""

import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from accounts.models import AuditEntry, Departure, Invitation, Membership, Role, User
from accounts.signing_in import sessions


def _sent_by(user: User) -> QuerySet[Invitation]:
    """Whoever sends an invitation sees its link, and could come back in through it."""
    created = AuditEntry._base_manager.filter(
        model=Invitation._meta.label_lower, action=AuditEntry.Action.CREATED, actor=user
    )
    return Invitation.open().filter(pk__in=map(int, created.values_list("object_id", flat=True)))


def _revoke(credentials: QuerySet) -> None:
    for each in credentials:
        each.delete()  # One by one, so that each is logged.


def cut_off(membership: Membership, at: datetime.datetime) -> None:
    """No session, token or job from before `at` will ever work in this organisation again."""
    who: dict[str, Any] = {"user": membership.user, "organisation": membership.organisation}
    if not Departure.objects.filter(**who, at__gte=at).exists():
        Departure.objects.update_or_create(**who, defaults={"at": at})
    _revoke(membership.user.tokens.filter(only_for=membership.organisation, created_at__lte=at))


def on_removed(instance: Membership, **kwargs: Any) -> None:
    cut_off(instance, timezone.now())
    _revoke(_sent_by(instance.user).filter(organisation=instance.organisation))
    if email := instance.user.email:
        _revoke(Invitation.objects.filter(organisation=instance.organisation, email__iexact=email))


def on_role_changed(instance: Membership, stored: Membership | None, **kwargs: Any) -> None:
    if stored and stored.role == Role.MANAGER != instance.role:
        _revoke(_sent_by(instance.user).filter(organisation=instance.organisation))


def on_access_changed(instance: User, stored: User | None, **kwargs: Any) -> None:
    if stored and stored.is_active and not instance.is_active:
        sessions.end_all(instance)
        _revoke(instance.tokens.all())
        _revoke(_sent_by(instance))
    elif stored and stored.is_superuser and not instance.is_superuser:
        _revoke(_sent_by(instance).filter(organisation=None))
