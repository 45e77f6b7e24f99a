"""Who is acting now, so that the audit log can name them wherever a change is made."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any

from django.dispatch import Signal
from django.http import HttpRequest, HttpResponse

changed = Signal()
"""Sent inside a logged change's transaction, with `instance` and the row as it was `stored`."""

_actor: ContextVar[Callable[[], Any]] = ContextVar("actor", default=lambda: None)


def actor() -> Any:
    """The signed-in user, or None for the installation's own work."""
    user = _actor.get()()
    return user if user and user.is_authenticated else None


@contextmanager
def _acting(who: Callable[[], Any]) -> Iterator[None]:
    token = _actor.set(who)
    try:
        yield
    finally:
        _actor.reset(token)


def acting_as(user: Any) -> AbstractContextManager[None]:
    return _acting(lambda: user)


class ActorMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # Asked late, because the API learns its user only inside the view.
        with _acting(lambda: request.user):
            return self.get_response(request)
