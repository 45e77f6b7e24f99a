"""Freight records between the database and the method's tables."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import reduce
from operator import or_
from typing import Any

import polars as pl
from django.db.models import Q, QuerySet

from intake.sheets import key_of
from ledger.sources import Context, Tables
from ledger.spans import ALL, RECORD, Mark, Span
from ledger.stores import STORES, Store, Stored, slices, with_names
from logistics import method, models, sheets
from logistics.method import drawn, tallies
from logistics.source import SOURCE

col = pl.col

PLACES = Stored(sheets.PLACES, models.Place)
CATEGORIES = Stored(sheets.CATEGORIES, models.Category)
ENERGY = Stored(sheets.ENERGY, models.EnergyUse)
REFRIGERANTS = Stored(sheets.REFRIGERANTS, models.RefrigerantLoss)
ACTIVITY = Stored(sheets.ACTIVITY, models.Throughput)
LEGS = Stored(sheets.SHIPMENTS, models.Leg)
OF_CATEGORIES = (ENERGY, REFRIGERANTS, ACTIVITY)
_SHARED = Span("category")
"""The categories and all of their legs, which share out their emissions."""

_IDENTITY = {
    PLACES.sheet.name: (key_of(col("place")),),
    CATEGORIES.sheet.name: (key_of(col("category")), col("valid_year").fill_null(0)),
}
"""What makes two rows of a register the same thing."""


def whole(register: Stored) -> pl.DataFrame:
    return register.read(register.model.objects.all())


def _of_years(log: Stored, years: Iterable[int]) -> QuerySet:
    return log.model.objects.filter(Q(date__year__in=years))


def _identity(register: Stored) -> pl.Expr:
    return pl.concat_str(_IDENTITY[register.sheet.name], separator="\n").alias("identity")


def _spellings(rows: QuerySet, field: str, names: pl.Series) -> list[str]:
    """How these rows write any of the names."""
    written = pl.Series(
        list(rows.order_by().values_list(field, flat=True).distinct()), dtype=pl.String
    )
    keys = pl.select(key_of(pl.lit(names))).to_series().implode()
    return written.filter(pl.select(key_of(pl.lit(written)).is_in(keys)).to_series()).to_list()


def naming(rows: QuerySet, names: Iterable[str]) -> QuerySet:
    """The rows that name any of these categories."""
    return rows.filter(category__in=_spellings(rows, "category", pl.Series(names, dtype=pl.String)))


def _using(legs: QuerySet, categories: pl.DataFrame) -> Q:
    """Legs that name one of the categories, or whose carrier has one."""
    if categories.is_empty():
        return Q(pk__in=[])
    named = Q(category__in=_spellings(legs, "category", categories["category"]))
    carriers = categories["carrier"].drop_nulls()
    return named | Q(category="", carrier__in=_spellings(legs, "carrier", carriers))


def _logs_drawn_on(categories: pl.DataFrame, years: Iterable[int]) -> dict[str, pl.DataFrame]:
    """The tables of the other sources that some category takes fuel from."""
    tables: dict[str, pl.DataFrame] = {}
    for column, source in drawn.SOURCES.items():
        if categories[column].count():
            store = STORES[source.name]
            # By the model's own rule, since a bill bears on both the years that it spans.
            rows = reduce(or_, map(store.model.of_year, years), store.model.objects.none())
            tables |= store.tables(store.log.read(rows))
    return tables


def with_categories(legs: pl.DataFrame, categories: pl.DataFrame, years: list[int]) -> Tables:
    """The legs, and these categories with all their data for the years."""
    tables = {sheet.name: sheet.frame() for sheet in SOURCE.sheets}
    tables |= {PLACES.sheet.name: whole(PLACES), LEGS.sheet.name: with_names(legs)}
    if categories.is_empty():
        return tables
    for stored in OF_CATEGORIES:
        rows = _of_years(stored, years)
        tables[stored.sheet.name] = stored.read(naming(rows, categories["category"]))
    return tables | {CATEGORIES.sheet.name: categories} | _logs_drawn_on(categories, years)


def around(
    categories: pl.DataFrame,
    year: int,
    unsaved: pl.DataFrame | None = None,
    dropped: Iterable[int] = (),
) -> Tables:
    """All that bears on some categories in a year, with legs that are being edited in place."""
    rows = models.Leg.of_year(year)
    legs = LEGS.read(rows.filter(_using(rows, categories)))
    if unsaved is not None:
        replaced = [*unsaved["record"], *dropped]
        legs = pl.concat([legs.filter(~col("record").is_in(replaced)), unsaved])
    return with_categories(legs, categories, [year])


def categories_of(legs: pl.DataFrame) -> pl.DataFrame:
    """The categories that these legs name or might take from their carriers, and their rivals."""

    def among(frame: pl.DataFrame, name: str) -> pl.Expr:
        return key_of(col(name)).is_in(frame.select(key_of(col(name))).to_series().implode())

    register = whole(CATEGORIES)
    legs = pl.concat(
        [legs.select(name).unique() for name in ("category", "carrier")], how="diagonal"
    )
    used = register.filter(among(legs, "category") | among(legs, "carrier"))
    return register.filter(among(used, "category") | among(used, "carrier"))


def _merged_register(register: Stored, given: pl.DataFrame | None) -> pl.DataFrame:
    """An empty cell leaves what is stored. Stored rows get negative numbers, unlike a file's."""
    stored = whole(register).with_columns(-col("record"), _identity(register))
    names = register.sheet.schema.names()
    if given is None:
        return stored.select(names)
    given = given.select(*names, _identity(register))
    filled = given.join(stored, on="identity", how="left", maintain_order="left").select(
        pl.coalesce(name, f"{name}_right") for name in names
    )
    return pl.concat([stored.join(given, on="identity", how="anti").select(names), filled])


