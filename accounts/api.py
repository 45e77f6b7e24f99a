"""The base of every API view that works inside an organisation."""

from contextlib import ExitStack
from typing import Any, cast

from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.utils import translation
from django_scopes import scope
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts import services
from accounts.models import Membership, Permission, User


class ApiView(APIView):
    """Answers in English unless `Accept-Language` asks otherwise, and in JSON whatever `Accept`."""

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


class OrganisationApiView(ApiView):
    permission = Permission.VIEW
    write_permission = Permission.EDIT
    membership: Membership

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        needed = self.permission if request.method in SAFE_METHODS else self.write_permission
        self.membership = services.admit(self.user, kwargs["slug"], needed, request.resolver_match)
        self.contexts.enter_context(scope(organisation=self.membership.organisation))
