"""OpenID Connect: which account, if any, someone from the identity provider gets."""

import logging
from typing import Any, NoReturn

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialAccount, SocialLogin
from allauth.socialaccount.providers.base import AuthProcess, ProviderException
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from accounts import services
from accounts.audit import acting_as
from accounts.models import AuditEntry, Invitation, User
from accounts.models.credentials import digest

logger = logging.getLogger(__name__)

PROVIDER_ID = "sso"
_WAITING = "identity_to_link"


class Provider(OpenIDConnectProvider):
    def extract_uid(self, data: dict[str, Any]) -> str:
        """With the issuer, so that another provider's user 7 never becomes this one's."""
        claims = data.get("id_token", {})
        if not claims.get("sub") or data["userinfo"].get("sub") != claims["sub"]:
            raise ProviderException("The ID token is missing, or is of another user")
        return digest(f"{claims['iss']} {claims['sub']}")


def refusal(request: HttpRequest, reason: str, status: int = 403) -> HttpResponse:
    return render(request, "accounts/oidc_refused.html", {"reason": reason}, status=status)


def failure(request: HttpRequest, cause: Any) -> HttpResponse:
    logger.warning("Single sign-on failed: %s", cause)
    reason = _("Single sign-on did not succeed. Try again, or tell the installation's admin.")
    return refusal(request, reason, 401)


def _refuse(request: HttpRequest, reason: str) -> NoReturn:
    raise ImmediateHttpResponse(refusal(request, reason))


def _log(user: User, change: str) -> None:
    with acting_as(user):
        user.log(AuditEntry.Action.CHANGED, {}, {"single sign-on": change})


def _link(user: User, uid: str) -> None:
    SocialAccount.objects.get_or_create(provider=PROVIDER_ID, uid=uid, defaults={"user": user})
    _log(user, "linked")


def unlink(user: User) -> None:
    if SocialAccount.objects.filter(user=user).delete()[0]:
        _log(user, "unlinked")


def link_waiting(request: HttpRequest, user: User, **kwargs: Any) -> None:
    """After a sign-in: if the provider has just vouched for this account's address, link them."""
    owner, uid = request.session.pop(_WAITING, (None, ""))
    if owner == user.pk:
        _link(user, uid)
        messages.success(request, _("From now on, you can use single sign-on."))


class Adapter(DefaultSocialAccountAdapter):
    def on_authentication_error(
        self, request: HttpRequest, provider: Any, exception: Any = None, **kwargs: Any
    ) -> None:
        cause = getattr(exception, "__cause__", None) or exception or request.GET.get("error")
        raise ImmediateHttpResponse(failure(request, cause or "The state is unknown"))

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        if sociallogin.state.get("process") == AuthProcess.CONNECT:
            self._link_signed_in(request, sociallogin)
        if sociallogin.is_existing:
            return
        verified = [each.email.lower() for each in sociallogin.email_addresses if each.verified]
        if not verified:
            _refuse(
                request,
                _(
                    "Your provider has not verified your email address. Sign in with a password, "
                    "then link single sign-on under “Sign-in security”."
                ),
            )
        if owner := User.objects.filter(email__iexact=verified[0]).first():
            self._ask_for_password(request, sociallogin, owner)
        self._join(request, sociallogin, verified[0])

    def _link_signed_in(self, request: HttpRequest, login: SocialLogin) -> NoReturn:
        user = request.user
        if not isinstance(user, User) or (login.is_existing and login.user != user):
            _refuse(request, _("This identity is linked to another account."))
        _link(user, login.account.uid)
        raise ImmediateHttpResponse(redirect("mfa_index"))

    def _ask_for_password(self, request: HttpRequest, login: SocialLogin, owner: User) -> NoReturn:
        """Nobody checked the address on our side, so the account may be a stranger's trap."""
        request.session[_WAITING] = (owner.pk, login.account.uid)
        messages.info(
            request,
            _("Your address has an account here. Sign in with its password once to link it."),
        )
        raise ImmediateHttpResponse(redirect_to_login(login.state.get("next", "/")))

    @transaction.atomic
    def _join(self, request: HttpRequest, login: SocialLogin, email: str) -> None:
        invitations = list(Invitation.open().filter(email__iexact=email))
        if not invitations:
            reason = _("There is no account or invitation for %(email)s. A manager can invite you.")
            _refuse(request, reason % {"email": email})
        user = User(username=services.free_username(email), email=email)
        user.set_unusable_password()
        for invitation in invitations:
            services.accept(invitation, user)
        _link(user, login.account.uid)
        login.lookup()
        login.state.pop("next", None)  # It may be the invitation, which is now used up.
