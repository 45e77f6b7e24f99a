"""The order of a list's rows, and a stretch of that order found through indexes."""

from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any

from django.db import connection
from django.db.models import Exists, F, Lookup, OuterRef, QuerySet
from django.db.models.expressions import Col
from django.db.models.sql.where import WhereNode

_ONE_IN = 40


def ids_of(rows: QuerySet, start: int, stop: int) -> list[Any]:
    return list(rows.values_list("pk", flat=True)[start:stop])


def nearby(rows: QuerySet, everything: QuerySet, start: int, stop: int) -> list[Any] | None:
    """A stretch of filtered rows, if all of it lies among the first of `everything`.

    Both are in one order. SQLite would sort all the rows that pass a filter with an index, since
    it cannot tell that they are many. PostgreSQL can, and would only be misled by this.
    """
    if connection.vendor != "sqlite":
        return None
    found = ids_of(rows.filter(pk__in=everything.values("pk")[: stop * _ONE_IN]), start, stop)
    return found if len(found) == stop - start else None


def filtered_only_by(rows: QuerySet, name: str) -> QuerySet:
    """The model's rows, with those of the query's conditions that are on this one field."""
    wider, field = rows.model._default_manager.all(), rows.model._meta.get_field(name)
    for condition in rows.query.where.children:
        lookups: Any = WhereNode([condition]).leaves()
        parts = (part for each in lookups if isinstance(each, Lookup) for part in each.flatten())
        if {part.target for part in parts if isinstance(part, Col)} == {field}:
            wider.query.where.add(condition, "AND")
    return wider


def _fields(model: Any, key: str) -> Iterator[Any]:
    for name in key.removeprefix("-").split("__"):
        yield (field := model._meta.get_field(name))
        model = field.related_model


def _spelt_out(model: Any, key: str) -> list[str]:
    """To sort by a link is to sort as the things that it leads to are."""
    linked = [*_fields(model, key)][-1].related_model
    return [f"{key}__{name}" for name in linked._meta.ordering or ["id"]] if linked else [key]


def _empty_last(model: Any, keys: Sequence[str]) -> list[Any]:
    def ordered(key: str) -> Any:
        column = F(key.removeprefix("-"))
        return (column.desc if key.startswith("-") else column.asc)(nulls_last=True)

    return [ordered(key) if any(f.null for f in _fields(model, key)) else key for key in keys]


class Order:
    """By the query's keys with empty cells last, then in the model's own order. Nothing ties."""

    def __init__(self, rows: QuerySet) -> None:
        self.model = rows.model
        keys = [each for key in rows.query.order_by for each in _spelt_out(self.model, str(key))]
        self.field = next(_fields(self.model, keys[0])) if keys else None
        self.leading, self.rest = keys[:1], keys[1:]
        if self.field and self.field.is_relation:
            link = f"{self.field.name}__"
            own = list(takewhile(lambda key: key.removeprefix("-").startswith(link), keys))
            self.leading, self.rest = [*own, f"{link}id"], keys[len(own) :]

    @property
    def usual_column(self) -> str | None:
        """The one that the model's own order begins with, unless this order goes by another."""
        own = next((str(key).removeprefix("-") for key in self.model._meta.ordering), None)
        columns = {field.name for field in self.model._meta.fields}
        return own if own in columns and (self.field is None or self.field.name == own) else None

    @property
    def _after(self) -> list[Any]:
        return [*_empty_last(self.model, self.rest), *self.model._meta.ordering, "pk"]

    @property
    def keys(self) -> list[Any]:
        return [*_empty_last(self.model, self.leading), *self._after]

    def _filled(self, rows: QuerySet, field: Any, stop: int) -> QuerySet:
        """The rows that fill the first key's column, or at least the first `stop` of them."""
        if not field.is_relation:
            filled = rows.filter(**{f"{field.name}__isnull": False})
            return filled.order_by(*self.leading, *self._after)
        linked = field.related_model
        keys = [key.replace(f"{field.name}__", "", 1) for key in self.leading]
        used = linked._default_manager.filter(Exists(rows.filter(**{field.name: OuterRef("pk")})))
        first = ids_of(used.order_by(*_empty_last(linked, keys)), 0, stop)
        return rows.filter(**{f"{field.name}__in": first}).order_by(*self.keys)

    def ids(self, rows: QuerySet, start: int, stop: int) -> list[Any]:
        """No index puts empty cells last in both directions, so they are asked for apart."""
        unindexed_link = self.field and self.field.is_relation and not self.field.db_index
        if not (self.field and self.field.null) or unindexed_link:
            return ids_of(rows.order_by(*self.keys), start, stop)
        filled = self._filled(rows, self.field, stop)
        found = ids_of(filled, start, stop)
        if len(found) == stop - start:
            return found
        before = start + len(found) if found or not start else filled.count()
        empty = rows.filter(**{f"{self.field.name}__isnull": True}).order_by(*self._after)
        return found + ids_of(empty, max(start - before, 0), stop - before)
