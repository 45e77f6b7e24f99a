"""A second factor: codes from an authenticator app, and recovery codes."""

from typing import Any

from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.mfa.models import Authenticator
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from accounts import sealing
from accounts.models import AuditEntry, Membership, Organisation, User
from accounts.signing_in import sessions


def apps() -> QuerySet[Authenticator]:
    """Everyone's authenticator apps."""
    return Authenticator.objects.filter(type=Authenticator.Type.TOTP)


def requiring(user: User) -> QuerySet[Organisation]:
    own = Membership._base_manager.filter(user=user).values("organisation")
    return Organisation.objects.filter(pk__in=own, requires_two_factor=True)


class Adapter(DefaultMFAAdapter):
    error_messages = DefaultMFAAdapter.error_messages | {
        "incorrect_code": _("This code is wrong, or has been used already."),
    }

    def encrypt(self, text: str) -> str:
        return sealing.seal(text)

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return sealing.unseal(encrypted_text)
        except sealing.UnreadableError:
            raise ValidationError(
                _(
                    "The installation's secret key has changed, so your codes cannot be checked. "
                    "Ask its admin to reset your two-factor sign-in, then set it up again."
                )
            ) from None

    def build_totp_svg(self, url: str) -> SafeString:
        """For use inside the page: the content security policy allows no `data:` image."""
        drawing = super().build_totp_svg(url)
        return SafeString(drawing[drawing.index("<svg") :])


def _log(user: User, change: str) -> None:
    user.log(AuditEntry.Action.CHANGED, {}, {"two-factor": change})


def on_added(request: HttpRequest, user: User, authenticator: Authenticator, **kwargs: Any) -> None:
    """From now on, each of their sessions has passed the second step."""
    if authenticator.type == Authenticator.Type.TOTP:
        sessions.end_all(user)
        update_session_auth_hash(request, user)
        _log(user, "on")


def on_removed(user: User, authenticator: Authenticator, **kwargs: Any) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        _log(user, "off")


@transaction.atomic
def reset(user: User) -> bool:
    """For a lost device, which may itself be signed in. Says whether there was anything to do."""
    if not Authenticator.objects.filter(user=user).delete()[0]:
        return False
    sessions.end_all(user)
    _log(user, "reset")
    return True
