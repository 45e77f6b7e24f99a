"""Which of an asset's months have data, and marked estimates for those that have none."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import polars as pl
from django.db import transaction

from intake.reading.dates import Period, Span
from intake.sheets import ESTIMATE, MONTH, YEAR
from ledger import previews
from ledger.grids import MONTHS, Grid, Row
from ledger.stores import STORES, Store

RECORDED, ESTIMATED, YEARLY, MISSING, FUTURE = (
    "recorded",
    "estimated",
    "yearly",
    "missing",
    "future",
)
_GAP = "gap"


@dataclass(frozen=True)
class Month:
    name: str
    number: int
    state: str
    co2e_t: float | None
    can_estimate: bool


@dataclass(frozen=True)
class Coverage:
    row: Row
    records: list[Any]
    tonnes: dict[int, float]
    """By record, for those that could be calculated."""
    year: int
    until: str
    """The field that holds a bill's last day, if the log has one."""

    def _days(self, record: Any, first: datetime.date, last: datetime.date) -> int:
        """How many of a record's days lie between two. Only a bill has more than one."""
        end = getattr(record, self.until) if self.until else None
        return max(0, (min(end or record.date, last) - max(record.date, first)).days + 1)

    def _share(self, record: Any, month: int) -> float:
        """The month's part of what the record adds to the year."""
        year = Period.of_year(self.year)
        span = Span(datetime.date(self.year, month, 1), 1)
        return self._days(record, span.first, span.last) / self._days(record, year.first, year.last)

    def _of(self, month: int) -> list[Any]:
        return [r for r in self.records if r.period != YEAR and self._share(r, month)]

    def _tonnes_in(self, month: int) -> float | None:
        own = (record for record in self._of(month) if record.pk in self.tonnes)
        known = [self.tonnes[record.pk] * self._share(record, month) for record in own]
        return sum(known) if known else None

    def _state(self, month: int, today: datetime.date) -> str:
        own = self._of(month)
        if own:
            return ESTIMATED if all(record.estimate for record in own) else RECORDED
        if any(record.period == YEAR for record in self.records):
            return YEARLY
        return FUTURE if (self.year, month) >= (today.year, today.month) else MISSING

    def _neighbours(self, month: int) -> list[int]:
        """The nearest months before and after that have real figures."""
        real = [
            m for m in MONTHS if any(not r.estimate and r.pk in self.tonnes for r in self._of(m))
        ]
        before = max((each for each in real if each < month), default=None)
        after = min((each for each in real if each > month), default=None)
        return [each for each in (before, after) if each]

    def months(self, today: datetime.date) -> Iterator[Month]:
        for month in MONTHS:
            state = self._state(month, today)
            name = "-".join(map(str, (*self.row.key, month)))
            possible = state == MISSING and bool(self._neighbours(month))
            yield Month(name, month, state, self._tonnes_in(month), possible)

    def estimate(self, month: int, store: Store) -> Any:
        """A neighbour's largest record, scaled to the neighbours' mean emissions.

        Going by emissions lets one neighbour be in kilometres and the other in litres.
        """
        neighbours = self._neighbours(month)
        mean = sum(self._tonnes_in(each) or 0 for each in neighbours) / len(neighbours)
        near = [r for each in neighbours for r in self._of(each) if r.pk in self.tonnes]
        pattern = max(near, key=lambda record: self.tonnes[record.pk])
        year = Period.of_year(self.year)
        inside = self._days(pattern, year.first, year.last)
        whole = self._days(pattern, datetime.date.min, datetime.date.max)
        scale = mean / self.tonnes[pattern.pk] * inside / whole if mean else 0.0
        own = ("id", "batch_id", "worksheet", "row", self.until)
        fields = (field.attname for field in store.model._meta.fields if field.attname not in own)
        record: Any = store.model(**{name: getattr(pattern, name) for name in fields})
        figures = [
            c for c in store.log.sheet.columns if c.summed and getattr(pattern, c.name) is not None
        ]
        # A made-up cost would pass for money that was spent.
        kept = [c for c in figures if c.unit != "KRW" and getattr(pattern, c.name)] or figures
        for column in figures:
            scaled = Decimal(f"{float(getattr(pattern, column.name)) * scale:.6g}")
            setattr(record, column.name, scaled if column in kept else None)
        record.date, record.period = datetime.date(self.year, month, 1), MONTH
        record.estimate = _GAP
        return record


def coverage(grid: Grid, assets: Sequence[Any]) -> list[Coverage]:
    store = grid.store
    visible = grid.membership.visible(store.model) & store.model.of_year(grid.year)
    records = list(visible.filter(**{f"{store.asset}__in": assets}))
    rows = list(grid.rows(assets, records))
    lines = previews.calculate_with(store, grid.year, records)[1].lines
    tonnes = dict(lines.group_by("record").agg(pl.col("co2e_t").sum()).iter_rows())
    by_row = defaultdict(list)
    for record in (each for each in records if rows and each.is_activity):
        by_row[tuple(getattr(record, name) for name in rows[0].identity)].append(record)
    return [
        Coverage(row, by_row[row.key], tonnes, grid.year, store.log.sheet.until) for row in rows
    ]


@transaction.atomic
def fill(
    store: Store, rows: Sequence[Coverage], names: Collection[str], today: datetime.date
) -> int:
    """Estimate the named months, of those that are still missing."""
    gaps = [
        (row, m) for row in rows for m in row.months(today) if m.can_estimate and m.name in names
    ]
    for row, month in gaps:
        row.estimate(month.number, store).save()
    return len(gaps)


def on_change(instance: Any, stored: Any, **kwargs: Any) -> None:
    """A figure that someone enters replaces the estimate for its month, or its year's."""
    store = next((each for each in STORES.values() if each.model is type(instance)), None)
    if store is None or not hasattr(instance, ESTIMATE) or instance.pk is None:
        return
    sheet = store.log.sheet
    if instance.estimate:
        figures = [column.name for column in sheet.columns if column.summed]
        if stored and any(getattr(stored, name) != getattr(instance, name) for name in figures):
            instance.estimate = ""
            instance.save()
        return
    if getattr(instance, store.asset) is None:
        return
    series = (name for name, default in sheet.identity.items() if not default and name != "site")
    same = {name: getattr(instance, name) for name in series}
    estimates = store.model.of_year(instance.date.year).filter(**same).exclude(**{ESTIMATE: ""})
    for estimate in estimates:
        if instance.period == YEAR or estimate.date.month == instance.date.month:
            estimate.delete()
