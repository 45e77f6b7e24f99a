"""Rows that are in a SQLite table and count for nobody, while a large import is being written.

They are hidden by spans of ids. So a million are shown or hidden by one small write, and a query
that an index answers alone still is, because each of SQLite's indexes holds the id.
"""

from collections.abc import Iterable
from typing import Any

import polars as pl
from django.db import connection, models

from intake import bulk
from intake.models import HiddenSpan, Stage

_SPANS = HiddenSpan._meta.db_table
_ENDS = pl.Schema({"first_id": pl.Int64, "last_id": pl.Int64})
_NO_ID = 2**63 - 1


def is_needed() -> bool:
    """PostgreSQL has no single write lock, so there one long transaction hides the rows."""
    return connection.vendor == "sqlite"


def shown_sql(model: type[models.Model], row_id: str) -> str:
    """A condition. Its first half is looked up once a query, and is enough if nothing is hidden."""
    spans = f"FROM {_SPANS} h WHERE h.model = '{model._meta.label_lower}'"
    nearest = f"SELECT h.last_id {spans} AND h.first_id <= {row_id} ORDER BY h.first_id DESC"
    return (
        f"({row_id} < coalesce((SELECT min(h.first_id) {spans}), {_NO_ID}) "
        f"OR {row_id} > ({nearest} LIMIT 1))"
    )


class ShownManager(models.Manager):
    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        if not is_needed():
            return rows
        template = shown_sql(self.model, "%(expressions)s")
        return rows.filter(models.Func("pk", template=template, output_field=models.BooleanField()))


def _one(sql: str, *params: Any) -> int:
    with connection.cursor() as cursor:
        return cursor.execute(sql, params).fetchone()[0]


def next_id(model: type[models.Model]) -> int:
    """Above every id that the table has ever held."""
    sql = "SELECT coalesce(max(seq), 0) + 1 FROM sqlite_sequence WHERE name = %s"
    return _one(sql, model._meta.db_table)


def hide(stage: Stage, model: type[models.Model], ids: pl.Series) -> None:
    ordered = ids.sort()
    ends = {
        "first_id": ordered.filter(ordered.diff().ne_missing(1)),
        "last_id": ordered.filter(ordered.diff(-1).ne_missing(-1)),
    }
    own = {"stage_id": pl.lit(stage.pk), "model": pl.lit(model._meta.label_lower)}
    bulk.insert_frame(HiddenSpan, pl.DataFrame(ends).with_columns(**own))


def spans_of(stage: Stage, label: str = "") -> models.QuerySet[HiddenSpan]:
    spans = HiddenSpan.objects.filter(stage=stage)
    return spans.filter(model=label) if label else spans


def hidden_ids(stage: Stage, label: str) -> pl.Series:
    spans = bulk.read_frame(spans_of(stage, label).order_by("first_id"), _ENDS.names(), _ENDS)
    return spans.select(id=pl.int_ranges("first_id", pl.col("last_id") + 1)).explode("id")["id"]


def count(stage: Stage, model: type[models.Model]) -> int:
    """Of the rows that exist under the stage's spans."""
    return _one(
        f"SELECT count(*) FROM {_SPANS} h CROSS JOIN {model._meta.db_table} r "
        "WHERE h.stage_id = %s AND h.model = %s AND r.id BETWEEN h.first_id AND h.last_id",
        stage.pk,
        model._meta.label_lower,
    )


def delete_all(tables: Iterable[type[models.Model]]) -> None:
    """For a copy of the database, since PostgreSQL would count the hidden rows."""
    by_table = {model._meta.db_table: model for model in tables}
    if _SPANS not in by_table:
        return
    hidden = set(HiddenSpan.objects.values_list("model", flat=True).distinct())
    with connection.cursor() as cursor:
        for table, model in by_table.items():
            if model._meta.label_lower in hidden:
                cursor.execute(f"DELETE FROM {table} WHERE NOT {shown_sql(model, f'{table}.id')}")
        cursor.execute(f"DELETE FROM {_SPANS}")
