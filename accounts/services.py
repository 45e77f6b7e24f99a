"""Joining organisations, and getting in."""

import itertools
import logging
import re
from collections.abc import Iterable

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import ResolverMatch, reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django_scopes import scope, scopes_disabled

from accounts.audit import acting_as
from accounts.models import (
    AuditEntry,
    Departure,
    Invitation,
    Membership,
    Organisation,
    Permission,
    Role,
    Site,
    User,
)
from accounts.signing_in import two_factor

logger = logging.getLogger(__name__)

admitting = Signal()
"""Sent with a `membership` and the `route` asked for. A receiver may raise `PermissionDenied`."""
joined = Signal()
"""Sent with an `invitation` and its `user`, inside the transaction that accepts it."""


def memberships_of(user: User) -> QuerySet[Membership]:
    with scopes_disabled():
        return Membership.objects.filter(user=user).select_related("organisation", "user")


class NeedsSecondFactorError(PermissionDenied):
    """The organisation requires two-factor sign-in."""


class OutdatedError(PermissionDenied):
    """The session, token or job is from before its user last left the organisation."""


def _departures(user: User) -> QuerySet[Departure]:
    """Those since this session or token began."""
    return Departure.objects.filter(user=user, at__gte=user.present_since or timezone.now())


def _has_second_factor(user: User) -> bool:
    factors = two_factor.apps().filter(user=user)
    if user.by_token:  # Earlier, a password alone could make one.
        factors = factors.filter(created_at__lt=user.present_since or timezone.now())
    return factors.exists()


def open_to(user: User) -> QuerySet[Membership]:
    """For pages across organisations: the memberships that this session or token may use."""
    own = memberships_of(user).exclude(organisation__in=_departures(user).values("organisation"))
    return own if _has_second_factor(user) else own.filter(organisation__requires_two_factor=False)


def admit(
    user: User, slug: str, permission: Permission, route: ResolverMatch | None = None
) -> Membership:
    """The user's membership. To an outsider, an organisation does not exist."""
    membership = get_object_or_404(memberships_of(user), organisation__slug=slug)
    if membership.organisation.requires_two_factor and not _has_second_factor(user):
        raise NeedsSecondFactorError(
            _("This organisation requires two-factor sign-in. Set it up, then create a new token.")
        )
    if permission not in membership.permissions:
        raise PermissionDenied(_("Your role in this organisation does not allow this."))
    with scope(organisation=membership.organisation):
        admitting.send(Membership, membership=membership, route=route)
    if _departures(user).filter(organisation=membership.organisation).exists():
        raise OutdatedError(
            _("This token is from before you left this organisation. Create a new one.")
        )
    return membership


@transaction.atomic
def found_organisation(organisation: Organisation, manager: User) -> None:
    organisation.save()
    with scope(organisation=organisation):
        Membership.objects.create(user=manager, role=Role.MANAGER)


def set_sites(membership: Membership, sites: Iterable[Site]) -> None:
    def names() -> dict[str, str]:
        return {"sites": ", ".join(site.name for site in membership.sites.all())}

    before = names()
    membership.sites.set(sites)
    if before != (after := names()):
        membership.log(AuditEntry.Action.CHANGED, before, after)


def is_last_manager(membership: Membership) -> bool:
    managers = Membership.objects.filter(role=Role.MANAGER, user__is_active=True)
    return list(managers.values_list("pk", flat=True)) == [membership.pk]


def invitation_path(secret: str) -> str:
    return reverse("invitation-accept", args=[secret])


def mail_invitation(invitation: Invitation, link: str) -> bool:
    """Whether a mail went out. If not, the inviter passes the link on."""
    if not (settings.EMAIL_URL and invitation.email):
        return False
    body = render_to_string(
        "accounts/invitation_mail.txt", {"invitation": invitation, "link": link}
    )
    try:
        send_mail(_("You are invited to Jangbu"), body, None, [invitation.email])
    except OSError:
        logger.exception("The invitation could not be mailed")
        return False
    return True


def free_username(email: str) -> str:
    stem = re.sub(r"[^\w.+-]", "", email.partition("@")[0])[:100] or "user"
    names = itertools.chain([stem], (f"{stem}{number}" for number in itertools.count(2)))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    """Use up the invitation. `user` may be new and unsaved."""
    if not Invitation.open().select_for_update().filter(pk=invitation.pk).first():
        raise Http404
    user.is_superuser |= invitation.makes_admin
    user.is_factor_admin |= invitation.makes_factor_admin
    user.save()
    with acting_as(user), scope(organisation=invitation.organisation):
        if invitation.organisation and not Membership.objects.filter(user=user).exists():
            membership = Membership.objects.create(
                user=user, role=invitation.role, limited=invitation.limited
            )
            set_sites(membership, invitation.sites.all())
        joined.send(Invitation, invitation=invitation, user=user)
        invitation.delete()


@transaction.atomic
def has_admin() -> bool:
    return User.objects.filter(is_superuser=True, is_active=True).exists()


def first_admin_path() -> str | None:
    """While there is no admin: a one-time link that makes one. It replaces any earlier link."""
    if has_admin():
        return None
    with scopes_disabled():
        for earlier in Invitation.objects.filter(makes_admin=True):
            earlier.delete()
    return invitation_path(Invitation(makes_admin=True, makes_factor_admin=True).issue())


def password_reset_path(user: User) -> str:
    """For installations with no mail server. It works once, and for three days."""
    user.log(AuditEntry.Action.CHANGED, {}, {"password": "reset link issued"})
    parts = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return reverse("account_reset_password_from_key", kwargs=parts)
