"""Calling a method from a test, with records written as dictionaries."""

import datetime

from factors import editions
from intake import problems
from ledger import options
from ledger.sources import Context


def dated(row):
    """`"date"` may be written `2025`, `2025-03` or `2025-03-04`."""
    if "date" not in row:
        return row
    parts = [int(part) for part in str(row["date"]).split("-")]
    period = ("year", "month", "day")[len(parts) - 1]
    return row | {"date": datetime.date(*[*parts, 1, 1][:3]), "period": period}


def calculate(source, rows, *, registers=None, factors=None, **settings):
    """The source's result for one year's rows, with the shipped factors."""
    rows = [dated(row) for row in rows]
    year = rows[0]["date"].year if rows else 2025
    tables = {
        sheet.name: sheet.frame((registers or {}).get(sheet.name, ())) for sheet in source.sheets
    }
    tables[source.log.name] = source.log.frame(rows)
    shipped = editions.defaults(editions.shipped(), year).values()
    factors = editions.tables_of(shipped, source.families) | (factors or {})
    return source.calculate(
        tables, Context(year, options.resolve(source.options, settings), factors)
    )


def messages(result):
    """Each problem as (record, severity, column, English text)."""
    return [
        (row["record"], row["severity"], row["column"], problems.message_of(row).text())
        for row in result.problems.iter_rows(named=True)
    ]
