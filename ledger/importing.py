"""Imported tables become records: checked by the real methods, then handed to their stores."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import polars as pl
from django.utils import timezone

from accounts.models import Membership, Permission
from intake import problems, staging
from intake.importer import Checked
from intake.messages import N_, Message
from intake.models import ImportBatch
from intake.problems import Rule
from intake.reading import Progress, Table
from intake.sheets import Sheet, key_of, period_text
from ledger import files, holding_store, holdings, runs, services, stores, swapping, undoing
from ledger.history import Held, hold
from ledger.holdings import HOLDINGS
from ledger.models import FIRST_YEAR, FROZEN, LAST_YEAR, ReportingYear
from ledger.sources import Context, Tables
from ledger.stores import PARTITION_RECORDS, STORES, Store

PREVIEW_ROWS = 8
LONGEST_TEXT = 200
_MOST_NAMES = 2000
_NO_TONNES = pl.DataFrame(schema={"record": pl.Int64, "co2e_t": pl.Float64})
_EARLIER = "\0earlier"


def _context(year: int) -> Context:
    return runs.context_of(services.year_or_proposal(year))


def _by_store(tables: Tables) -> Iterator[tuple[Store, dict[str, pl.DataFrame]]]:
    for store in STORES.values():
        if own := {s.name: tables[s.name] for s in store.source.sheets if s.name in tables}:
            yield store, own


def _unstorable(sheet: Sheet, table: pl.DataFrame) -> pl.DataFrame:
    rules = [
        Rule(
            name,
            pl.col(name).str.len_chars() > LONGEST_TEXT,
            N_("This text is longer than {most} characters."),
            {"most": pl.lit(LONGEST_TEXT)},
        )
        for name, dtype in sheet.schema.items()
        if dtype == pl.String
    ]
    if sheet.dated:
        year = pl.col("date").dt.year()
        template = N_("The year {year} is outside {first}–{last}.")
        values = {"year": year, "first": pl.lit(FIRST_YEAR), "last": pl.lit(LAST_YEAR)}
        rules.append(Rule("date", ~year.is_between(FIRST_YEAR, LAST_YEAR), template, values))
        rules.append(Rule("date", year.is_in(ReportingYear.frozen_years()), FROZEN, {"year": year}))
    return problems.find(table, sheet.name, rules)


def _out_of_reach(
    store: Store, tables: Mapping[str, pl.DataFrame], membership: Membership
) -> Iterator[pl.DataFrame]:
    """A member who is limited to sites may not write elsewhere, nor take over what is there."""
    mine = [site.name for site in membership.sites.all()]
    rule = Rule(
        "site",
        ~pl.col("site").is_in(mine).fill_null(False),
        N_("You may enter data only for your own sites: {sites}."),
        {"sites": pl.lit(", ".join(mine))},
    )
    unplaced = {name: t.with_columns(site=pl.lit(None, pl.String)) for name, t in tables.items()}
    as_stored = store.sites(store.merged(unplaced)).drop_nulls("site")
    sites = pl.concat([store.sites(store.merged(tables)), as_stored])
    for (sheet,), records in sites.group_by("sheet"):
        yield problems.find(records, str(sheet), [rule])


def _holding_problems(held: pl.DataFrame, membership: Membership) -> list[pl.DataFrame]:
    not_allowed = Rule(
        "site",
        pl.col("record").is_not_null() & (Permission.EDIT_ALL not in membership.permissions),
        N_("Only a member who works on all sites may change the boundary."),
    )
    return [
        problems.find(held, HOLDINGS.name, [not_allowed]),
        _unstorable(HOLDINGS, held),
        holdings.check(holding_store.merged(held)),
    ]


def _sample(sheet: Sheet, table: pl.DataFrame, tonnes: pl.DataFrame) -> dict[str, Any]:
    filled = [c for c in sheet.columns if table[c.name].null_count() < table.height]
    head = table.head(PREVIEW_ROWS).join(tonnes, on="record", how="left", maintain_order="left")
    if sheet.dated:
        head = head.with_columns(date=period_text())
    head = head.with_columns(pl.col(pl.Date).cast(pl.String))
    return {
        "sheet": sheet.name,
        "count": table.height,
        "columns": [column.name for column in filled],
        "rows": head.select("row", "co2e_t", *(column.name for column in filled)).to_dicts(),
    }


def _parts(store: Store, given: Tables) -> Iterator[Tables]:
    """A long log a bounded number of rows at a time, never splitting an asset."""
    sheet = store.source.log
    log = given.get(sheet.name)
    if log is None or log.height <= PARTITION_RECORDS or not sheet.identity:
        yield given
        return
    count = -(-log.height // PARTITION_RECORDS)
    asset = key_of(pl.col(next(iter(sheet.identity)))).fill_null(pl.col("record").cast(pl.String))
    parts = log.select(asset.hash() % count).to_series()
    for part in range(count):
        yield {**given, sheet.name: log.filter(parts == part)}


def _calculated(
    store: Store, given: Tables, progress: Progress
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The method's problems, and each record's `co2e_t` and `year`."""
    years = files.years_in(store.source, given) or [timezone.localdate().year]
    found, tonnes, done = [], [], 0
    for part in _parts(store, given):
        for year, result in files.calculate(store.source, store.merged(part), years, _context):
            found.append(result.problems)
            tonnes.append(result.lines.select("record", "co2e_t", year=pl.lit(year)))
        done += sum(table.height for table in part.values())
        progress(min(1, done / max(1, sum(table.height for table in given.values()))))
    return problems.combine(found), pl.concat(tonnes).filter(pl.col("record") > 0)


