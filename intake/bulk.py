"""Moving whole frames in and out of the database, without making a Python object for each cell."""

import secrets
import threading
from contextlib import nullcontext
from itertools import chain
from typing import Any

import polars as pl
from django.core.exceptions import EmptyResultSet
from django.db import connection, models

_ROWS_AT_ONCE = 100_000
_SAMPLED_ROWS = 2000
_one_long_read = threading.Lock()
"""Each of SQLite's allocations takes a lock that all threads share, so two reads crawl."""
_IDS_AT_ONCE = 10_000
_MOST_PARAMETERS = 999


class _SeparatorInTextError(Exception):
    pass


def _text(column: str) -> str:
    return f"coalesce(CAST({column} AS text), '')"


def _is_filled(column: str, dtype: Any) -> str:
    return f"CAST({column} AS text) <> ''" if dtype == pl.String else f"{column} NOTNULL"


def _split(texts: pl.Series, separator: str, cells: int) -> pl.Series:
    lists = texts.str.split(separator)
    if (lists.list.len() != cells).any():
        raise _SeparatorInTextError
    return lists


def _typed(column: str, dtype: Any) -> pl.Expr:
    cell = pl.when(pl.col(column) != "").then(column)
    return cell.str.to_date("%Y-%m-%d") if dtype == pl.Date else cell.cast(dtype)


def _read(cursor: Any, sql: str, params: Any, schema: pl.Schema, salt: str = "") -> pl.DataFrame:
    """The database writes each column as one text, so that Python handles no row.

    The columns that most rows leave empty share one cell, which is then neither written nor parsed.
    """
    columns = {f"c{position}": dtype for position, dtype in enumerate(schema.dtypes())}
    selected = f"WITH selected({', '.join(columns)}) AS ({sql})"
    filled = {name: _is_filled(name, dtype) for name, dtype in columns.items()}
    counts = ", ".join(f"max(CAST({test} AS integer))" for test in filled.values())
    sample = f"SELECT * FROM selected LIMIT {_SAMPLED_ROWS}"
    cursor.execute(f"{selected} SELECT count(*), {counts} FROM ({sample}) sample", params)
    sampled, *in_use = cursor.fetchone()
    if not sampled:
        return schema.to_frame()

    between_rows, between_rare = f"\x1e{salt}", f"\x1f{salt}"
    cells = {name: _text(name) for name, found in zip(columns, in_use, strict=True) if found}
    if rare := [name for name in columns if name not in cells]:
        any_rare = " OR ".join(filled[name] for name in rare)
        joined = f" || '{between_rare}' || ".join(map(_text, rare))
        cells["rest"] = f"CASE WHEN {any_rare} THEN {joined} ELSE '' END"
    function = "string_agg" if connection.vendor == "postgresql" else "group_concat"
    texts = ", ".join(f"{function}({cell}, '{between_rows}')" for cell in cells.values())
    is_long = sampled == _SAMPLED_ROWS and connection.vendor == "sqlite"
    with _one_long_read if is_long else nullcontext():
        cursor.execute(f"{selected} SELECT count(*), {texts} FROM selected", params)
    count, *written = cursor.fetchone()
    if not count:
        return schema.to_frame()

    lists = _split(pl.Series(written), between_rows, count)
    frame = pl.DataFrame(dict(zip(cells, lists, strict=True)))
    if rare and (rest := frame["rest"].replace("", None)).count():
        others = _split(rest, between_rare, len(rare)).list.to_struct(fields=rare)
        frame = frame.hstack(others.struct.unnest())
    given = set(frame.columns)
    frame = frame.with_columns(
        _typed(name, dtype) if name in given else pl.lit(None, dtype).alias(name)
        for name, dtype in columns.items()
    )
    return frame[list(columns)].rename(dict(zip(columns, schema, strict=True)))


def read_frame(rows: models.QuerySet, fields: list[str], schema: pl.Schema) -> pl.DataFrame:
    """The query's `fields` as the schema's columns. Empty text becomes null."""
    try:
        sql, params = rows.values_list(*fields).query.sql_with_params()
    except EmptyResultSet:
        return pl.DataFrame(schema=schema)
    with connection.cursor() as cursor:
        try:
            return _read(cursor, sql, params, schema)
        except _SeparatorInTextError:
            return _read(cursor, sql, params, schema, salt=secrets.token_hex(16))


def _into_postgresql(cursor: Any, target: str, frame: pl.DataFrame, blanks: int) -> None:
    empty = (pl.lit("").alias(f"blank {number}") for number in range(blanks))
    for part in frame.with_columns(empty).iter_slices(_ROWS_AT_ONCE):
        with cursor.copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy:
            copy.write(part.write_csv(include_header=False))


def _into_sqlite(cursor: Any, target: str, frame: pl.DataFrame, blanks: int) -> None:
    """Many rows a statement, because on a table with a trigger each statement keeps a journal."""
    row = f"({', '.join(['%s'] * frame.width + [repr('')] * blanks)})"
    size = _MOST_PARAMETERS // frame.width
    for part in frame.iter_slices(_ROWS_AT_ONCE):
        rows = part.with_columns(pl.col(pl.Date).cast(pl.String)).rows()
        for start in range(0, len(rows), size):
            some = rows[start : start + size]
            values = ", ".join([row] * len(some))
            cursor.execute(f"INSERT INTO {target} VALUES {values}", list(chain(*some)))


def insert_frame(model: type[models.Model], frame: pl.DataFrame) -> None:
    """Add a row for each of the frame's, whose columns are named after the table's.

    Nothing is validated or logged. Text that is null or absent is stored empty, as Django does.
    """
    if frame.is_empty():
        return
    texts = [f.attname for f in model._meta.fields if f.empty_strings_allowed and not f.null]
    frame = frame.select(column.name for column in frame if column.null_count() < frame.height)
    frame = frame.with_columns(pl.col(n).fill_null("") for n in texts if n in frame.columns)
    blank = [name for name in texts if name not in frame.columns]
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, frame.columns + blank))})"
    write = _into_postgresql if connection.vendor == "postgresql" else _into_sqlite
    with connection.cursor() as cursor, connection.wrap_database_errors:
        write(cursor, target, frame, len(blank))


def delete_ids(model: type[models.Model], ids: pl.Series) -> int:
    """Gives how many there were. Nothing is logged, and the ids are trusted to be in scope."""
    table, deleted = connection.ops.quote_name(model._meta.db_table), 0
    with connection.cursor() as cursor:
        for start in range(0, len(ids), _IDS_AT_ONCE):
            listed = ids[start : start + _IDS_AT_ONCE].cast(pl.Int64).cast(pl.String).str.join(",")
            cursor.execute(f"DELETE FROM {table} WHERE id IN ({listed.item()})")
            deleted += cursor.rowcount
    return deleted


def analyse(model: type[models.Model]) -> None:
    """Have PostgreSQL plan the next queries for what the table holds now."""
    with connection.cursor() as cursor:
        cursor.execute(f"ANALYZE (SKIP_LOCKED) {connection.ops.quote_name(model._meta.db_table)}")
