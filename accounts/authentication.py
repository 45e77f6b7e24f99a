"""`Authorization: Bearer TOKEN`, and how often a token may be used."""

import threading
import time
from typing import Any

from django.core.cache import cache
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from accounts.models import ApiToken, User
from accounts.models.credentials import digest


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        tokens = ApiToken.objects.select_related("user")
        token = tokens.filter(digest=digest(key), user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed(_("This token is unknown, or has been revoked."))
        if token.expired:
            raise AuthenticationFailed(_("This token has expired. Create a new one."))
        token.user.present_since, token.user.by_token = token.created_at, True
        return token.user, token


class TokenThrottle(BaseThrottle):
    """Counts a minute from a token's first request. DRF's own keeps every request's time."""

    _counting = threading.Lock()

    def allow_request(self, request: Request, view: Any) -> bool:
        if not isinstance(token := request.auth, ApiToken):
            return True
        key, now = f"token-rate:{token.pk}", time.time()
        with self._counting:
            ends, count = cache.get(key) or (now, 0)
            if ends <= now:
                ends, count = now + 60, 0
            cache.set(key, (ends, count + 1), 60)
        self.seconds_left = ends - now
        return count < token.rate

    def wait(self) -> float:
        return self.seconds_left


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerAuthentication
    name = "bearer"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
