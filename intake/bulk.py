"""Moving whole frames in and out of the database, without making a Python object for each cell."""

import io
from typing import Any

import polars as pl
from django.core.exceptions import EmptyResultSet
from django.db import connection, models

_ROWS_AT_ONCE = 100_000


def _postgresql_csv(cursor: Any, sql: str, params: Any, schema: pl.Schema) -> bytes:
    buffer = io.BytesIO()
    with cursor.copy(f"COPY ({sql}) TO STDOUT (FORMAT csv)", params) as copy:
        for block in copy:
            buffer.write(block)
    return buffer.getvalue()


def _sqlite_csv(cursor: Any, sql: str, params: Any, schema: pl.Schema) -> bytes:
    names = [f"c{position}" for position in range(len(schema))]
    cells = [
        f"""'"' || replace(nullif({name}, ''), '"', '""') || '"'""" if dtype == pl.String else name
        for name, dtype in zip(names, schema.dtypes(), strict=True)
    ]
    line = f"printf('{','.join(['%%s'] * len(cells))}', {', '.join(cells)})"
    cursor.execute(
        f"WITH selected({', '.join(names)}) AS ({sql}) SELECT {line} FROM selected", params
    )
    return "\n".join(row for (row,) in cursor.fetchall()).encode()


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
