"""The routes that every endpoint has: its list, one of its things, and the upsert."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api import OrganisationApiView
from api import paging, rows, upserts
from api.bodies import LargeObjectParser, body_of
from api.endpoints import Endpoint
from api.forms import errors_of, shape
from api.rows import NoteSerializer
from api.upserts import KEY, Outcome
from ledger.stores import EXTERNAL_ID

MOST_REGISTER_ROWS = 1000


class OutcomeSerializer(serializers.Serializer):
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    removed = serializers.IntegerField(help_text="Legs that their shipment no longer has.")
    warnings = NoteSerializer(many=True)


class EndpointView(OrganisationApiView):
    endpoint: Endpoint

    def saved(self, instance: Any, status: int) -> Response:
        with transaction.atomic():
            upserts.take_turn(self.membership)
            form = self.endpoint.checked(body_of(self.request), instance, self.membership)
            instance = form.save()
        warnings = [{"field": None, "message": text} for text in getattr(form, "cautions", ())]
        return Response(self.endpoint.show(instance) | {"warnings": warnings}, status=status)


class ListApi(EndpointView):
    def get(self, request: Request, slug: str) -> Response:
        endpoint = self.endpoint
        query = paging.asked(request, also=endpoint.filterset.base_filters)
        visible = endpoint.rows(self.membership)
        filters = endpoint.filterset(request.query_params, visible, request=self.membership)
        if not filters.is_valid():
            raise errors_of(filters.form)
        return paging.of_many_rows(request, query, filters.qs, endpoint.show)

    def post(self, request: Request, slug: str) -> Response:
        return self.saved(None, 201)


class ItemApi(EndpointView):
    @property
    def instance(self) -> Any:
        return get_object_or_404(self.endpoint.rows(self.membership), pk=self.kwargs["pk"])

    def get(self, request: Request, slug: str, pk: int) -> Response:
        return Response(self.endpoint.show(self.instance))

    def patch(self, request: Request, slug: str, pk: int) -> Response:
        """Change the fields that are sent. Null empties one."""
        return self.saved(self.instance, 200)

    def delete(self, request: Request, slug: str, pk: int) -> Response:
        if reason := self.endpoint.resource.delete(self.instance):
            return Response({"detail": reason}, status=409)
        return Response(status=204)


class UpsertApi(EndpointView):
    parser_classes = [LargeObjectParser]

    def post(self, request: Request, slug: str) -> Response:
        """Add or update by `external_id`: all of the records, or none. A retry changes nothing."""
        sheet, group, body = self.endpoint.sheet, self.endpoint.group, body_of(request)
        if sheet is None:
            return Response(asdict(self._register(rows.listed(body, KEY, MOST_REGISTER_ROWS))))
        items = rows.listed(body, KEY, upserts.MOST_RECORDS)
        return Response(asdict(upserts.of_log(sheet, items, self.membership, group)))

    def _known(self, item: Mapping[str, Any]) -> Any:
        visible = self.endpoint.rows(self.membership)
        if found := visible.filter(external_id=item[EXTERNAL_ID]).first():
            return found
        key = self.endpoint.natural_key
        for instance in visible.filter(**{EXTERNAL_ID: "", key[0]: str(item.get(key[0]))}):
            shown = self.endpoint.show(instance)
            if all(shown[name] == item.get(name) for name in key):
                return instance
        return None

    def _upsert(self, item: Mapping[str, Any]) -> tuple[str, list[str]]:
        """What became of the row, and its warnings."""
        known = self._known(item)
        before = known and self.endpoint.show(known)
        form = self.endpoint.checked(item, known, self.membership)
        cautions = getattr(form, "cautions", [])
        if before == self.endpoint.show(form.instance):
            return "unchanged", cautions
        form.save()
        return "updated" if known else "created", cautions

    @transaction.atomic
    def _register(self, items: list[dict[str, Any]]) -> Outcome:
        ids = upserts.ids_of(items)
        upserts.refuse_repeats(ids)
        upserts.take_turn(self.membership)
        counts: Counter[str] = Counter()
        errors: dict[Any, Any] = {}
        warnings: list[rows.Fault] = []
        for index, item in enumerate(items):
            try:
                became, cautions = self._upsert(item | {EXTERNAL_ID: ids[index]})
            except ValidationError as error:
                errors[index] = error.detail
            else:
                counts[became] += 1
                warnings += [(index, "", text) for text in cautions]
        if errors:
            raise ValidationError({KEY: errors})
        notes = rows.notes(KEY, warnings)
        return Outcome(counts["created"], counts["updated"], counts["unchanged"], 0, notes)


def _view(base: type[EndpointView], endpoint: Endpoint, **documented: Any) -> Any:
    own = {
        "endpoint": endpoint,
        "permission": endpoint.resource.view_permission,
        "write_permission": endpoint.resource.edit_permission,
    }
    view: Any = type(f"{endpoint.model.__name__}{base.__name__}", (base,), own)
    return extend_schema_view(**documented)(view).as_view()


def _upsert_view(endpoint: Endpoint) -> Any:
    name, sheet = endpoint.model.__name__, endpoint.sheet
    row = rows.row_shape(f"{name}Row", (upserts.ID, *sheet.columns)) if sheet else endpoint.request
    request = shape(f"{name}Upsert", {KEY: row(many=True, allow_empty=False)})
    post = extend_schema(request=request, responses=OutcomeSerializer)
    return _view(UpsertApi, endpoint, post=post)


def routes(endpoint: Endpoint) -> list[URLPattern]:
    answer, request = endpoint.answer, endpoint.request
    saved = type(f"Saved{answer.__name__}", (answer,), {"warnings": NoteSerializer(many=True)})
    prefix, name = endpoint.path or endpoint.resource.prefix, f"api-{endpoint.resource.name}"
    of_list = _view(
        ListApi,
        endpoint,
        get=extend_schema(parameters=[endpoint.query], responses=paging.page_of(answer)),
        post=extend_schema(request=request, responses={201: saved}),
    )
    of_item = _view(
        ItemApi,
        endpoint,
        get=extend_schema(responses=answer),
        patch=extend_schema(request=request, responses=saved),
        delete=extend_schema(responses={204: None}),
    )
    found = [
        path(f"{prefix}/", of_list, name=f"{name}-list"),
        path(f"{prefix}/<int:pk>/", of_item, name=name),
    ]
    if endpoint.sheet or endpoint.natural_key:
        found.append(path(f"{prefix}/bulk/", _upsert_view(endpoint), name=f"{name}-bulk"))
    return found
