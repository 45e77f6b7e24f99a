"""A source's records in the database, and the registry of the sources that are installed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, ClassVar

import polars as pl
from django.db.models import Count, Max, Min, QuerySet

from accounts.models import Department, Site, TenantModel, current_organisation
from factors.columns import learn
from intake import bulk
from intake.models import ImportBatch
from intake.sheets import Sheet
from ledger import uncertainty
from ledger.models import ActivityRecord
from ledger.options import Option
from ledger.sources import Context, Source, Tables
from ledger.spans import ASSET, COUNTS, RECORD, Mark, Span

PARTITION_RECORDS = 64_000
EXTERNAL_ID = "external_id"
UNSAVED = 2**62
"""The record number of an instance that is only being previewed."""
Make = Callable[[Iterable[TenantModel]], None]
"""Saves new things that an import's records link to."""


@dataclass(frozen=True)
class Stored:
    """A sheet's columns as a model's fields of the same names. In its frames, links are ids."""

    sheet: Sheet
    model: type[TenantModel]
    renamed: Mapping[str, str] = field(default_factory=dict)
    """The field of each column whose name differs."""

    @property
    def fields(self) -> dict[str, str]:
        known = {f.name: f.attname for f in self.model._meta.fields} | dict(self.renamed)
        return {"record": "id"} | {name: known[name] for name in self.sheet.schema if name in known}

    @property
    def schema(self) -> pl.Schema:
        return pl.Schema(
            (name, pl.Int64() if attribute.endswith("_id") else self.sheet.schema[name])
            for name, attribute in self.fields.items()
        )

    def read(self, rows: QuerySet) -> pl.DataFrame:
        frame = bulk.read_frame(rows.order_by(), list(self.fields.values()), self.schema)
        return frame.rechunk() if frame["record"].is_sorted() else frame.sort("record")

    def of(self, instances: Iterable[Any]) -> pl.DataFrame:
        def cell(value: Any) -> Any:
            return float(value) if isinstance(value, Decimal) else None if value == "" else value

        attributes = list(self.fields.values())[1:]
        rows = [
            [instance.pk or UNSAVED + position, *(cell(getattr(instance, a)) for a in attributes)]
            for position, instance in enumerate(instances)
        ]
        return pl.DataFrame(rows, schema=self.schema, orient="row")

    def rows(self, records: pl.DataFrame, batch: ImportBatch) -> pl.DataFrame:
        """The records as `bulk.insert_frame` takes them."""
        columns = [pl.col(name).alias(to) for name, to in self.fields.items() if to != "id"]
        return records.select(
            *columns,
            *(name for name in ("worksheet", "row", EXTERNAL_ID) if name in records.columns),
            organisation_id=pl.lit(current_organisation().pk),
            batch_id=pl.lit(batch.pk),
        )

    def values(self, row: Mapping[str, Any]) -> dict[str, Any]:
        """A frame's row as the model's attributes, leaving out its empty cells."""
        return {
            attribute: Decimal(f"{value:.15g}") if isinstance(value := row[name], float) else value
            for name, attribute in self.fields.items()
            if attribute != "id" and row.get(name) is not None
        }


def looked_up(
    column: str, values: Mapping[Any, Any], dtype: type[pl.DataType] = pl.String
) -> pl.Expr:
    if not values:
        return pl.lit(None, dtype).alias(column)
    return pl.col(column).replace_strict(dict(values), default=None, return_dtype=dtype)


_NAMED: dict[str, type[Site] | type[Department]] = {"site": Site, "department": Department}


def known_names() -> dict[str, list[str]]:
    return {column: [row.name for row in model.objects.all()] for column, model in _NAMED.items()}


def with_names(frame: pl.DataFrame) -> pl.DataFrame:
    """Sites and departments by name, where the frame has their ids."""
    return frame.with_columns(
        looked_up(column, dict(model.objects.values_list("pk", "name")))
        for column, model in _NAMED.items()
        if column in frame.columns
    )


def with_ids(frame: pl.DataFrame, make: Make) -> pl.DataFrame:
    """Sites and departments by id, where the frame names them. New ones are made."""
    for column, model in _NAMED.items():
        if column in frame.columns:
            ids = dict(model.objects.values_list("name", "pk"))
            names = frame[column].drop_nulls().unique(maintain_order=True)
            make(new := [model(name=name) for name in names if name not in ids])
            ids |= {each.name: each.pk for each in new}
            frame = frame.with_columns(looked_up(column, ids, pl.Int64))
    return frame


