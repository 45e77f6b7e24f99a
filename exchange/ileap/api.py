"""The routes that PACT and iLEAP prescribe, with their own tokens and their own errors."""

import base64
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from urllib.parse import unquote_plus

from django.core import signing
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.utils.decorators import method_decorator
from django.views import View
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django_scopes import scope

from exchange.ileap.serving import events, filters, tokens
from exchange.ileap.serving.footprints import Entry, Footprints
from exchange.models import Client

LARGEST_PAGE = 500
_PAGING = ("limit", "after")


class PactError(Exception):
    def __init__(self, status: int, code: str, message: str) -> None:
        self.response = JsonResponse({"code": code, "message": message}, status=status)
        if status == 401:
            self.response["WWW-Authenticate"] = "Bearer"


def _credentials(request: HttpRequest) -> tuple[str, str]:
    """From HTTP Basic, as PACT prescribes, or else from the form (RFC 6749, 2.3.1)."""
    scheme, _, encoded = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() == "basic":
        with suppress(ValueError):
            name, _, secret = base64.b64decode(encoded).decode().partition(":")
            return unquote_plus(name), unquote_plus(secret)
    return request.POST.get("client_id", ""), request.POST.get("client_secret", "")


@method_decorator([csrf_exempt, never_cache], name="dispatch")
class TokenApi(View):
    def post(self, request: HttpRequest) -> JsonResponse:
        if (token := tokens.issue(*_credentials(request))) is None:
            error = {"error": "invalid_client", "error_description": "Unknown client or secret."}
            return JsonResponse(error, status=401, headers={"WWW-Authenticate": "Basic"})
        if (grant := request.POST.get("grant_type")) != "client_credentials":
            error = {
                "error": "unsupported_grant_type" if grant else "invalid_request",
                "error_description": "grant_type must be client_credentials.",
            }
            return JsonResponse(error, status=400)
        return JsonResponse(
            {"access_token": token, "token_type": "bearer", "expires_in": tokens.LIFETIME_SECONDS}
        )


@method_decorator([csrf_exempt, never_cache], name="dispatch")
class ClientApi(View):
    """Admits a client, and runs inside the scope of the organisation that it is a customer of."""

    bad_token = (401, "BadRequest")
    client: Client

    def _admit(self) -> Client:
        scheme, _, token = self.request.headers.get("Authorization", "Bearer").partition(" ")
        if scheme.lower() != "bearer":
            raise PactError(400, "BadRequest", "Send the header Authorization: Bearer TOKEN.")
        try:
            return tokens.bearer_of(token.strip())
        except signing.SignatureExpired:
            raise PactError(401, "TokenExpired", "The access token has expired.") from None
        except signing.BadSignature:
            raise PactError(*self.bad_token, "The access token is missing or not valid.") from None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            self.client = self._admit()
            with scope(organisation=self.client.organisation):
                return super().dispatch(request, *args, **kwargs)
        except filters.UnsupportedError as error:
            return PactError(400, "NotImplemented", str(error)).response
        except PactError as error:
            return error.response

    def page(self, entries: Iterator[Entry], test: filters.Test) -> JsonResponse:
        asked = self.request.GET.get("limit", str(LARGEST_PAGE))
        if not re.fullmatch(r"[1-9][0-9]{0,17}", asked):
            raise PactError(400, "BadRequest", "limit must be a positive integer.")
        limit = min(int(asked), LARGEST_PAGE)
        found = list(islice((entry for entry in entries if test(entry[1])), limit + 1))
        response = JsonResponse({"data": [item for _, item in found[:limit]]})
        if len(found) > limit:
            query = self.request.GET.copy()
            query["after"] = found[limit - 1][0]
            link = self.request.build_absolute_uri(f"{self.request.path}?{query.urlencode()}")
            response["Link"] = f'<{link}>; rel="next"'
        return response


class FootprintsApi(ClientApi):
    def get(self, request: HttpRequest) -> JsonResponse:
        test = filters.odata(request.GET.get("$filter", ""))
        return self.page(Footprints(self.client).listed(request.GET.get("after", "")), test)


class FootprintApi(ClientApi):
    def get(self, request: HttpRequest, footprint_id: str) -> JsonResponse:
        if (found := Footprints(self.client).one(footprint_id)) is None:
            raise PactError(404, "NoSuchFootprint", "There is no such footprint.")
        return JsonResponse({"data": found})


class EventsApi(ClientApi):
    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            events.receive(self.client, json.loads(request.body))
        except (ValueError, RecursionError) as error:
            raise PactError(400, "BadRequest", str(error)) from None
        return HttpResponse()


class ActivityApi(ClientApi):
    bad_token = (403, "AccessDenied")

    def get(self, request: HttpRequest) -> JsonResponse:
        test = filters.pairs({n: values for n, values in request.GET.lists() if n not in _PAGING})
        return self.page(Footprints(self.client).activities(request.GET.get("after", "")), test)
