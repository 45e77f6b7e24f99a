"""Pages that follow a cursor, so that rows added or removed meanwhile shift nothing."""

import base64
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Protocol

import polars as pl
from django.db.models import QuerySet
from django.utils.translation import gettext
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from accounts.ordering import ids_of, nearby
from accounts.paging import fetched
from api.forms import refuse_unknown, shape
from intake.messages import N_, Refusal

USUAL_LIMIT, HIGHEST_LIMIT = 100, 1000


class Sliced(Protocol):
    """A lazy frame, or something that finds a stretch of one."""

    def slice(self, offset: int, length: int) -> pl.LazyFrame: ...


class PageQuery(serializers.Serializer):
    limit = serializers.IntegerField(min_value=1, max_value=HIGHEST_LIMIT, default=USUAL_LIMIT)
    cursor = serializers.CharField(required=False, help_text="As the page before gave in `next`.")


@cache
def page_of(item: Any) -> Any:
    fields = {"results": item(many=True), "next": serializers.URLField(allow_null=True)}
    return shape(item.__name__.removesuffix("Serializer") + "Page", fields)


def asked(request: Request, query: Any = PageQuery, also: Any = ()) -> dict[str, Any]:
    """The checked parameters of the address. `also` names those that the caller checks."""
    given = query(data=request.query_params.dict())
    refuse_unknown(request.query_params, [*given.fields, *also])
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


def _place(query: Mapping[str, Any]) -> tuple[int, str]:
    if "cursor" not in query:
        return 0, ""
    try:
        number, state = base64.urlsafe_b64decode(query["cursor"]).decode().split(":")
        if 0 < int(number) < 2**62:
            return int(number), state
    except ValueError:
        pass
    raise ValidationError({"cursor": [gettext("Use the address that `next` gave.")]})


def _page(request: Request, results: list[Any], after: int | None, state: str = "") -> Response:
    cursor = base64.urlsafe_b64encode(f"{after}:{state}".encode()).decode()
    following = replace_query_param(request.build_absolute_uri(), "cursor", cursor)
    return Response({"results": results, "next": following if after else None})


def of_rows(
    request: Request, query: Mapping[str, Any], rows: QuerySet, show: Callable[[Any], Any]
) -> Response:
    limit = query["limit"]
    found = list(rows.filter(pk__gt=_place(query)[0]).order_by("pk")[: limit + 1])
    last = found[limit - 1].pk if len(found) > limit else None
    return _page(request, [show(row) for row in found[:limit]], last)


def of_many_rows(
    request: Request, query: Mapping[str, Any], rows: QuerySet, show: Callable[[Any], Any]
) -> Response:
    """`of_rows` for an organisation's table that may hold millions, of which filters pass many."""
    limit, after = query["limit"], _place(query)[0]
    rows = rows.filter(pk__gt=after).order_by("pk")
    first = rows.model.objects.filter(pk__gt=after).order_by("pk").values("pk")[:1]
    following = rows.model._base_manager.filter(pk__gte=first).order_by("pk")
    ids = nearby(rows, following, 0, limit + 1) or ids_of(rows, 0, limit + 1)
    last = ids[limit - 1] if len(ids) > limit else None
    return _page(request, [show(row) for row in fetched(rows, ids[:limit])], last)


def of_frame(
    request: Request,
    query: Mapping[str, Any],
    frame: Sliced,
    sha256: str,
    show: Callable[[dict[str, Any]], Any] = dict,
) -> Response:
    """`sha256` names what the rows are of. Pages of two different runs would add up to neither."""
    (start, state), limit = _place(query), query["limit"]
    if start and state != sha256[:16]:
        raise Refusal(N_("These rows have changed since the first page. Start from it again."))
    found = frame.slice(min(start, 2**31), limit + 1).collect().fill_nan(None).to_dicts()
    end = start + limit if len(found) > limit else None
    return _page(request, [show(row) for row in found[:limit]], end, sha256[:16])
