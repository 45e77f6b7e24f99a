"""Files of the tests' own making, and what the reader makes of them."""

import tempfile
from pathlib import Path

import openpyxl

from combustion.sheets import COMBUSTION
from fleet.sheets import FLEET, VEHICLES
from intake.problems import message_of
from intake.reading import Mapping, read_file

SHEETS = (VEHICLES, FLEET, COMBUSTION)


def tables(content, name="file.csv", year=None, **mapping):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, SHEETS, year=year, mappings=[Mapping(**mapping)])


def read(content, **options):
    (table,) = tables(content, **options)
    return table


def workbook(*rows, merged=(), title="Sheet"):
    book = openpyxl.Workbook()
    book.active.title = title
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    return book


def values(table, *columns):
    """The records' values, with dates as text. A table with errors has no right answer."""
    assert said(table) == [], said(table)
    return kept(table, *columns)


def kept(table, *columns):
    rows = [
        tuple(str(row[name]) if name == "date" else row[name] for name in columns)
        for row in table.records.iter_rows(named=True)
    ]
    return rows if len(columns) > 1 else [row[0] for row in rows]


def said(table, severity="error"):
    found = table.problems.filter(severity=severity).iter_rows(named=True)
    return [(problem["row"], message_of(problem).text()) for problem in found]


def warned(table):
    return " ".join(text for _, text in said(table, "warning"))
