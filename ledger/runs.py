"""Calculating a year into an immutable run, and making it current."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import polars as pl
from django.db import transaction
from django.dispatch import Signal

from accounts.models import Site
from factors import services as factors
from intake import bulk, problems
from ledger import boundary, holding_store, options, summary, uncertainty
from ledger.models import ReportingYear, Run, Summary
from ledger.sources import Context, Tables
from ledger.storage import Shelf, manifest_hash
from ledger.stores import STORES, Store, all_families, all_options

MANIFEST_FORMAT = 1
published = Signal()
"""Sent with `year` once a new run is its current one."""
_ASSUMED = pl.Schema(
    {"source": pl.String, "code": pl.String, "records": pl.Int64, "co2e_t": pl.Float64}
)
_COUNTED = pl.Schema({"site": pl.String, "problems": pl.Int64, "warnings": pl.Int64})


def shelf_of(year: ReportingYear) -> Shelf:
    return Shelf(f"runs/{year.organisation_id}/{year.year}")


def context_of(year: ReportingYear) -> Context:
    """The year's settings, and the tables of its pinned editions."""
    tables = factors.factors_for(factors.pinned(year.editions), all_families())
    tables[boundary.HOLDINGS] = holding_store.stored()
    return Context(year.year, options.resolve(all_options(), year.options), tables)


@dataclass
class _Draft:
    shelf: Shelf
    context: Context
    parts: list[dict[str, Any]] = field(default_factory=list)
    summaries: list[pl.DataFrame] = field(default_factory=list)
    errors: list[pl.DataFrame] = field(default_factory=list)
    assumed: pl.DataFrame = field(default_factory=_ASSUMED.to_frame)
    counted: pl.DataFrame = field(default_factory=_COUNTED.to_frame)

    def add(self, store: Store, tables: Tables) -> None:
        source = store.source
        tables = source.prepare(tables, self.context)
        result = source.calculate(tables, self.context)
        sites = store.sites(tables).unique(["sheet", "record"], keep="first")
        found = result.problems.join(
            sites, on=["sheet", "record"], how="left", maintain_order="left"
        )
        self.parts.append(
            {
                "source": source.name,
                "inputs": {name: self.shelf.put(table) for name, table in tables.items()},
                "lines": self.shelf.put(result.lines),
                "problems": self.shelf.put(found),
            }
        )
        self.summaries.append(summary.of_lines(source.name, result.lines))
        if uncertainty.is_given(self.context.factors):
            self.errors.append(uncertainty.errors(source.name, result.lines, self.context.factors))
        self.assumed = pl.concat([self.assumed, _assumed(source.name, result.lines)])
        counts = found.group_by("site").agg(
            problems=problems.STOPS.sum(), warnings=(~problems.STOPS).sum()
        )
        self.counted = pl.concat([self.counted, counts.cast(_COUNTED)])


def _assumed(source: str, lines: pl.DataFrame) -> pl.DataFrame:
    return (
        lines.group_by("assumptions")
        .agg(pl.col("co2e_t").sum(), records=pl.len())
        .with_columns(source=pl.lit(source), code=pl.col("assumptions").str.extract_all(r"\S+"))
        .explode("code")
        .drop_nulls("code")
        .select(_ASSUMED.names())
        .cast(_ASSUMED)
    )


def _calculating(draft: _Draft) -> Iterator[tuple[Store, Tables]]:
    """Add every partition to the draft. One is calculated while the database reads the next."""
    with ThreadPoolExecutor(1) as calculator:
        calculated = calculator.submit(lambda: None)
        for store in STORES.values():
            for tables in store.partitions(draft.context):
                calculated.result()
                calculated = calculator.submit(draft.add, store, tables)
                yield store, tables
        calculated.result()


def files_of(run: Run) -> Iterator[str]:
    yield from run.manifest["factors"].values()
    for part in run.manifest["parts"]:
        yield from (*part["inputs"].values(), part["lines"], part["problems"])


def _manifest(year: ReportingYear, draft: _Draft) -> dict[str, Any]:
    used = [STORES[name].source for name in dict.fromkeys(part["source"] for part in draft.parts)]
    families = {family for source in used for family in source.families} | {uncertainty.FAMILY}
    return {
        "format": MANIFEST_FORMAT,
        "organisation": year.organisation.slug,
        "year": year.year,
        "options": dict(draft.context.options),
        "methods": {source.name: source.version for source in used},
        "editions": {
            edition.family: {"slug": edition.slug, "sha256": edition.sha256}
            for edition in factors.pinned(year.editions)
            if edition.family in families
        },
        "factors": {name: draft.shelf.put(table) for name, table in draft.context.factors.items()},
        "parts": draft.parts,
    }


@transaction.atomic
def _publish(year: ReportingYear, run: Run, sums: pl.DataFrame) -> None:
    if ReportingYear.objects.select_for_update(no_key=True).get(pk=year.pk).frozen:
        return  # It was submitted meanwhile, with the run that it had.
    run.save()
    bulk.insert_frame(
        Summary,
        sums.with_columns(run_id=pl.lit(run.pk), organisation_id=pl.lit(run.organisation_id)),
    )
    ReportingYear.objects.filter(pk=year.pk).update(current_run=run)
    Run.objects.filter(year=year, version=None).exclude(pk=run.pk).delete()


def recalculate(year: ReportingYear, report: Callable[[float], None] = lambda done: None) -> Run:
    """`year` was read before its records are, so a change made meanwhile leaves the run stale."""
    draft = _Draft(shelf_of(year), context_of(year))
    sites = {str(site.pk): site.name for site in Site.objects.all()}
    total = sum(store.model.of_year(year.year).count() for store in STORES.values())
    done = 0
    for store, tables in _calculating(draft):
        done += tables[store.log.sheet.name].height
        report(0.9 * done / max(total, done, 1))
    manifest = _manifest(year, draft)
    run = Run(
        year=year,
        revision=year.revision,
        manifest=manifest,
        sha256=manifest_hash(manifest),
        sites=sites,
        assumptions=draft.assumed.group_by("source", "code")
        .sum()
        .sort("source", "code")
        .to_dicts(),
        uncertainty=uncertainty.assessed(draft.errors) if draft.errors else {},
        problem_counts=draft.counted.group_by("site").sum().to_dicts(),
    )
    _publish(year, run, summary.merged(draft.summaries))
    draft.shelf.keep_only(
        {name for kept in Run.objects.filter(year=year) for name in files_of(kept)}
    )
    published.send(Run, year=year)
    return run