def _save_register(register: Stored, rows: pl.DataFrame) -> None:
    ids = dict(whole(register).select(_identity(register), "record").iter_rows())
    for row in rows.with_columns(_identity(register)).iter_rows(named=True):
        known = ids.get(row["identity"])
        instance = register.model.objects.get(pk=known) if known else register.model()
        for name, value in register.values(row).items():
            setattr(instance, name, value)
        instance.save()


def _in_parts(registers: Tables, parts: list[QuerySet], context: Context) -> Iterator[Tables]:
    """The categories alone, then each part of their legs. All of them get the tally of the whole.

    The legs are read once to be tallied and again to be calculated, so one part is held at a time.
    """
    registers = SOURCE.prepare(registers, context)

    def tables(rows: QuerySet, known: Tables) -> Tables:
        return {**registers, **known, LEGS.sheet.name: with_names(LEGS.read(rows))}

    def tally(rows: QuerySet, known: Tables) -> tallies.Tally:
        return method.tally(SOURCE.prepare(tables(rows, known), context), context)

    apart = [tally(rows, {}) for rows in parts]
    whole = tallies.Tally.of_all(apart)
    whole = tallies.Tally.of_all(
        [
            own if own.agrees_with(whole) else tally(rows, {tallies.DISTANCES: whole.distances})
            for rows, own in zip(parts, apart, strict=True)
        ]
    )
    yield {**registers, **whole.tables}
    yield from (tables(rows, whole.tables) for rows in parts)


