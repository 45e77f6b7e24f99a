"""A year's monthly figures as a grid: a row for each asset, and a cell for each month."""

import datetime
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar

import polars as pl
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext

from accounts.forms import FigureField
from accounts.models import Membership
from intake import problems
from intake.sheets import MONTH, YEAR
from ledger import previews
from ledger.lookups import of_assets
from ledger.stores import Store

MONTHS = range(1, 13)
_FIGURE = FigureField(required=False, max_digits=24, decimal_places=9)
_FOREIGN = "…"
_BLANKS = ("-", "–")


@dataclass
class Cell:
    name: str
    month: int
    records: list[Any] = field(default_factory=list)
    stored: str = ""
    text: str = ""
    error: str = ""

    @property
    def editable(self) -> bool:
        """Neither a sum of several records nor a bill of two years can be typed over."""
        plain = all(len(record.years) == 1 for record in self.records)
        return len(self.records) <= 1 and plain and self.stored != _FOREIGN


@dataclass
class Row:
    label: str
    detail: str
    unit: str
    identity: dict[str, Any]
    """The attributes that the row's records share."""
    cells: list[Cell] = field(default_factory=list)
    has_yearly_figure: bool = False
    co2e_t: float | None = None

    @property
    def key(self) -> tuple[Any, ...]:
        return tuple(self.identity.values())


class Grid(ABC):
    store: ClassVar[Store]
    title: ClassVar[Any]
    figures: ClassVar[Mapping[str, Any]]
    """The kinds of figure that can be entered, with their labels."""
    asset_resource: ClassVar[str]
    is_activity: ClassVar[pl.Expr] = pl.lit(True)
    """False for a record that only bears on others, and so fills no month."""

    def __init__(self, membership: Membership, year: int, figure: str) -> None:
        self.membership, self.year, self.figure = membership, year, figure

    @abstractmethod
    def assets(self) -> QuerySet: ...

    @abstractmethod
    def rows(self, assets: Sequence[Any]) -> Iterator[Row]: ...

    @abstractmethod
    def value(self, record: Any, row: Row) -> Decimal | None:
        """The record's figure of this grid's kind, in the row's unit."""

    @abstractmethod
    def put(self, record: Any, row: Row, value: Decimal | None) -> bool:
        """Set the record's figure, and say whether it still holds any."""

    def foreign(self, record: Any, row: Row) -> bool:
        """Whether the record holds this kind of figure in a unit that the row cannot show."""
        return False

    def load(self, assets: Sequence[Any]) -> list[Row]:
        visible = self.membership.visible(self.store.model)
        records = list(of_assets(visible.filter(date__year=self.year), self.store.asset, assets))
        rows = list(self.rows(assets))
        by_row = defaultdict(list)
        for record in records if rows else ():
            by_row[tuple(getattr(record, name) for name in rows[0].identity)].append(record)
        lines = previews.calculate_with(self.store, self.year, records)[1].lines
        tonnes = dict(lines.select("record", "co2e_t").iter_rows())
        of_year = self.store.log.of(record for record in records if record.period == YEAR)
        yearly = set(of_year.filter(self.is_activity)["record"])
        for row in rows:
            own = by_row[row.key]
            row.co2e_t = sum(tonnes.get(record.pk, 0.0) for record in own) if own else None
            row.has_yearly_figure = any(record.pk in yearly for record in own)
            monthly = [r for r in own if r.period != YEAR and self.value(r, row) is not None]
            row.cells = [self._cell(row, month, monthly) for month in MONTHS]
            for record in (r for r in own if r.period != YEAR and self.foreign(r, row)):
                cell = row.cells[record.date.month - 1]
                cell.stored = cell.text = _FOREIGN
        return rows

    def _cell(self, row: Row, month: int, records: Sequence[Any]) -> Cell:
        own = [record for record in records if record.date.month == month]
        total = sum((self.value(record, row) or Decimal(0) for record in own), Decimal(0))
        text = _FIGURE.prepare_value(total) if own else ""
        return Cell("-".join(map(str, (*row.key, month))), month, own, text, text)

    def _edits(
        self, rows: Sequence[Row], posted: Mapping[str, Any]
    ) -> Iterator[tuple[Cell, Any, bool]]:
        """Each changed cell, its record as it would be, and whether that is still to be kept."""
        for row in rows:
            for cell in row.cells:
                typed, was = posted.get(f"is-{cell.name}", ""), posted.get(f"was-{cell.name}")
                if was is None or typed.strip() == was:
                    continue
                cell.text = typed
                try:
                    value = _FIGURE.clean("" if typed.strip() in _BLANKS else typed)
                except ValidationError as error:
                    cell.error = error.messages[0]
                    continue
                if was != cell.stored or not cell.editable:
                    text = gettext(
                        "Someone else has changed this to “%(value)s”. Save again to replace it."
                    )
                    cell.error = text % {"value": cell.stored}
                elif cell.records or value is not None:
                    date = datetime.date(self.year, cell.month, 1)
                    new = self.store.model(date=date, period=MONTH, **row.identity)
                    record = cell.records[0] if cell.records else new
                    yield cell, record, self.put(record, row, value)

    def save(self, rows: Sequence[Row], posted: Mapping[str, Any]) -> int | None:
        """How many cells were saved; None, with each cell's error set, if nothing could be."""
        edits = list(self._edits(rows, posted))
        kept = [(cell, record) for cell, record, keep in edits if keep]
        numbers, result = previews.calculate_with(
            self.store, self.year, [record for _, record in kept]
        )
        cells = dict(zip(numbers, (cell for cell, _ in kept), strict=True))
        wrong = result.problems.filter(
            pl.col("severity") == problems.ERROR,
            pl.col("sheet") == self.store.log.sheet.name,
            pl.col("record").is_in(numbers),
        )
        for problem in wrong.iter_rows(named=True):
            cells[problem["record"]].error = problems.message_of(problem).text(gettext)
        if any(cell.error for row in rows for cell in row.cells):
            return None
        with transaction.atomic():
            for _, record, keep in edits:
                record.save() if keep else record.delete()
        return len(edits)