class Store(ABC):
    """Connects a source to its models. It is the only thing that a source's app registers."""

    source: ClassVar[Source]
    log: ClassVar[Stored]
    asset: ClassVar[str]
    """The log's field within which records bear on one another. Partitions never split it."""
    asset_name: ClassVar[str] = ""
    """If the asset is a link, its field that a file's column of the same name as `asset` holds."""
    routes: ClassVar[Mapping[str, str]]
    """For each sheet, the name of the `Resource` that edits its records."""

    @abstractmethod
    def tables(self, logs: pl.DataFrame) -> Tables:
        """The method's input for these rows of the log, with the registers that they need."""

    def linked(self, tables: Tables, make: Make) -> Tables:
        """One file's checked logs as they are stored, once `make` has saved what they link to.

        Sites and departments are ids already. Nothing that exists may be changed here.
        """
        return tables

    def save_registers(self, tables: Tables) -> None:  # noqa: B027 (a source may have none)
        """Store the rest of the same tables."""

    def merged(self, tables: Mapping[str, pl.DataFrame]) -> Tables:
        """Imported tables, completed by the stored registers, as they would be once saved."""
        return tables

    def sites(self, tables: Tables) -> pl.DataFrame:
        """The `site` that each `record` of each `sheet` bears on."""
        placed = [
            table.select("record", "site", sheet=pl.lit(name))
            for name, table in tables.items()
            if "site" in table.columns
        ]
        return pl.concat(placed)

    def exported(self, rows: QuerySet) -> pl.DataFrame:
        """Rows of the log as a table that would import as the same records."""
        return self.tables(self.log.read(rows))[self.log.sheet.name]

    def shown(self, log: Stored, rows: QuerySet) -> pl.DataFrame:
        """`exported`, for any of `logs`."""
        return self.exported(rows) if log is self.log else with_names(log.read(rows))

    @property
    def logs(self) -> Sequence[Stored]:
        """Every dated sheet's storage, for holding a file against what is there."""
        return [self.log]

    @property
    def model(self) -> type[ActivityRecord]:
        assert issubclass(self.log.model, ActivityRecord)
        return self.log.model

    @property
    def _assets(self) -> Any:
        return self.model._meta.get_field(self.asset).related_model

    def rows(self, span: Span, year: int) -> QuerySet:
        rows, numbers = self.model.of_year(year), (span.first, span.last)
        if span.by == RECORD:
            return rows.filter(**{self.asset: None}, pk__range=numbers)
        if span.by == ASSET:
            # The outer spans are open-ended, and would have other organisations' rows scanned.
            own = self._assets.objects.filter(pk__range=numbers).aggregate(Min("pk"), Max("pk"))
            return rows.filter(**{f"{self.asset}__pk__range": [end or 0 for end in own.values()]})
        return rows

    def spans(self, span: Span, year: int) -> list[Span]:
        """The span, divided until each holds a bounded number of records."""
        rows = self.rows(span, year)
        if not rows[PARTITION_RECORDS:].exists():
            return [span]
        if span.by == RECORD:
            return span.cut(_ids(rows).select(number="id", count=1), PARTITION_RECORDS)
        counted = list(rows.values_list(self.asset).annotate(count=Count("*")))
        counts = pl.DataFrame(counted, COUNTS, orient="row").drop_nulls()
        if span.by == ASSET:
            return span.cut(counts, PARTITION_RECORDS)
        return [*self.spans(Span(RECORD), year), *Span(ASSET).cut(counts, PARTITION_RECORDS)]

    def read(self, span: Span, context: Context) -> Iterator[Tables]:
        if (logs := self.log.read(self.rows(span, context.year))).height:
            yield self.tables(logs)

    def partitions(self, context: Context) -> Iterator[Tables]:
        """The year's records, a bounded number at a time."""
        for span in self.spans(Span(), context.year):
            yield from self.read(span, context)

    def marks(self, instance: Any) -> list[Mark]:
        """Where a record of the log, or an asset, lies. Anything else has no marks."""
        if type(instance) is self._assets:
            return [Mark(self.source.name, ASSET, instance.pk)]
        if type(instance) is not self.model:
            return []
        asset = getattr(instance, f"{self.asset}_id")
        return [Mark(self.source.name, *((ASSET, asset) if asset else (RECORD, instance.pk)))]

    def is_touched(self, span: Span, marks: Collection[Mark]) -> bool:
        return span.holds(mark for mark in marks if mark.source == self.source.name)


def _ids(rows: QuerySet) -> pl.DataFrame:
    return bulk.read_frame(rows.order_by(), ["id"], pl.Schema({"id": pl.Int64})).sort("id")


def slices(rows: QuerySet) -> list[QuerySet]:
    """The rows in order, a bounded number at a time. A range of ids spares a scan of the year."""
    spans = (part["id"] for part in _ids(rows).iter_slices(PARTITION_RECORDS))
    return [rows.filter(pk__range=(span[0], span[-1])) for span in spans]


STORES: dict[str, Store] = {}


def register(store: Store) -> None:
    STORES[store.source.name] = store
    learn(store.source.families, store.source.sheets)


def all_options() -> list[Option]:
    return list({o.name: o for store in STORES.values() for o in store.source.options}.values())


def all_families() -> list[str]:
    of_sources = (family for store in STORES.values() for family in store.source.families)
    return [*dict.fromkeys(of_sources), uncertainty.FAMILY]
