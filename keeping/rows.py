"""A table's rows as JSON values that mean the same in SQLite and in PostgreSQL."""

import base64
import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from django.db import connection, models

from keeping.schema import Model

Row = list[Any]
Converters = Mapping[str, Callable[[Any], Any]]
_AT_ONCE = 2000
_SQLITE_DIGITS = 15
_TEXT_OR_LARGE_FLOAT = re.compile(r'"(?:[^"\\]|\\.)*"|(\d+(?:\.\d+)?e\+\d+)')


def _moment(value: datetime.datetime) -> str:
    return str(value.replace(tzinfo=None))  # Both databases give it in UTC.


def _floats_kept(text: str) -> str:
    """PostgreSQL would give 1e+16 back as an integer, and a hash over it would change."""
    if "e+" not in text:
        return text
    return _TEXT_OR_LARGE_FLOAT.sub(lambda m: f"{Decimal(m[1]):.1f}" if m[1] else m[0], text)


def _as_sqlite_shows(value: float) -> str:
    return f"{value:.{_SQLITE_DIGITS}g}"


def _number(value: Any) -> Any:
    """SQLite's own reading of a number's text can be off in the last place."""
    if not isinstance(value, str):
        return value
    exact = Decimal(value)
    return int(exact) if abs(exact) < 2**63 and exact == int(exact) else float(exact)


_OUT: Converters = {
    "BinaryField": lambda value: base64.b64encode(value).decode(),
    "DateField": str,
    "DateTimeField": _moment,
    "DecimalField": lambda value: f"{value:f}" if isinstance(value, Decimal) else value,
    "UUIDField": lambda value: str(value).replace("-", ""),
}
_IN: Mapping[str, Converters] = {
    "sqlite": {"BinaryField": base64.b64decode, "DecimalField": _number},
    "postgresql": {
        "BinaryField": base64.b64decode,
        "DecimalField": lambda v: _as_sqlite_shows(v) if isinstance(v, float) else v,
        "JSONField": _floats_kept,
    },
}


def _fits_sqlite(value: Any, field: Any) -> bool:
    if not isinstance(value, str) or len(value.rstrip("0")) <= _SQLITE_DIGITS:
        return True
    return len(Decimal(value).normalize().as_tuple().digits) <= _SQLITE_DIGITS


def _fits_postgresql(value: Any, field: Any) -> bool:
    if not isinstance(value, float):
        return True
    return _as_sqlite_shows(value) == _as_sqlite_shows(round(value, field.decimal_places))


FITS = {"sqlite": _fits_sqlite, "postgresql": _fits_postgresql}
"""Whether the database holds a decimal from the other one without rounding it."""


def fields_of(model: Model) -> list[models.Field]:
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def columns_of(model: Model) -> list[str]:
    return [str(field.column) for field in fields_of(model)]


def kind_of(field: Any) -> str:
    return kind_of(field.target_field) if field.is_relation else field.get_internal_type()


def _converted(rows: Iterable[Any], model: Model, converters: Converters) -> Iterator[Row]:
    kinds = enumerate(map(kind_of, fields_of(model)))
    needed = [(position, converters[kind]) for position, kind in kinds if kind in converters]
    for row in map(list, rows):
        for position, convert in needed:
            if row[position] is not None:
                row[position] = convert(row[position])
        yield row


def _quoted(model: Model) -> tuple[str, str]:
    quote = connection.ops.quote_name
    return quote(model._meta.db_table), ", ".join(map(quote, columns_of(model)))


def read(model: Model) -> Iterator[Row]:
    table, columns = _quoted(model)
    with connection.chunked_cursor() as cursor:
        cursor.execute(f"SELECT {columns} FROM {table}")
        while some := cursor.fetchmany(_AT_ONCE):
            yield from _converted(some, model, _OUT)


def replace(model: Model, rows: Iterable[Row]) -> None:
    table, columns = _quoted(model)
    rows = _converted(rows, model, _IN[connection.vendor])
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"DELETE FROM {table}")
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            marks = ", ".join(["%s"] * len(fields_of(model)))
            cursor.executemany(f"INSERT INTO {table} ({columns}) VALUES ({marks})", rows)  # type: ignore[arg-type]


def _counts_ids(model: Model) -> bool:
    return isinstance(model._meta.pk, models.AutoField)


def last_id(model: Model) -> int | None:
    """The highest id ever given. The log and evidence name deleted rows, so none is given twice."""
    if not _counts_ids(model):
        return None
    table, column = model._meta.db_table, model._meta.pk.column
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sequence = "pg_get_serial_sequence(%s, %s)"
            cursor.execute(f"SELECT pg_sequence_last_value({sequence})", [table, column])
        else:
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        given = cursor.fetchone()[0]
    return max(given or 0, model._base_manager.aggregate(last=models.Max("pk"))["last"] or 0)


def continue_after(model: Model, last: int) -> None:
    table, column = model._meta.db_table, model._meta.pk.column
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s, %s)",
                [table, column, max(last, 1), last > 0],
            )
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
