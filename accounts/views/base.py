"""The base of every page that works inside an organisation."""

from typing import Any, cast

from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.template.response import SimpleTemplateResponse
from django.urls import reverse
from django.utils.translation import gettext
from django.views.generic.base import ContextMixin, View
from django_scopes import scope

from accounts import services
from accounts.models import Membership, Permission, User, current_organisation

# A cookie and not the session, so that reading a page never has to write to the database.
_VISITED = "organisation"


def page_url(name: str, *args: Any) -> str:
    """The address of one of the current organisation's pages."""
    return reverse(name, args=[current_organisation().slug, *args])


def last_visited(request: HttpRequest) -> Membership | None:
    """The membership in the organisation that this browser last showed, if it still holds."""
    user, slug = getattr(request, "user", None), request.COOKIES.get(_VISITED)
    if not (slug and isinstance(user, User)):
        return None
    try:
        return services.admit(user, slug, Permission.VIEW)
    except (Http404, PermissionDenied):
        return None


class OrganisationView(ContextMixin, View):
    """Admits members with `permission`, and runs and renders inside their organisation's scope."""

    permission = Permission.VIEW
    membership: Membership

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        try:
            self.membership = services.admit(
                cast(User, request.user), kwargs["slug"], self.permission, request.resolver_match
            )
        except services.NeedsSecondFactorError:
            return redirect("mfa_index")
        except services.OutdatedError:
            logout(request)
            messages.info(request, gettext("Your access has changed. Sign in again."))
            return redirect_to_login(request.get_full_path())
        with scope(organisation=self.membership.organisation):
            response = super().dispatch(request, *args, **kwargs)
            if request.COOKIES.get(_VISITED) != kwargs["slug"]:
                secure = request.is_secure()
                response.set_cookie(
                    _VISITED, kwargs["slug"], secure=secure, httponly=True, samesite="Lax"
                )
            return response.render() if isinstance(response, SimpleTemplateResponse) else response

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(
            membership=self.membership,
            organisation=self.membership.organisation,
            can=dict.fromkeys(self.membership.permissions, True),
            **kwargs,
        )
