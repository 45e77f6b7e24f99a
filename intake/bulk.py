"""Moving whole frames in and out of the database, without making a Python object for each cell."""

import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import polars as pl
from django.core.exceptions import EmptyResultSet
from django.db import connection, models

_ROWS_AT_ONCE = 100_000
_SAMPLED_ROWS = 2000
_inserted: ContextVar[Callable[[int], None]] = ContextVar("inserted", default=lambda rows: None)


@contextmanager
def reporting(inserted: Callable[[int], None]) -> Iterator[None]:
    """Be told of each number of rows that is inserted meanwhile."""
    token = _inserted.set(inserted)
    try:
        yield
    finally:
        _inserted.reset(token)


def _postgresql_csv(cursor: Any, sql: str, params: Any, schema: pl.Schema) -> bytes:
    buffer = io.BytesIO()
    with cursor.copy(f"COPY ({sql}) TO STDOUT (FORMAT csv)", params) as copy:
        for block in copy:
            buffer.write(block)
    return buffer.getvalue()


def _csv_line(columns: Iterable[tuple[str, Any] | None]) -> str:
    """SQL for one line, from names and types. None is left empty, and costs nothing."""
    patterns, values = [], []
    for column in columns:
        is_text = column is not None and column[1] == pl.String
        # %w doubles the quotation marks in a text, as CSV wants.
        patterns.append('"%%w"' if is_text else "%%s" if column else "")
        if column:
            values.append(f"ifnull({column[0]}, '')" if is_text else column[0])
    pattern = f"'{','.join(patterns)}'"
    return f"printf({', '.join([pattern, *values])})"


def _sqlite_csv(cursor: Any, sql: str, params: Any, schema: pl.Schema) -> bytes:
    """SQLite writes the whole text itself, and skips the columns that most rows leave empty."""
    columns = [(f"c{position}", dtype) for position, dtype in enumerate(schema.dtypes())]
    selected = f"WITH selected({', '.join(name for name, _ in columns)}) AS ({sql})"
    filled = [
        f"{name} <> ''" if dtype == pl.String else f"{name} NOTNULL" for name, dtype in columns
    ]
    counts = ", ".join(f"max({test})" for test in filled)
    sample = f"SELECT * FROM selected LIMIT {_SAMPLED_ROWS}"
    usual = cursor.execute(f"{selected} SELECT {counts} FROM ({sample})", params).fetchone()
    rare = [test for test, seen in zip(filled, usual, strict=True) if not seen]
    short = _csv_line(column if seen else None for column, seen in zip(columns, usual, strict=True))
    line = f"iif({' OR '.join(rare) or 0}, {_csv_line(columns)}, {short})"
    text = f"CAST(group_concat({line}, char(10)) AS BLOB)"
    return cursor.execute(f"{selected} SELECT {text} FROM selected", params).fetchone()[0] or b""


def read_frame(rows: models.QuerySet, fields: list[str], schema: pl.Schema) -> pl.DataFrame:
    """The query's `fields` as the schema's columns. Empty text becomes null."""
    try:
        sql, params = rows.values_list(*fields).query.sql_with_params()
    except EmptyResultSet:
        return pl.DataFrame(schema=schema)
    read = _postgresql_csv if connection.vendor == "postgresql" else _sqlite_csv
    with connection.cursor() as cursor:
        csv = read(cursor, sql, params, schema)
    if not csv:
        return pl.DataFrame(schema=schema)
    frame = pl.read_csv(csv, has_header=False, schema=schema)
    return frame.with_columns(pl.col(pl.String).replace("", None))


def insert_frame(model: type[models.Model], frame: pl.DataFrame) -> None:
    """Add a row for each of the frame's, whose columns are named after the table's.

    Nothing is validated or logged. Text that is null or absent is stored empty, as Django does.
    """
    blank = [f.attname for f in model._meta.fields if f.empty_strings_allowed and not f.null]
    frame = frame.with_columns(
        (pl.col(name).fill_null("") if name in frame.columns else pl.lit("")).alias(name)
        for name in blank
    )
    frame = frame.select(column.name for column in frame if column.null_count() < frame.height)
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, frame.columns))})"
    with connection.cursor() as cursor:
        for part in frame.iter_slices(_ROWS_AT_ONCE):
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy:
                    copy.write(part.write_csv(include_header=False))
            else:
                marks = ", ".join(["%s"] * part.width)
                values = part.with_columns(pl.col(pl.Date).cast(pl.String)).rows()
                cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", values)
            _inserted.get()(part.height)
