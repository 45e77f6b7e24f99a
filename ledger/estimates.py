"""Which of an asset's months have data, and marked estimates for those that have none."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import polars as pl
from django.db import transaction

from intake import bulk
from intake.reading.dates import Period
from intake.sheets import ESTIMATE, MONTH, YEAR
from ledger import previews
from ledger.grids import MONTHS, Grid, Row
from ledger.lookups import of_assets
from ledger.stores import STORES, Store

RECORDED, ESTIMATED, YEARLY, MISSING, FUTURE = (
    "recorded",
    "estimated",
    "yearly",
    "missing",
    "future",
)
_GAP = "gap"

col = pl.col


@dataclass(frozen=True)
class Month:
    name: str
    number: int
    state: str
    co2e_t: float | None
    can_estimate: bool


@dataclass(frozen=True)
class _Filled:
    """What an asset's records, other than yearly ones, give one month."""

    estimated: bool
    real: bool
    """Whether one that is no estimate could be calculated."""
    co2e_t: float | None
    largest_t: float | None
    largest: int


@dataclass(frozen=True)
class Coverage:
    row: Row
    filled: Mapping[int, _Filled]
    yearly: bool
    year: int

    def _state(self, month: int, today: datetime.date) -> str:
        if month in self.filled:
            return ESTIMATED if self.filled[month].estimated else RECORDED
        if self.yearly:
            return YEARLY
        return FUTURE if (self.year, month) >= (today.year, today.month) else MISSING

    def _neighbours(self, month: int) -> list[_Filled]:
        """The nearest months before and after that have real figures."""
        real = [number for number, filled in self.filled.items() if filled.real]
        before = max((each for each in real if each < month), default=None)
        after = min((each for each in real if each > month), default=None)
        return [self.filled[each] for each in (before, after) if each]

    def months(self, today: datetime.date) -> Iterator[Month]:
        for month in MONTHS:
            state = self._state(month, today)
            name = "-".join(map(str, (*self.row.key, month)))
            possible = state == MISSING and bool(self._neighbours(month))
            tonnes = self.filled[month].co2e_t if month in self.filled else None
            yield Month(name, month, state, tonnes, possible)

    def estimate(self, month: int, store: Store) -> Any:
        """A neighbour's largest record, scaled to the neighbours' mean emissions.

        Going by emissions lets one neighbour be in kilometres and the other in litres.
        """
        neighbours, until = self._neighbours(month), store.log.sheet.until
        mean = sum(each.co2e_t or 0 for each in neighbours) / len(neighbours)
        chosen = max(neighbours, key=lambda each: each.largest_t or 0)
        pattern: Any = store.model.objects.get(pk=chosen.largest)
        first, last = pattern.date, getattr(pattern, until, None) or pattern.date
        year = Period.of_year(self.year)
        inside = (min(last, year.last) - max(first, year.first)).days + 1
        whole = (last - first).days + 1
        scale = mean / chosen.largest_t * inside / whole if mean and chosen.largest_t else 0.0
        own = ("id", "batch_id", "worksheet", "row", until)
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


def _by_month(records: pl.DataFrame, keys: list[str], year: int, until: str) -> pl.DataFrame:
    """`_Filled` for each of the keys' months. A bill is shared among its months by their days."""
    first = pl.max_horizontal("date", pl.date(year, 1, 1))
    last = pl.min_horizontal(pl.coalesce(until or "date", "date"), pl.date(year, 12, 31))
    begins = pl.date(year, "month", 1)
    days = pl.min_horizontal("last", begins.dt.month_end()) - pl.max_horizontal("first", begins)
    share = (days.dt.total_days() + 1) / ((col("last") - col("first")).dt.total_days() + 1)
    estimated, tonnes = col(ESTIMATE).is_not_null(), col("co2e_t")
    return (
        records.filter(col("period") != YEAR, first <= last)
        .select(*keys, "record", ESTIMATE, tonnes, first=first, last=last)
        .with_columns(month=pl.int_ranges(col("first").dt.month(), col("last").dt.month() + 1))
        .explode("month")
        .with_columns(part=tonnes * share, real=~estimated & tonnes.is_not_null())
        .sort(tonnes, descending=True, nulls_last=True, maintain_order=True)
        .group_by(*keys, "month")
        .agg(
            estimated=estimated.all(),
            real=col("real").any(),
            co2e_t=pl.when(tonnes.count() > 0).then(col("part").sum()),
            largest_t=tonnes.first(),
            largest=col("record").first(),
        )
    )


def coverage(grid: Grid, assets: Sequence[Any]) -> list[Coverage]:
    store, rows = grid.store, list(grid.rows(assets))
    if not rows:
        return []
    stored = of_assets(store.model.of_year(grid.year), store.asset, assets)
    records = store.log.read(stored)
    lines = previews.calculate(store, grid.year, records).lines
    if grid.membership.limited:
        visible = grid.membership.visible(store.model) & stored
        own = bulk.read_frame(visible, ["id"], pl.Schema({"record": pl.Int64}))
        records = records.filter(col("record").is_in(own["record"].implode()))
    tonnes = lines.group_by("record").agg(col("co2e_t").sum())
    records = records.filter(grid.is_activity).join(
        tonnes, on="record", how="left", maintain_order="left"
    )
    keys = [name.removesuffix("_id") for name in rows[0].identity]
    yearly = set(records.filter(period=YEAR).select(keys).iter_rows())
    filled: dict[tuple[Any, ...], dict[int, _Filled]] = defaultdict(dict)
    for found in _by_month(records, keys, grid.year, store.log.sheet.until).to_dicts():
        key, month = tuple(found.pop(name) for name in keys), found.pop("month")
        filled[key][month] = _Filled(**found)
    return [Coverage(row, filled[row.key], row.key in yearly, grid.year) for row in rows]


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
