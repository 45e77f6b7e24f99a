"""The pages of two-factor sign-in and single sign-on, where they differ from allauth's."""

from typing import Any, cast

from allauth.account.decorators import reauthentication_required
from allauth.mfa.base import views as mfa
from allauth.socialaccount.models import SocialAccount
from allauth.socialaccount.providers.base import AuthProcess
from allauth.socialaccount.providers.openid_connect import views as openid
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from requests import RequestException

from accounts.models import User
from accounts.signing_in import oidc, two_factor


class SecurityPage(mfa.IndexView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        user = self.request.user
        return super().get_context_data(
            requiring=two_factor.requiring(user),
            linked=SocialAccount.objects.filter(user=user).exists(),
        )


class CodePage(mfa.AuthenticateView):
    def _build_forms(self) -> Any:
        """allauth takes a post without a code for one from a security key."""
        self.webauthn_form = None
        posted = self.request.POST if self.request.method == "POST" else None
        self.auth_form = self.get_form_class()(user=self.stage.login.user, data=posted)
        return self.auth_form


def _asking_provider(view: Any, request: HttpRequest) -> HttpResponse:
    try:
        return view(request, oidc.PROVIDER_ID)
    except (RequestException, KeyError) as error:  # Its discovery document is not to be had.
        return oidc.failure(request, repr(error))


def _leave(request: HttpRequest) -> HttpResponse:
    """By way of a page: `form-action` forbids a form's redirect to another host."""
    response = _asking_provider(openid.login, request)
    if address := response.get("Location"):
        response = render(request, "accounts/oidc_leaving.html", {"address": address})
        response["Refresh"] = f"0; url={address}"
    return response


@require_POST
def oidc_start(request: HttpRequest) -> HttpResponse:
    processes = (request.GET.get("process"), request.POST.get("process"))
    if AuthProcess.CONNECT in processes:
        return reauthentication_required(_leave, app="allauth.mfa")(request)
    return _leave(request)


def oidc_callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    return _asking_provider(openid.callback, request)


@require_POST
@reauthentication_required(app="allauth.mfa")
def oidc_unlink(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    if user.has_usable_password():
        oidc.unlink(user)
    return redirect("mfa_index")
