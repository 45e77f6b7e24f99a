"""Imported tables become records: checked by the real methods, then handed to their stores."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl
from django.utils import timezone

from accounts.models import Membership, Permission
from intake import problems
from intake.importer import Checked
from intake.messages import N_
from intake.models import ImportBatch
from intake.problems import Rule
from intake.reading import Table
from intake.sheets import Sheet, period_text
from ledger import files, holding_store, holdings, runs, services, stores
from ledger.holdings import HOLDINGS
from ledger.models import FIRST_YEAR, FROZEN, LAST_YEAR, ReportingYear
from ledger.sources import Context, Tables
from ledger.stores import STORES, Store

PREVIEW_ROWS = 8
LONGEST_TEXT = 200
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


class RecordImporter:
    def sheets(self) -> Sequence[Sheet]:
        return [*(sheet for store in STORES.values() for sheet in store.source.sheets), HOLDINGS]

    def check(
        self, tables: Sequence[Table], earlier: Sequence[Table], membership: Membership
    ) -> Checked:
        registers = [replace(table, file=_EARLIER) for table in earlier if not table.sheet.dated]
        gathered = files.gather([*registers, *tables], stores.known_names())
        found, samples = [], []
        totals: dict[int, float] = {}
        for store, given in _by_store(gathered.tables):
            years = files.years_in(store.source, given)
            tonnes = [_NO_TONNES]
            calculated = years or [timezone.localdate().year]
            for year, result in files.calculate(
                store.source, store.merged(given), calculated, _context
            ):
                found.append(result.problems)
                tonnes.append(result.lines.select("record", "co2e_t"))
                if years:
                    totals[year] = totals.get(year, 0.0) + float(tonnes[-1]["co2e_t"].sum())
            if membership.limited:
                found += _out_of_reach(store, given, membership)
            for sheet in (sheet for sheet in store.source.sheets if sheet.name in given):
                own = given[sheet.name].filter(pl.col("file") != _EARLIER)
                found.append(_unstorable(sheet, own))
                samples += [_sample(sheet, own, pl.concat(tonnes))] if own.height else []
        if (held := gathered.tables.get(HOLDINGS.name)) is not None:
            found += _holding_problems(held, membership)
            own = held.filter(pl.col("file") != _EARLIER)
            samples += [_sample(HOLDINGS, own, _NO_TONNES)] if own.height else []
        located = gathered.located(found).filter(pl.col("file") != _EARLIER)
        return Checked(located, {"tables": samples, "totals": sorted(totals.items())})

    def save(self, tables: Sequence[Table], batch: ImportBatch) -> None:
        gathered = files.gather(tables, stores.known_names())
        if HOLDINGS.name in gathered.tables:
            holding_store.save(stores.with_ids(gathered.tables[HOLDINGS.name]))
        for store, given in _by_store(gathered.tables):
            store.save({name: stores.with_ids(table) for name, table in given.items()}, batch)
            services.mark_changed(files.years_in(store.source, given))
