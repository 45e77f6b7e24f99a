"""The base of every API view that works inside an organisation."""

from contextlib import ExitStack
from typing import Any, cast

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.urls import ResolverMatch
from django.utils import translation
from django.utils.translation import gettext
from django_scopes import scope
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts import services
from accounts.models import ApiToken, Membership, Permission, User


class ApiView(APIView):
    """Answers in English unless `Accept-Language` asks otherwise, and in JSON whatever `Accept`."""

    stores_nothing = False
    """Whether a POST only calculates, so that a read-only token may send it."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self.contexts:
            if "Accept-Language" not in request.headers:
                self.contexts.enter_context(translation.override("en"))
            return super().dispatch(request, *args, **kwargs)

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    @property
    def token(self) -> ApiToken:
        return cast(ApiToken, self.request.auth)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        writes = request.method not in SAFE_METHODS and not self.stores_nothing
        if writes and self.token.scope != ApiToken.Scope.WRITE:
            raise PermissionDenied(gettext("This token may only read."))

    def admit(self, slug: str, needed: Permission, route: ResolverMatch | None) -> Membership:
        """To a token that is for one organisation, the others do not exist."""
        if self.token.only_for and self.token.only_for.slug != slug:
            raise Http404
        return services.admit(self.user, slug, needed, route)


class OrganisationApiView(ApiView):
    permission = Permission.VIEW
    write_permission = Permission.EDIT
    membership: Membership

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        needed = self.permission if request.method in SAFE_METHODS else self.write_permission
        self.membership = self.admit(kwargs["slug"], needed, request.resolver_match)
        self.contexts.enter_context(scope(organisation=self.membership.organisation))
