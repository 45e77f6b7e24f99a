from collections.abc import Callable
from http import HTTPStatus

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext

from accounts import services
from accounts.models import Permission, User
from intake.messages import Refusal


def _remedy(request: HttpRequest, refusal: Refusal) -> str | None:
    slug = request.resolver_match and request.resolver_match.kwargs.get("slug")
    if not (refusal.draft and slug and isinstance(request.user, User)):
        return None
    membership = services.admit(request.user, slug, Permission.VIEW, request.resolver_match)
    if refusal.draft.permission not in membership.permissions:
        return None
    return reverse(refusal.draft.route, args=[slug, refusal.draft.argument])


class RefusalMiddleware:
    """A refusal that no view handles is shown in its own words, as a conflict."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if request.method == "GET" and response.status_code == HTTPStatus.CONFLICT:
            # A new run may have replaced the one that was being read, and deleted its figures.
            response = self.get_response(request)
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        context = {"reason": error.message.text(gettext), "recalculate": _remedy(request, error)}
        return render(request, "409.html", context, status=409)
