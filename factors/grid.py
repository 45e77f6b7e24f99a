"""A page of a draft's table as a grid. Only the cells that were typed over are written."""

import json
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from accounts.forms.base import FigureField
from factors import wording
from factors.changes import Row, by_id
from factors.editions import TableSpec
from factors.wording import Head

NEW_ROWS = 5
_FIGURE = FigureField(required=False, max_digits=30)


@dataclass
class Cell:
    head: Head
    text: str
    error: str = ""
    warning: str = ""
    changed: bool = False


@dataclass
class Line:
    was: Row
    """The row as the page showed it; empty for a new one."""
    cells: list[Cell]
    remove: bool = False

    @property
    def title(self) -> str:
        return self.cells[0].head.text(self.was.get("id"))

    @property
    def encoded(self) -> str:
        return json.dumps(self.was)


def shown(head: Head, row: Row) -> str:
    """Findings and lines name a row by its id, so that is never put in words here."""
    return row.get("id", "") if head.name == "id" else head.text(row.get(head.name))


def of_rows(spec: TableSpec, rows: Sequence[Row]) -> list[Line]:
    heads = wording.heads(spec)
    return [
        Line(row, [Cell(head, shown(head, row)) for head in heads])
        for row in (*rows, *[{}] * NEW_ROWS)
    ]


def posted(spec: TableSpec, data: Mapping[str, Any]) -> list[Line]:
    """Raises `ValueError` for what no page of ours would send."""
    heads, lines = wording.heads(spec), list[Line]()
    while f"was-{len(lines)}" in data:
        number, was = len(lines), json.loads(data[f"was-{len(lines)}"])
        if not isinstance(was, dict) or not all(
            isinstance(value, float | str | None) for value in was.values()
        ):
            raise ValueError(was)
        cells = [Cell(head, data.get(f"{head.name}-{number}", shown(head, was))) for head in heads]
        lines.append(Line(was, cells, f"remove-{number}" in data))
    return lines


def _typed(line: Line) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for cell in line.cells:
        head, text = cell.head, " ".join(unicodedata.normalize("NFC", cell.text).split())
        cell.changed = cell.text != shown(head, line.was)
        if not cell.changed or (line.was and head.name == "id"):
            continue
        try:
            if text in ("", "-", "–"):
                values[head.name] = None
            elif head.numeric:
                values[head.name] = float(_FIGURE.clean(text.replace("−", "-")))
            else:
                values[head.name] = head.code(text)
        except ValidationError as error:
            cell.error = error.messages[0]
    return values


def _add(spec: TableSpec, line: Line, values: Row, rows: dict[str, dict[str, Any]]) -> None:
    name = values.get("id") or wording.new_id(spec, values)
    if not name:
        line.cells[0].error = _("A new row needs a name.")
    elif name in rows:
        line.cells[0].error = _("This already exists.")
    else:
        rows[name] = {**values, "id": name}


def _edit(line: Line, values: Row, row: dict[str, Any] | None) -> None:
    """Someone else's change to the same cell is shown, and saving again then overrules it."""
    if row is None:
        line.cells[0].error = _("Someone removed this row meanwhile. Save again to put it back.")
        line.was = {}
        return
    for cell in (cell for cell in line.cells if cell.head.name in values):
        name = cell.head.name
        if row[name] not in (line.was.get(name), values[name]):
            text = _("Someone changed this to {value} meanwhile. Save again to overrule them.")
            cell.error = text.format(value=cell.head.text(row[name]) or "–")
            line.was = {**line.was, name: row[name]}
    row.update(values)


def applied(spec: TableSpec, table: pl.DataFrame, lines: Sequence[Line]) -> pl.DataFrame:
    """The table with the lines' edits; as it was, if a cell has an error."""
    rows = by_id(table)
    for line in lines:
        values = {} if line.remove else _typed(line)
        if line.remove:
            rows.pop(line.was.get("id", ""), None)
        elif line.was and values:
            _edit(line, values, rows.get(line.was.get("id", "")))
        elif any(value is not None for value in values.values()):
            _add(spec, line, values, rows)
    failed = any(cell.error for line in lines for cell in line.cells)
    return table if failed else pl.DataFrame(list(rows.values()), schema=spec.schema)
