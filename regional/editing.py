"""A page of a study's table as cells to type or paste into."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import polars as pl
from django.db import transaction
from django.utils.translation import gettext

from intake import problems
from intake.figures import significant
from intake.messages import N_, Message, Refusal
from intake.reading import choices, numbers, units
from intake.reading.findings import Unreadable
from intake.sheets import Column, Kind, Sheet, fold
from ledger.sheets import LARGEST
from regional import runs, services
from regional.method.checks import check
from regional.models import Study

col = pl.col


@dataclass
class Cell:
    column: Column
    name: str
    text: str
    error: str = ""


@dataclass
class Row:
    record: int
    stored: Mapping[str, Any] | None
    cells: list[Cell]
    values: dict[str, Any] = field(default_factory=dict)


def shown(column: Column, value: Any) -> str:
    if value is None:
        return ""
    if column.vocabulary:
        return gettext(column.vocabulary.labels.get(value, value))
    if column.kind is Kind.NUMBER:
        return significant(value, 10)
    return gettext(value) if column.name == "assumption" else value


def _number(column: Column, text: str) -> float:
    value, unit = numbers.read_one(text)
    if (factor := units.factor(unit, column.unit) if unit else 1.0) is None:
        template = N_("“{value}” cannot be converted to {unit}.")
        raise Unreadable(template, value=unit, unit=column.unit or "1")
    if abs(value) >= LARGEST:
        raise Unreadable(N_("This number is too large to be right."))
    return value * factor


def _parsed(column: Column, text: str) -> Any:
    """A cell is read as a file's would be, and also in the words that this page shows."""
    if not text:
        return None
    if vocabulary := column.vocabulary:
        words = {fold(gettext(label)): code for code, label in vocabulary.labels.items()}
        if code := (vocabulary.codes | words).get(fold(text)):
            return code
        raise choices.unknown(text, vocabulary)
    return _number(column, text) if column.kind is Kind.NUMBER else text


class Editor:
    """The stored rows in `span`, then empty ones, with whatever was posted over them."""

    def __init__(
        self, study: Study, sheet: Sheet, table: pl.DataFrame, span: range, empty_rows: int
    ) -> None:
        self.study, self.sheet, self.table = study, sheet, table
        stored = table.slice(span.start, len(span)).to_dicts()
        self.rows = [self._row(row["record"], row) for row in stored]
        self.rows += [self._row(table.height + n + 1, None) for n in range(empty_rows)]

    def _row(self, record: int, stored: Mapping[str, Any] | None) -> Row:
        cells = [
            Cell(column, f"{record}-{column.name}", shown(column, (stored or {}).get(column.name)))
            for column in self.sheet.columns
        ]
        return Row(record, stored, cells, values=dict(stored or {"record": record}))

    @property
    def has_imported_rows(self) -> bool:
        return any(row.stored and row.stored["file"] for row in self.rows)

    @property
    def errors(self) -> list[tuple[Row, Cell]]:
        return [(row, cell) for row in self.rows for cell in row.cells if cell.error]

    def read(self, posted: Mapping[str, Any]) -> None:
        """A cell that still shows what it did keeps its value to the last digit."""
        for row in self.rows:
            for cell in row.cells:
                text = " ".join(str(posted.get(cell.name, cell.text)).replace("\0", "").split())
                if text == cell.text:
                    continue
                cell.text = text
                row.values |= dict.fromkeys(runs.PLACE)
                try:
                    row.values[cell.column.name] = _parsed(cell.column, text)
                except Unreadable as fault:
                    cell.error = Message(fault.template, fault.params).text(gettext)

    def _edited(self) -> pl.DataFrame:
        kept = [row.values for row in self.rows if any(cell.text for cell in row.cells)]
        others = self.table.filter(~col("record").is_in([row.record for row in self.rows]))
        return pl.concat([others, pl.DataFrame(kept, schema=self.table.schema)]).sort("record")

    def _mark(self, found: pl.DataFrame) -> None:
        cells = {cell.name: cell for row in self.rows for cell in row.cells}
        for problem in found.iter_rows(named=True):
            cell = cells.get(f"{problem['record']}-{problem['column']}")
            if cell and not cell.error:
                cell.error = problems.message_of(problem).text(gettext)

    def save(self, seen_sha256: str) -> bool:
        """All of the page or nothing. `seen_sha256` is that of the table as the page showed it."""
        edited = self._edited()
        self._mark(check(self.sheet, edited).filter(problems.STOPS))
        if self.errors:
            return False
        with transaction.atomic():
            services.mark_changed(self.study)
            if runs.table_hashes(self.study).get(self.sheet.name, "") != seen_sha256:
                raise Refusal(
                    N_(
                        "Someone changed this table while you were editing it, so nothing was "
                        "saved. Go back, copy what you typed, and open the table again."
                    )
                )
            services.replace_tables(self.study, {self.sheet.name: edited})
        return True
