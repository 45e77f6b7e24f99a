"""Calculating one partition of a year into files."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from intake import problems
from ledger import summary, uncertainty
from ledger.sources import Context, Tables
from ledger.spans import Span
from ledger.storage import Shelf
from ledger.stores import Store

Outcome = Mapping[str, Any]
"""`parts` as a manifest lists them, the file of their `sums`, and the number of `records`."""

_ASSUMED = pl.Schema(
    {"source": pl.String, "code": pl.String, "records": pl.Int64, "co2e_t": pl.Float64}
)
_COUNTED = pl.Schema({"site": pl.String, "problems": pl.Int64, "warnings": pl.Int64})
_SUMS = {
    "summary": summary.SCHEMA,
    "errors": uncertainty.SCHEMA,
    "assumed": _ASSUMED,
    "counted": _COUNTED,
}


def _assumed(source: str, lines: pl.DataFrame) -> pl.DataFrame:
    return (
        lines.group_by("assumptions")
        .agg(pl.col("co2e_t").sum(), records=pl.len())
        .with_columns(source=pl.lit(source), code=pl.col("assumptions").str.extract_all(r"\S+"))
        .explode("code")
        .drop_nulls("code")
    )


def _placed(store: Store, tables: Tables, found: pl.DataFrame) -> pl.DataFrame:
    if found.is_empty():
        return found.with_columns(site=pl.lit(None, pl.String))
    sites = store.sites(tables).unique(["sheet", "record"], keep="first")
    return found.join(sites, on=["sheet", "record"], how="left", maintain_order="left")


def _part(
    store: Store, tables: Tables, context: Context, shelf: Shelf
) -> tuple[dict[str, Any], Tables]:
    source = store.source
    tables = source.prepare(tables, context)
    result = source.calculate(tables, context)
    found = _placed(store, tables, result.problems)
    part = {
        "source": source.name,
        "inputs": {name: shelf.put(table) for name, table in tables.items()},
        "lines": shelf.put(result.lines),
        "problems": shelf.put(found),
    }
    sums = {
        "summary": summary.of_lines(source.name, result.lines),
        "assumed": _assumed(source.name, result.lines),
        "counted": found.group_by("site").agg(
            problems=problems.STOPS.sum(), warnings=(~problems.STOPS).sum()
        ),
    }
    if uncertainty.is_given(context.factors):
        sums["errors"] = uncertainty.errors(source.name, result.lines, context.factors)
    return part, sums


def _packed(sums: list[Tables]) -> pl.DataFrame:
    """The small tables of some parts as the cells of one row, so that they share a file."""

    def cell(name: str, schema: pl.Schema) -> pl.Series:
        tables = (each[name].select(schema.names()).cast(schema) for each in sums if name in each)
        return pl.concat([schema.to_frame(), *tables]).to_struct(name).implode()

    return pl.DataFrame([cell(name, schema) for name, schema in _SUMS.items()])


def calculate(store: Store, span: Span, context: Context, shelf: Shelf) -> Outcome:
    parts, sums, records = [], [], 0
    for tables in store.read(span, context):
        part, its_sums = _part(store, tables, context, shelf)
        parts.append(part)
        sums.append(its_sums)
        records += tables[store.log.sheet.name].height
    return {"parts": parts, "sums": shelf.put(_packed(sums)) if parts else None, "records": records}


def sums_of(outcomes: Iterable[Outcome], shelf: Shelf) -> Tables:
    """Each of the small tables, with the rows of all these partitions."""
    files = (shelf.get(outcome["sums"]) for outcome in outcomes if outcome["sums"])
    cells = pl.concat([_packed([]).lazy(), *files]).collect()
    return {
        name: cells.select(name).filter(pl.col(name).list.len() > 0).explode(name).unnest(name)
        for name in _SUMS
    }
