"""The rows of every table that belong to the current organisation, without their secrets."""

import base64
import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import polars as pl
from django.apps import apps
from django.db.models import Q, QuerySet

from accounts.models import (
    AuditEntry,
    Invitation,
    Organisation,
    TenantModel,
    User,
    current_organisation,
)
from keeping import rows as stored

ROWS_AT_ONCE = 10_000
_SECRET = re.compile("secret|digest|password|token$")
_OF_USERS = ("id", "username", "first_name", "last_name", "email")
_AS_TEXT: dict[str, Callable[[Any], str]] = {
    "BinaryField": lambda value: base64.b64encode(value).decode(),
    "DateTimeField": lambda value: value.isoformat(),
    "JSONField": lambda value: json.dumps(value, ensure_ascii=False),
    "UUIDField": str,
}


def owned() -> dict[str, QuerySet]:
    """By the table's name. A new tenant model is among them by itself."""
    organisation = current_organisation()
    found: list[QuerySet] = [
        Organisation.objects.filter(pk=organisation.pk),
        Invitation.objects.filter(organisation=organisation),
        *(model.objects.all() for model in apps.get_models() if issubclass(model, TenantModel)),
    ]
    links = [
        field.remote_field.through.objects.filter(**{f"{field.m2m_field_name()}__in": rows})
        for rows in found
        for field in rows.model._meta.local_many_to_many
    ]
    return {rows.model._meta.db_table: rows for rows in (*found, *links)}


def exported() -> dict[str, QuerySet]:
    """With the people whom those rows and the log name."""
    tables, named = owned(), Q(pk__in=AuditEntry.objects.values("actor"))
    for rows in tables.values():
        for field in (field for field in rows.model._meta.fields if field.related_model is User):
            named |= Q(pk__in=rows.values(field.name))
    return tables | {User._meta.db_table: User.objects.filter(named)}


def _fields(model: Any) -> list[Any]:
    if model is User:
        return [model._meta.get_field(name) for name in _OF_USERS]
    return [field for field in stored.fields_of(model) if not _SECRET.search(field.name)]


def _column(field: Any, values: tuple[Any, ...]) -> pl.Series:
    kind, dtype = stored.kind_of(field), None
    if text := _AS_TEXT.get(kind):
        values = tuple(None if value is None else text(value) for value in values)
    elif kind == "DecimalField":
        dtype = pl.Decimal(field.max_digits, field.decimal_places)
    return pl.Series(field.column, values, dtype)


def frames(rows: QuerySet) -> Iterator[pl.DataFrame]:
    """A bounded number of rows at a time, after an empty frame for the headers."""
    fields = _fields(rows.model)
    yield pl.DataFrame(schema=[field.column for field in fields])
    values = rows.order_by("pk").values_list(*(field.attname for field in fields)).iterator()
    while some := list(islice(values, ROWS_AT_ONCE)):
        yield pl.DataFrame(list(map(_column, fields, zip(*some, strict=True))))
