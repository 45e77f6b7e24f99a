"""Moving whole frames in and out of the database, without making a Python object for each cell."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping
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


def _parsed(csv: bytes | None, schema: pl.Schema) -> pl.DataFrame:
    if not csv:
        return pl.DataFrame(schema=schema)
    frame = pl.read_csv(csv, has_header=False, schema=schema)
    return frame.with_columns(pl.col(pl.String).replace("", None))


def _from_postgresql(cursor: Any, sql: str, params: Any, schema: pl.Schema) -> pl.DataFrame:
    buffer = io.BytesIO()
    with cursor.copy(f"COPY ({sql}) TO STDOUT (FORMAT csv)", params) as copy:
        for block in copy:
            buffer.write(block)
    return _parsed(buffer.getvalue(), schema)


def _csv_line(columns: Iterable[tuple[str, Any]]) -> str:
    """SQL for one line, from values and types. It starts with a 0, so that no line is blank."""
    patterns, values = ["0"], []
    for value, dtype in columns:
        # %w doubles the quotation marks in a text, as CSV wants.
        patterns.append('"%%w"' if dtype == pl.String else "%%s")
        values.append(f"ifnull({value}, '')" if dtype == pl.String else value)
    return f"printf('{','.join(patterns)}', {', '.join(values)})"


def _lines(csv: bytes | None, columns: Mapping[str, Any]) -> pl.DataFrame:
    return _parsed(csv, pl.Schema({"start": pl.Int8, **columns})).drop("start")


def _from_sqlite(cursor: Any, sql: str, params: Any, schema: pl.Schema) -> pl.DataFrame:
    """SQLite writes the whole text itself.

    The columns that most rows leave empty share one cell, which is then neither written nor parsed.
    """
    columns = {f"c{position}": dtype for position, dtype in enumerate(schema.dtypes())}
    selected = f"WITH selected({', '.join(columns)}) AS ({sql})"
    filled = {n: f"{n} <> ''" if t == pl.String else f"{n} NOTNULL" for n, t in columns.items()}
    counts = ", ".join(f"max({test})" for test in filled.values())
    sample = f"SELECT * FROM selected LIMIT {_SAMPLED_ROWS}"
    seen = cursor.execute(f"{selected} SELECT {counts} FROM ({sample})", params).fetchone()
    usual = {name: columns[name] for name, found in zip(columns, seen, strict=True) if found}
    rare = {name: dtype for name, dtype in columns.items() if name not in usual}
    any_rare = " OR ".join(filled[name] for name in rare)
    rest = f"iif({any_rare}, {_csv_line(rare.items())}, '')" if rare else "''"
    text = f"CAST(group_concat({_csv_line([*usual.items(), (rest, pl.String)])}, char(10)) AS BLOB)"
    csv = cursor.execute(f"{selected} SELECT {text} FROM selected", params).fetchone()[0]
    frame = _lines(csv, usual | {"rest": pl.String})
    if frame["rest"].count():
        others = frame["rest"].fill_null("0" + "," * len(rare)).str.join("\n")
        frame = frame.hstack(_lines(others.cast(pl.Binary).item(), rare))
    else:
        frame = frame.with_columns(pl.lit(None, dtype).alias(name) for name, dtype in rare.items())
    return frame.select(list(columns)).rename(dict(zip(columns, schema, strict=True)))


def read_frame(rows: models.QuerySet, fields: list[str], schema: pl.Schema) -> pl.DataFrame:
    """The query's `fields` as the schema's columns. Empty text becomes null."""
    try:
        sql, params = rows.values_list(*fields).query.sql_with_params()
    except EmptyResultSet:
        return pl.DataFrame(schema=schema)
    read = _from_postgresql if connection.vendor == "postgresql" else _from_sqlite
    with connection.cursor() as cursor:
        return read(cursor, sql, params, schema)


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
