"""Each request gets an id, and leaves one line in the log."""

import logging
import re
import time
from collections.abc import Callable

from django.http import HttpRequest
from django.http.response import HttpResponseBase

from accounts import tracing
from config import health
from config.logs import HIDDEN

logger = logging.getLogger(__name__)

HEADER = "X-Request-ID"
LONGEST_PATH = 500


def _path(request: HttpRequest) -> str:
    """Without the query, which holds what people search for and the codes of single sign-on."""
    path, route = request.path, request.resolver_match
    for name in ("secret", "key"):
        if route and name in route.kwargs:
            path = path.replace(route.kwargs[name], HIDDEN)
    return path[:LONGEST_PATH]


def _user(request: HttpRequest) -> int | None:
    """Only one that is known already: asking might need a database that has just failed."""
    user = getattr(request, "user", None)
    return getattr(getattr(user, "_wrapped", user), "pk", None)


def _level(request: HttpRequest, status: int) -> int:
    if request.path in health.PROBES:
        return logging.DEBUG
    return logging.ERROR if status >= 500 else logging.INFO


class AccessMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        given = request.headers.get(HEADER, "")
        request_id = given if re.fullmatch("[A-Za-z0-9-]{8,64}", given) else tracing.request_id()
        started = time.perf_counter()
        with tracing.traced(request_id):
            response = self.get_response(request)
            response[HEADER] = request_id
            fields = {
                "method": request.method,
                "path": _path(request),
                "status": response.status_code,
                "ms": round((time.perf_counter() - started) * 1000),
                "client": request.META.get("REMOTE_ADDR"),
                "user": _user(request),
            }
            line = "%(method)s %(path)s %(status)s %(ms)s ms"
            logger.log(
                _level(request, response.status_code), line, fields, extra={"fields": fields}
            )
        return response
