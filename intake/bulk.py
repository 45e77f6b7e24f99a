"""Moving whole frames in and out of the database, without making a Python object for each cell."""

import threading
from collections.abc import Iterable, Mapping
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


def _csv_line(columns: Iterable[tuple[str, Any]]) -> str:
    """SQL for one line, from values and types. It starts with a 0, so that no line is blank."""
    patterns, values = ["0"], []
    for value, dtype in columns:
        patterns.append('"%%s"' if dtype == pl.String else "%%s")
        quoted = f"""replace(CAST({value} AS text), '"', '""')"""
        values.append(quoted if dtype == pl.String else value)
    function = "format" if connection.vendor == "postgresql" else "printf"
    return f"{function}('{','.join(patterns)}', {', '.join(values)})"


def _all_lines(line: str) -> str:
    if connection.vendor == "postgresql":
        return f"string_agg({line}, chr(10))"
    return f"CAST(group_concat({line}, char(10)) AS BLOB)"


def _parsed(csv: bytes | str | None, columns: Mapping[str, Any]) -> pl.DataFrame:
    if not csv:
        return pl.DataFrame(schema=columns)
    text = csv.encode() if isinstance(csv, str) else csv
    frame = pl.read_csv(text, has_header=False, schema={"start": pl.Int8, **columns})
    return frame.drop("start").with_columns(pl.col(pl.String).replace("", None))


def _read(cursor: Any, sql: str, params: Any, schema: pl.Schema) -> pl.DataFrame:
    """The database writes the whole text itself, so that Python handles no row.

    The columns that most rows leave empty share one cell, which is then neither written nor parsed.
    """
    columns = {f"c{position}": dtype for position, dtype in enumerate(schema.dtypes())}
    selected = f"WITH selected({', '.join(columns)}) AS ({sql})"
    filled = {
        name: f"CAST({name} AS text) <> ''" if dtype == pl.String else f"{name} NOTNULL"
        for name, dtype in columns.items()
    }
    counts = ", ".join(f"max(CAST({test} AS integer))" for test in filled.values())
    sample = f"SELECT * FROM selected LIMIT {_SAMPLED_ROWS}"
    cursor.execute(f"{selected} SELECT count(*), {counts} FROM ({sample}) sample", params)
    sampled, *in_use = cursor.fetchone()
    if not sampled:
        return schema.to_frame()
    seen = zip(columns, in_use, strict=True)
    usual = {name: columns[name] for name, found in seen if found}
    rare = {name: dtype for name, dtype in columns.items() if name not in usual}
    any_rare = " OR ".join(filled[name] for name in rare)
    rest = f"CASE WHEN {any_rare} THEN {_csv_line(rare.items())} END" if rare else "''"
    text = _all_lines(_csv_line([*usual.items(), (rest, pl.String)]))
    is_long = sampled == _SAMPLED_ROWS and connection.vendor == "sqlite"
    with _one_long_read if is_long else nullcontext():
        cursor.execute(f"{selected} SELECT {text} FROM selected", params)
    frame = _parsed(cursor.fetchone()[0], usual | {"rest": pl.String})
    if frame["rest"].count():
        others = frame["rest"].fill_null("0" + "," * len(rare)).str.join("\n")
        frame = frame.hstack(_parsed(others.cast(pl.Binary).item(), rare))
    else:
        frame = frame.with_columns(pl.lit(None, dtype).alias(name) for name, dtype in rare.items())
    return frame.select(list(columns)).rename(dict(zip(columns, schema, strict=True)))


def read_frame(rows: models.QuerySet, fields: list[str], schema: pl.Schema) -> pl.DataFrame:
    """The query's `fields` as the schema's columns. Empty text becomes null."""
    try:
        sql, params = rows.values_list(*fields).query.sql_with_params()
    except EmptyResultSet:
        return pl.DataFrame(schema=schema)
    with connection.cursor() as cursor:
        return _read(cursor, sql, params, schema)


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