def _own(table: pl.DataFrame) -> pl.DataFrame:
    earlier = table["file"] == _EARLIER
    return table.filter(~earlier) if earlier.any() else table


def _to_add(name: str, tables: Tables, held: Mapping[str, Held]) -> pl.DataFrame:
    return held[name].overlap.to_add(tables[name]) if name in held else tables[name]


def _save(
    tables: Tables,
    held: Mapping[str, Held],
    batch: ImportBatch,
    progress: Progress,
    conclude: Callable[[], None] | None = None,
) -> None:
    tables = {name: t for name in tables if (t := _to_add(name, tables, held)).height}
    replaced = {each.model: each.overlap.replaced for each in held.values()}
    size = sum(len(tables[name]) for name in held if name in tables)
    staged = conclude is not None and size + sum(map(len, replaced.values())) >= staging.LARGE
    with services.registers_unmarked(), staging.writing(progress, staged=staged) as writer:
        tables = {name: stores.with_ids(table, writer.make) for name, table in tables.items()}
        added, years = {}, set()
        for store, given in _by_store(tables):
            linked = store.linked(given, writer.make)
            for log in (log for log in store.logs if log.sheet.name in linked):
                added[log.model] = log.rows(linked[log.sheet.name], batch)
            years |= set(files.years_in(store.source, given))
        leaving = undoing.keep_replaced(batch, replaced)
        with swapping.swapping(writer, added, leaving, years):
            batch.overlapped.set({pk for each in held.values() for pk in each.overlap.origins})
            with undoing.noting_changes(batch, writer.made) as changes:
                if HOLDINGS.name in tables:
                    holding_store.save(tables[HOLDINGS.name])
                for store, given in _by_store(tables):
                    store.save_registers(given)
            if changes:
                services.mark_changed()
            if conclude:
                conclude()


class RecordImporter:
    def sheets(self) -> Sequence[Sheet]:
        return [*(sheet for store in STORES.values() for sheet in store.source.sheets), HOLDINGS]

    def check(
        self,
        tables: Sequence[Table],
        earlier: Sequence[Table],
        membership: Membership,
        choice: str,
        progress: Progress,
    ) -> Checked:
        registers = [replace(table, file=_EARLIER) for table in earlier if not table.sheet.dated]
        gathered = files.gather([*registers, *tables], stores.known_names())
        own = {name: _own(table) for name, table in gathered.tables.items()}
        found, samples, held = [], [], {}
        totals: Counter[int] = Counter()
        for store, given in _by_store(gathered.tables):
            wrong, tonnes = _calculated(store, given, progress)
            found.append(wrong)
            if membership.limited:
                found += _out_of_reach(store, given, membership)
            for log in (log for log in store.logs if log.sheet.name in given):
                held[log.sheet.name] = hold(
                    store, log, own[log.sheet.name], earlier, membership, choice
                )
                found.append(held[log.sheet.name].problems)
            for sheet in (s for s in store.source.sheets if s.name in own and own[s.name].height):
                found.append(_unstorable(sheet, _to_add(sheet.name, own, held)))
                sample = _sample(sheet, own[sheet.name], tonnes)
                samples.append(sample | (held[sheet.name].preview if sheet.name in held else {}))
            totals.update(dict(tonnes.group_by("year").agg(pl.col("co2e_t").sum()).rows()))
        if HOLDINGS.name in own:
            found += _holding_problems(gathered.tables[HOLDINGS.name], membership)
            holding = own[HOLDINGS.name]
            samples += [_sample(HOLDINGS, holding, _NO_TONNES)] if holding.height else []
        located = gathered.located(found).filter(pl.col("file") != _EARLIER)
        preview = {"tables": samples, "totals": sorted(totals.items())}
        return Checked(located, preview, partial(_save, own, held))

    def undo(
        self, batch: ImportBatch, progress: Progress, conclude: Callable[[], None]
    ) -> list[Message]:
        return undoing.undo(batch, progress, conclude)

    def clear(self) -> None:
        with services.registers_unmarked():
            staging.clear()

    def names(self, column: str, membership: Membership) -> list[str]:
        for store in STORES.values():
            for field in store.model._meta.fields:
                if field.name == column and field.is_relation:
                    model: Any = field.related_model
                    named = membership.visible(model)[:_MOST_NAMES]
                    return [getattr(each, "name", None) or str(each) for each in named]
        return []
