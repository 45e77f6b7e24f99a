"""Making a workbook from a method's result, and recalculating it with another engine."""

import io
from dataclasses import dataclass, field

import formualizer
import openpyxl
import polars as pl
from django.utils import translation

from factors import editions
from ledger import options, summary
from ledger.sources import Context, Source
from reports.workbook.writing import Contents, Part, written
from tests.calculating import dated

REPORTED = "Reported (t CO2e)"


@dataclass(frozen=True)
class Case:
    """Rows by sheet name, the organisation's own factor tables, and the settings."""

    source: Source
    rows: dict
    own: dict = field(default_factory=dict)
    settings: dict = field(default_factory=dict)
    year: int = 2025

    def prepared(self):
        sources = (self.source, *self.source.reads)
        shipped = editions.defaults(editions.shipped(), self.year).values()
        factors = editions.tables_of(shipped, editions.families()) | self.own
        known = [option for source in sources for option in source.options]
        context = Context(self.year, options.resolve(known, self.settings), factors)
        tables = {
            sheet.name: sheet.frame([dated(row) for row in self.rows.get(sheet.name, ())])
            for source in sources
            for sheet in source.sheets
        }
        return self.source.prepare(tables, context), context


def workbook_of(source, partitions, context):
    """The workbook's bytes, and the method's lines."""
    lines = [source.calculate(tables, context).lines for tables in partitions]
    parts = [
        Part(source, {name: table.lazy() for name, table in tables.items()}, own.lazy())
        for tables, own in zip(partitions, lines, strict=True)
    ]
    sums = summary.merged(summary.of_lines(source.name, own) for own in lines)
    with translation.override("en"):
        return written(Contents("Test", context, parts, sums)), pl.concat(lines)


def opened(content, **how):
    return openpyxl.load_workbook(io.BytesIO(content), **how)


def cached(content):
    """Each worksheet's rows, as a program that does not calculate reads them."""
    return {sheet.title: list(sheet.values) for sheet in opened(content, data_only=True)}


def recalculated(book):
    """The same, from the formulas alone: openpyxl drops every cached value when it saves."""
    file = io.BytesIO()
    book.save(file)
    engine = formualizer.load_workbook_bytes(file.getvalue())
    engine.evaluate_all()
    return {
        sheet.title: [
            tuple(
                engine.get_value(sheet.title, cell.row, cell.column)
                if cell.data_type == "f"
                else cell.value
                for cell in row
            )
            for row in sheet.iter_rows()
        ]
        for sheet in book
    }


def column(sheets, heading, prefix="Lines"):
    found = (rows for title, rows in sheets.items() if title.startswith(prefix))
    return [row[rows[0].index(heading)] for rows in found for row in rows[1:]]


def total(sheets):
    """By the formulas, Jangbu's figure, and their difference."""
    return next(row[2:5] for row in sheets["Summary"] if row[0] == "Total")
