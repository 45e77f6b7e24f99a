"""Unsaved records through the real method, for forms and grids."""

from collections.abc import Sequence

import polars as pl

from ledger import runs, services
from ledger.lookups import of_assets
from ledger.models import ActivityRecord
from ledger.sources import Result
from ledger.stores import Store


def calculate(store: Store, year: int, logs: pl.DataFrame) -> Result:
    context = runs.context_of(services.year_or_proposal(year))
    return store.source.run(store.tables(logs), context)


def calculate_with(
    store: Store, year: int, records: Sequence[ActivityRecord]
) -> tuple[list[int], Result]:
    """The records' numbers, and their result beside their assets' other records of the year."""
    attribute = store.model._meta.get_field(store.asset).attname  # type: ignore[union-attr]
    assets = {getattr(record, attribute) for record in records} - {None}
    others = of_assets(store.model.of_year(year), store.asset, assets)
    given = store.log.of(records)
    stored = store.log.read(others).filter(~pl.col("record").is_in(given["record"].implode()))
    return given["record"].to_list(), calculate(store, year, pl.concat([stored, given]))
