"""The one shape of every error under /api/: `detail`, `code`, and `errors` by field."""

import logging
from collections.abc import Callable, Iterator, Mapping
from http import HTTPStatus
from typing import Any

from django.http import Http404, HttpRequest, JsonResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext
from rest_framework import exceptions, views
from rest_framework.response import Response

from accounts.models.base import OvertakenError
from intake.messages import N_, Refusal
from jobs import problems
from jobs.views import RETRY_AFTER

logger = logging.getLogger(__name__)

PREFIX = "/api/"
MOST_ERRORS = 500
CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    413: "too_large",
    415: "unsupported_media_type",
    429: "throttled",
    503: "unavailable",
}
_OF_NO_FIELD = ("detail", "non_field_errors", "__all__", "")
_OVERTAKEN = N_("Someone else changed this at the same moment. Nothing was saved: send it again.")


def _flat(detail: Any, path: tuple[Any, ...] = ()) -> Iterator[dict[str, Any]]:
    if isinstance(detail, Mapping):
        for name, inner in detail.items():
            yield from _flat(inner, path if name in _OF_NO_FIELD else (*path, name))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flat(inner, path if isinstance(inner, str) else (*path, index))
    else:
        yield {"field": ".".join(map(str, path)) or None, "message": str(detail)}


def _shaped(status: int, given: Mapping[str, Any]) -> dict[str, Any]:
    detail = str(given["detail"])
    errors = [{"field": None, "message": detail}]
    return {"detail": detail, "code": CODES.get(status, "server_error"), "errors": errors, **given}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if not context["request"].path.startswith(PREFIX):
        return views.exception_handler(error, context)
    if isinstance(error, Refusal):
        return Response({"detail": error.message.text(gettext)}, 409, headers=error.headers)
    if isinstance(error, OvertakenError):
        return Response({"detail": gettext(_OVERTAKEN)}, status=409)
    if isinstance(error, exceptions.ValidationError):
        errors = list(_flat(error.detail))[:MOST_ERRORS]
        first = ": ".join(filter(None, errors[0].values()))
        return Response({"detail": first, "errors": errors}, status=400)
    if problems.is_passing(error):
        logger.error("A request failed", exc_info=error)
        return Response({"detail": problems.cause_of(error)}, 503, headers=RETRY_AFTER)
    # Django's own text would tell an outsider which model was looked for.
    shown = exceptions.NotFound() if isinstance(error, Http404) else error
    return views.exception_handler(shown, context)


class ErrorMiddleware:
    """Completes the errors that views give, and replaces Django's own pages for the rest."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if not self._failed(request, response) or isinstance(response, Response):
            return response
        status = response.status_code
        return JsonResponse(_shaped(status, {"detail": HTTPStatus(status).phrase}), status=status)

    def process_template_response(self, request: HttpRequest, response: Any) -> Any:
        if self._failed(request, response) and isinstance(response, Response):
            response.data = _shaped(response.status_code, response.data)
        return response

    @staticmethod
    def _failed(request: HttpRequest, response: HttpResponseBase) -> bool:
        return response.status_code >= 400 and request.path.startswith(PREFIX)
