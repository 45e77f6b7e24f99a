"""An imported log held against the stored one: what overlaps, and what is hard to believe."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.db.models import Q, QuerySet

from accounts.models import Membership
from intake import bulk, overlap, problems
from intake.overlap import Overlap
from intake.reading import Table
from intake.sheets import Kind, Sheet, key_of, period_label
from ledger import identities, plausibility
from ledger.models import ActivityRecord
from ledger.stores import EXTERNAL_ID, Store, Stored

CHANGES_SHOWN = 50
_MOST_ASSETS_LISTED = 500
_NAMED = pl.Schema({"id": pl.Int64, "name": pl.String})
_ORIGINS = pl.Schema({"record": pl.Int64, "came_from": pl.Int64})

col = pl.col


@dataclass(frozen=True)
class Held:
    model: type[ActivityRecord]
    overlap: Overlap
    problems: pl.DataFrame
    preview: dict[str, Any]


def _of_same_assets(store: Store, log: Stored, given: pl.DataFrame) -> Q:
    """Only these can be a row's partner or its history. Too many to list, and all are read."""
    if log is not store.log or not store.asset_name:
        return Q()
    assets: Any = store.model._meta.get_field(store.asset).related_model
    known = bulk.read_frame(assets.objects.order_by(), ["id", store.asset_name], _NAMED)
    named = given.select(name=key_of(col(store.asset).unique()))["name"]
    ids = known.filter(key_of(col("name")).is_in(named.drop_nulls().implode()))["id"]
    if len(ids) > _MOST_ASSETS_LISTED:
        return Q()
    same = Q(**{f"{store.asset}__in": ids.to_list()})
    return same | Q(**{store.asset: None}) if named.has_nulls() else same


def _stored(
    store: Store, log: Stored, given: pl.DataFrame, membership: Membership, wanted: Q
) -> pl.DataFrame:
    """The wanted records of the table's years and of the one before, which is their history."""
    years = given["date"].dt.year().unique().sort()
    rows: QuerySet = membership.visible(log.model).filter(wanted)
    if len(years):
        rows = rows.filter(
            date__range=(datetime.date(years[0] - 1, 1, 1), datetime.date(years[-1], 12, 31))
        )
    if not len(years) or not rows.exists():
        return log.sheet.frame().with_columns(came_from=pl.lit(None, pl.Int64))
    records = store.shown(log, rows)
    origins = bulk.read_frame(rows.order_by(), ["id", "batch_id"], _ORIGINS)
    return records.select(log.sheet.schema.names()).join(
        origins, on="record", maintain_order="left"
    )


def _with_earlier(known: pl.DataFrame, earlier: Sequence[Table], sheet: Sheet) -> pl.DataFrame:
    """In a preview, the upload's earlier files are not stored yet. They get negative numbers."""
    for number, table in enumerate((each for each in earlier if each.sheet is sheet), 1):
        given = table.records.select(sheet.schema.names()).with_columns(
            record=-(col("record") + number * 2**32), came_from=pl.lit(-number, pl.Int64)
        )
        met = overlap.compare(given, known, sheet)
        known = pl.concat(
            [known.filter(~col("record").is_in(met.replaced.implode())), met.to_add(given)]
        )
    return known


def _plain(value: Any) -> Any:
    return str(value) if isinstance(value, datetime.date) else value


def _change(sheet: Sheet, before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    naming = [name for name in sheet.identity or sheet.schema if sheet.schema[name] == pl.String]
    texts = {column.name for column in sheet.columns if column.kind is Kind.TEXT}
    what = [
        period_label(before["date"], before["period"]),
        *(before[n] for n in naming if n in texts),
    ]
    figures = {
        column.name
        for column in sheet.columns
        if column.summed or (not sheet.identity and column.kind is Kind.NUMBER)
    }
    values = {
        column.name: [_plain(before[column.name]), _plain(after.get(column.name))]
        for column in sheet.columns
        if column.kind is not Kind.DATE
        and column.name not in sheet.identity
        and (after.get(column.name) is not None or column.name in figures)
        and before[column.name] != after.get(column.name)
    }
    return {"row": after.get("row"), "what": " · ".join(filter(None, what)), "values": values}


def _changes(met: Overlap, given: pl.DataFrame, known: pl.DataFrame, sheet: Sheet) -> Iterator[Any]:
    pairs = pl.concat([met.changed, met.beside]).head(CHANGES_SHOWN)
    absent = met.absent.head(CHANGES_SHOWN)

    def by_record(frame: pl.DataFrame, records: pl.Series) -> dict[int, dict[str, Any]]:
        chosen = (
            frame.filter(col("record").is_in(records.implode())) if len(records) else frame.clear()
        )
        return {row["record"]: row for row in chosen.iter_rows(named=True)}

    after, before = (
        by_record(given, pairs["record"]),
        by_record(known, pl.concat([pairs["known"], absent])),
    )
    yield from (_change(sheet, before[old], after[new]) for new, old, _ in pairs.rows())
    yield from (_change(sheet, before[old], {}) for old in absent)


def hold(
    store: Store,
    log: Stored,
    given: pl.DataFrame,
    earlier: Sequence[Table],
    membership: Membership,
    choice: str,
) -> Held:
    assert issubclass(log.model, ActivityRecord)
    sheet = log.sheet
    follows = any(table.sheet is sheet for table in earlier)
    wanted = Q() if follows else _of_same_assets(store, log, given)
    known = _with_earlier(_stored(store, log, given, membership, wanted), earlier, sheet)
    if EXTERNAL_ID in given.columns:
        met, noted, known = identities.compare(store, log, given, known, membership)
    else:
        met = overlap.compare(given, known, sheet, choice)
        if wanted and met.origins:
            # The files that it overlaps may have records of other assets, which it lacks.
            wanted |= Q(
                batch__in=met.origins, date__range=(given["date"].min(), given["date"].max())
            )
            known = _stored(store, log, given, membership, wanted)
            met = overlap.compare(given, known, sheet, choice)
        noted = overlap.warnings(met, sheet)
    replaced = col("record").is_in(met.replaced.implode())
    found = [noted]
    if log is store.log:
        new, staying = met.to_add(given), known.filter(~replaced)
        found += [
            overlap.month_and_days(new, staying, sheet),
            plausibility.warnings(store.source, new, staying),
        ]
    counts = {
        "new": given.height - met.same.height - met.changed.height,
        "changed": met.changed.height,
        "same": met.same.height,
        "beside": met.beside.height,
        "absent": len(met.absent),
        "removed": met.choice == overlap.SUPERSEDE,
        "estimates": len(met.estimates),
    }
    preview = {"counts": counts, "changes": list(_changes(met, given, known, sheet))}
    return Held(log.model, met, problems.combine(found), preview)
