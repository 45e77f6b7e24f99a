"""Tables out: exports that can be imported again, and empty templates."""

import io
from collections.abc import Mapping
from typing import Any

import polars as pl
import xlsxwriter
from django.http import FileResponse
from django.utils.translation import get_language, gettext

from accounts import exact_csv
from intake.messages import N_, Refusal
from intake.sheets import DAYS, Column, Kind, Sheet, period_text

FORMATS = ("xlsx", "csv")
EXCEL_ROWS = 1_048_576
_TEMPLATE_ROWS = 2000
# Users' text must stay text: never a formula, a link or a number.
OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
HEAD = {"bold": True, "bg_color": "#E3EFEA", "bottom": 1}


def header_of(column: Column) -> str:
    """A header that the reader recognises, in the user's language."""
    if get_language() != "ko":
        return column.name
    name = column.headers[0] if column.headers else column.name
    return f"{name}({column.unit})" if column.unit else name


def _words(column: Column) -> dict[str, str]:
    assert column.vocabulary is not None
    korean = get_language() == "ko"
    return {
        term.code: term.spellings[0]
        if korean and term.spellings and not _is_symbol(term.code, term.label)
        else term.code
        for term in column.vocabulary.terms
    }


def _is_symbol(code: str, label: str) -> bool:
    """Units and abbreviations such as kL and LPG are written alike in both languages."""
    return gettext(label) == label and code.casefold() == label.casefold()


def as_written(sheet: Sheet, records: pl.DataFrame) -> pl.DataFrame:
    """Records under the headers, and in the words, that people use."""

    def cells(column: Column) -> pl.Expr:
        if column.kind is Kind.DATE:
            return period_text(column.name)
        if column.kind in DAYS:
            return pl.col(column.name).cast(pl.String)
        return (
            pl.col(column.name).replace(_words(column))
            if column.vocabulary
            else pl.col(column.name)
        )

    return records.select(cells(column).alias(header_of(column)) for column in sheet.columns)


def _write(workbook: Any, title: str, table: pl.DataFrame) -> Any:
    worksheet = workbook.add_worksheet(title[:31])
    # Whatever the options, `write` would take "{=…}" for an array formula.
    worksheet.add_write_handler(str, type(worksheet).write_string)
    worksheet.write_row(0, 0, table.columns, workbook.add_format(HEAD))
    for number, row in enumerate(table.iter_rows(), 1):
        worksheet.write_row(number, 0, row)
    worksheet.set_column(0, table.width - 1, 17)
    worksheet.freeze_panes(1, 0)
    return worksheet


def xlsx(tables: Mapping[str, pl.DataFrame]) -> bytes:
    """A workbook with a worksheet for each titled table."""
    if any(table.height >= EXCEL_ROWS for table in tables.values()):
        raise Refusal(
            N_("There are more rows than a worksheet holds. Filter the list, or export CSV.")
        )
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, OPTIONS) as workbook:
        for title, table in tables.items():
            _write(workbook, title, table).autofilter(0, 0, table.height, table.width - 1)
    return buffer.getvalue()


def csv(table: pl.DataFrame) -> bytes:
    """With the byte-order mark that Excel needs for Hangul, and no text that it would run."""
    return exact_csv.inert(table).write_csv(include_bom=True).encode()


def download(content: bytes, filename: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=filename)


def export(table: pl.DataFrame, name: str, file_format: str) -> FileResponse:
    content = csv(table) if file_format == "csv" else xlsx({name: table})
    return download(content, f"{name}.{file_format}")


def template(sheet: Sheet) -> bytes:
    """An empty table with lists and hints. An example row could be imported by mistake."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, OPTIONS) as workbook:
        worksheet = _write(workbook, gettext(sheet.title), as_written(sheet, sheet.frame()))
        for position, column in enumerate(sheet.columns):
            note = [gettext(column.label) + (f" ({column.unit})" if column.unit else "")]
            if column.required:
                note.append(gettext("Required."))
            if column.kind is Kind.DATE:
                note.append(gettext("A day, a month or a year: 2025-03-04, 2025-03 or 2025."))
                worksheet.set_column(
                    position, position, 17, workbook.add_format({"num_format": "@"})
                )
            rule: dict[str, Any] = {"validate": "any", "input_message": "\n".join(note)}
            if column.vocabulary and len(",".join(words := list(_words(column).values()))) <= 255:
                rule |= {"validate": "list", "source": words, "error_type": "warning"}
            worksheet.data_validation(1, position, _TEMPLATE_ROWS, position, rule)
    return buffer.getvalue()
