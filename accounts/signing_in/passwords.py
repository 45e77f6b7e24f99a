"""Signing in with a password, and being asked for it again."""

import datetime
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.http import HttpRequest
from django.utils import timezone

from accounts.audit import acting_as
from accounts.models import AuditEntry, User
from accounts.signing_in import sessions

JUST_SIGNED_IN = datetime.timedelta(minutes=5)
_UNSAID = ("logged_in.txt", "logged_out.txt", "totp_activated.txt", "recovery_codes_generated.txt")


class Adapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def set_password(self, user: User, password: str) -> None:
        super().set_password(user, password)
        with acting_as(user):
            user.log(AuditEntry.Action.CHANGED, {}, {"password": "********"})

    def is_reauthentication_required(self, *, app: str, **kwargs: Any) -> bool:
        """Not just after signing in, nor of someone who has only single sign-on to show."""
        return (
            super().is_reauthentication_required(app=app, **kwargs)
            and timezone.now() - sessions.begun_at(self.request) > JUST_SIGNED_IN
            and bool(self.get_reauthentication_methods(self.request.user))
        )

    def add_message(
        self, request: HttpRequest, level: int, template: str = "", *args: Any, **kwargs: Any
    ) -> None:
        if not template.endswith(_UNSAID):
            super().add_message(request, level, template, *args, **kwargs)
