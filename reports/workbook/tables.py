"""Tables that are written from the top down, and go on in another worksheet when one is full."""

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from intake import workbooks
from ledger.formulas import Term

_LONGEST_NAME = 31
_FIGURES = ("input", "figure", "tonnes")
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "head": workbooks.HEAD | {"text_wrap": True},
    "figure_head": workbooks.HEAD | {"text_wrap": True, "align": "right"},
    "figure": {},
    "name": {"align": "left"},
    "warning": {"bold": True, "font_color": "#A72F22"},
    "input": {"font_color": "#1F4FBF"},
    "tonnes": {"num_format": "#,##0.000000"},
    "subtotal": {"num_format": "#,##0.000"},  # as the dashboard and the report round it
    "total": {"num_format": "#,##0.000", "bold": True, "top": 1},
    "sum": {"bold": True, "top": 1},
    "date": {"num_format": "yyyy-mm-dd", "align": "left"},
    "differs": {"bg_color": "#FBEAE7", "font_color": "#A72F22"},
}


class Canvas:
    """A workbook that is being written."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self.styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}

    def worksheet(self, title: str) -> Any:
        title = re.sub(r"[\[\]:*?/\\']", " ", title)
        taken = {worksheet.name.casefold() for worksheet in self._workbook.worksheets()}
        name, count = title[:_LONGEST_NAME].strip(), 1
        while name.casefold() in taken:
            count += 1
            name = f"{title[: _LONGEST_NAME - len(f' ({count})')].strip()} ({count})"
        return self._workbook.add_worksheet(name)

    def write(self, sheet: Any, row: int, cells: Sequence[Any], styles: Sequence[str]) -> None:
        """Only a term becomes a formula, so users' text stays text."""
        for column, (value, name) in enumerate(zip(cells, styles, strict=True)):
            if value is None:
                continue
            style = self.styles.get(name)
            if isinstance(value, Term):
                sheet.write_formula(row, column, value.text, style, float(value))
            elif isinstance(value, str):
                sheet.write_string(row, column, value, style)
            elif isinstance(value, bool):
                sheet.write_boolean(row, column, value, style)
            elif isinstance(value, datetime.date):
                sheet.write_datetime(row, column, value, self.styles["date"])
            else:
                sheet.write_number(row, column, value, style)

    def mark_differences(self, sheet: Any, cells: str) -> None:
        rule = {"type": "cell", "criteria": "!=", "value": 0, "format": self.styles["differs"]}
        sheet.conditional_format(cells, rule)


class Table:
    """`columns` has each column's heading, style and width, by its name."""

    def __init__(
        self, canvas: Canvas, title: str, columns: dict[str, tuple[str, str, int]], rows: int = 0
    ) -> None:
        self.canvas, self.title, self.columns = canvas, title, columns
        self.letters = {name: xl_col_to_name(position) for position, name in enumerate(columns)}
        self.sheets: list[Any] = []
        self.length = 0
        self._room = workbooks.EXCEL_ROWS - 1
        self._styles = [style for _, style, _ in columns.values()]
        if rows:  # Opened now, so that its worksheets stand together.
            self._place(rows - 1)

    def _place(self, position: int) -> tuple[Any, int]:
        """The worksheet, and the row's number as the spreadsheet counts it."""
        number, row = divmod(position, self._room)
        while len(self.sheets) <= number:
            sheet = self.canvas.worksheet(self.title)
            for column, (_, _, width) in enumerate(self.columns.values()):
                sheet.set_column(column, column, width)
            headings = [heading for heading, _, _ in self.columns.values()]
            heads = ["figure_head" if style in _FIGURES else "head" for style in self._styles]
            sheet.set_row(0, 48)
            self.canvas.write(sheet, 0, headings, heads)
            sheet.freeze_panes(1, 1)
            self.sheets.append(sheet)
        return self.sheets[number], row + 2

    def near(self, position: int, column: str) -> str:
        """A cell's address from its own worksheet."""
        return f"{self.letters[column]}{position % self._room + 2}"

    def address(self, position: int, column: str) -> str:
        sheet, row = self._place(position)
        return f"'{sheet.name}'!{self.letters[column]}{row}"

    def ranges(self, first: int, last: int, column: str) -> Iterator[tuple[str, int, int]]:
        """These rows of a column, a range for each worksheet, with its first and last position."""
        while first <= last:
            end = min(last, first - first % self._room + self._room - 1)
            yield f"{self.address(first, column)}:{self.near(end, column)}", first, end
            first = end + 1

    def add(self, cells: Sequence[Any]) -> int:
        sheet, row = self._place(self.length)
        self.canvas.write(sheet, row - 1, cells, self._styles)
        self.length += 1
        return self.length - 1
