"""The current organisation's records as tables that import again."""

from collections.abc import Collection, Iterable, Iterator

import polars as pl
from django.db.models import QuerySet

from fleet import store as fleet
from intake import workbooks
from ledger import holding_store
from ledger.stores import STORES, Store, Stored, slices, with_names
from logistics import store as freight
from regional import runs as study_runs
from regional.models import StudyTable
from regional.sheets import SHEETS

REGISTERS = (holding_store.REGISTER, fleet.REGISTER, freight.PLACES, freight.CATEGORIES)


def _register(register: Stored, rows: QuerySet) -> Iterator[pl.DataFrame]:
    yield workbooks.as_written(register.sheet, with_names(register.read(rows)))


def _log(store: Store, log: Stored, rows: QuerySet) -> Iterator[pl.DataFrame]:
    for part in slices(rows):
        yield workbooks.as_written(log.sheet, store.shown(log, part))


def _study_table(table: StudyTable) -> Iterator[pl.DataFrame]:
    rows = study_runs.stored_table(table.study, table.name, table.sha256)
    yield workbooks.as_written(SHEETS[table.name], rows)


def exported(lost: Collection[str]) -> Iterator[tuple[str, Iterable[pl.DataFrame]]]:
    """Each table's name, and its parts, which are read only when they are asked for."""
    for register in REGISTERS:
        if (rows := register.model.objects.all()).exists():
            yield register.sheet.name, _register(register, rows)
    for store in STORES.values():
        for log in store.logs:
            records: QuerySet = log.model.objects.all()
            for day in records.dates("date", "year"):
                rows = records.filter(date__year=day.year)
                yield f"{log.sheet.name}-{day.year}", _log(store, log, rows)
    for table in StudyTable.objects.filter(rows__gt=0).select_related("study"):
        if table.study.table_shelf.path(table.sha256) not in lost:
            yield f"study-{table.study_id}/{table.name}", _study_table(table)
