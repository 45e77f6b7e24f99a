"""Moving whole frames in and out of the database, without making a Python object for each cell."""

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
    cursor.execute(f"{selected} SELECT {counts} FROM ({sample}) sample", params)
    seen = zip(columns, cursor.fetchone(), strict=True)
    usual = {name: columns[name] for name, found in seen if found}
    rare = {name: dtype for name, dtype in columns.items() if name not in usual}
    any_rare = " OR ".join(filled[name] for name in rare)
    rest = f"CASE WHEN {any_rare} THEN {_csv_line(rare.items())} END" if rare else "''"
    text = _all_lines(_csv_line([*usual.items(), (rest, pl.String)]))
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
