"""When a session began, and ending all of someone's sessions."""

import datetime
import secrets
from typing import Any

from django.contrib import auth
from django.contrib.auth import middleware
from django.http import HttpRequest
from django.utils import timezone
from django.utils.functional import SimpleLazyObject

from accounts.models import User

_BEGUN = "begun_at"


def on_begun(request: HttpRequest, **kwargs: Any) -> None:
    request.session[_BEGUN] = timezone.now().timestamp()


def begun_at(request: HttpRequest) -> datetime.datetime:
    return datetime.datetime.fromtimestamp(request.session.get(_BEGUN, 0), datetime.UTC)


def end_all(user: User) -> None:
    user.session_salt = secrets.token_hex(8)
    User.objects.filter(pk=user.pk).update(session_salt=user.session_salt)


def _user(request: HttpRequest) -> Any:
    user = auth.get_user(request)
    if isinstance(user, User):
        user.present_since = begun_at(request)
    return user


class AuthenticationMiddleware(middleware.AuthenticationMiddleware):
    """Django's, but its user knows how old the session is."""

    def process_request(self, request: HttpRequest) -> None:
        super().process_request(request)
        request.user = SimpleLazyObject(lambda: _user(request))  # type: ignore[assignment]