class FreightStore(Store):
    source = SOURCE
    log = LEGS
    asset = "category"
    routes = {
        PLACES.sheet.name: "place",
        CATEGORIES.sheet.name: "category",
        ENERGY.sheet.name: "freight-energy",
        REFRIGERANTS.sheet.name: "refrigerant-loss",
        ACTIVITY.sheet.name: "freight-activity",
        LEGS.sheet.name: "leg",
    }

    @property
    def logs(self) -> list[Stored]:
        return [*OF_CATEGORIES, LEGS]

    def tables(self, logs: pl.DataFrame) -> Tables:
        years = logs["date"].dt.year().unique().to_list()
        return with_categories(logs, categories_of(logs), years)

    def exported(self, rows: QuerySet) -> pl.DataFrame:
        return with_names(LEGS.read(rows))

    def rows(self, span: Span, year: int) -> QuerySet:
        rows = models.Leg.of_year(year)
        if span == _SHARED:
            return rows.filter(_using(rows, whole(CATEGORIES)))
        rows = rows.filter(pk__range=(span.first, span.last))
        return rows.exclude(_using(rows, whole(CATEGORIES)))

    def spans(self, span: Span, year: int) -> list[Span]:
        """First the categories, with the legs that share them; then legs that stand alone."""
        if span.by == ALL:
            return [_SHARED, *self.spans(Span(RECORD), year)]
        return [span] if span == _SHARED else super().spans(span, year)

    def read(self, span: Span, context: Context) -> Iterator[Tables]:
        if span != _SHARED:
            yield from super().read(span, context)
            return
        if not any(each.model.objects.exists() for each in (CATEGORIES, *OF_CATEGORIES)):
            return
        year, categories = context.year, whole(CATEGORIES)
        rows = self.rows(span, year)
        data = {s.sheet.name: s.read(_of_years(s, [year])) for s in OF_CATEGORIES}
        if len(parts := slices(rows)) > 1:
            registers = {**with_categories(LEGS.of([]), categories, [year]), **data}
            yield from _in_parts(registers, parts, context)
        elif parts or any(table.height for table in data.values()):
            yield {**with_categories(LEGS.read(rows), categories, [year]), **data}

    def marks(self, instance: Any) -> list[Mark]:
        if type(instance) is not models.Leg:
            return []
        alone = Mark(SOURCE.name, RECORD, instance.pk)
        may_share = (instance.category or instance.carrier) and models.Category.objects.exists()
        return [alone, Mark(SOURCE.name, _SHARED.by, 0)] if may_share else [alone]

    def is_touched(self, span: Span, marks: Collection[Mark]) -> bool:
        """A category may take its fuel from another source's records."""
        elsewhere = span == _SHARED and any(mark.source != SOURCE.name for mark in marks)
        if elsewhere and whole(CATEGORIES).select(drawn.DRAWS.any()).item():
            return True
        return super().is_touched(span, marks)

    def merged(self, tables: Mapping[str, pl.DataFrame]) -> Tables:
        registers = {
            r.sheet.name: _merged_register(r, tables.get(r.sheet.name))
            for r in (PLACES, CATEGORIES)
        }
        categories = registers[CATEGORIES.sheet.name]
        dated = [table["date"].dt.year() for table in tables.values() if "date" in table.columns]
        years = pl.concat(dated).unique().to_list() if dated else []
        merged = {**tables, **registers, **_logs_drawn_on(categories, years)}
        for stored in (*OF_CATEGORIES, LEGS):
            rows = _of_years(stored, years)
            rows = rows.filter(_using(rows, categories)) if stored is LEGS else rows
            known = with_names(stored.read(rows)).with_columns(-col("record"))
            given = tables.get(stored.sheet.name, known.clear())
            merged[stored.sheet.name] = pl.concat([known, given.select(known.columns)])
        return merged

    def sites(self, tables: Tables) -> pl.DataFrame:
        """Only legs have a site. The rest is the whole organisation's."""
        own = {sheet.name: tables[sheet.name] for sheet in SOURCE.sheets if sheet.name in tables}
        nowhere = pl.lit(None, pl.String)
        return super().sites(
            {
                name: t if name == LEGS.sheet.name else t.with_columns(site=nowhere)
                for name, t in own.items()
            }
        )

    def save_registers(self, tables: Tables) -> None:
        for register in (PLACES, CATEGORIES):
            if register.sheet.name in tables:
                _save_register(register, tables[register.sheet.name])


STORE = FreightStore()
