from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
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
    """A refusal that no view handles is shown in its own words, as a conflict.

    A page or API call that may be repeated at once is repeated here, one time.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        at_once = request.method == "GET" and response.get("Retry-After") == "0"
        return self.get_response(request) if at_once else response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refusal):
            return None
        context = {"reason": error.message.text(gettext), "recalculate": _remedy(request, error)}
        page = render_to_string("409.html", context, request)
        return HttpResponse(page, status=409, headers=error.headers)
