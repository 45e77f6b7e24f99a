"""Reading the files, and running each source's method on them."""

import datetime
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from config.sources import SOURCES
from factors import editions
from intake import overlap, problems
from intake.messages import Refusal
from intake.reading import Mapping as SavedMapping
from intake.reading import Table, read_file
from intake.sheets import period_text
from ledger import files, holdings, options, statement, summary
from ledger.holdings import HOLDINGS
from ledger.sources import Context, Result, Source, Tables

_LINE = (
    *("file", "worksheet", "row", "source", "date", "site", "department", "asset", "fuel", "scope"),
    *("category", *summary.GASES, "data_quality", "basis", "method", "counted"),
    *("market_co2e_t", "biogenic_co2_t", "hfc_t", "non_kyoto_co2e_t", "gross_energy_tj"),
    *("entity", "boundary_share"),
    *("distance_based_co2e_t", "fuel_based_co2e_t", "factor_rows", "assumptions"),
)


@dataclass(frozen=True)
class Outcome:
    summary: pl.DataFrame
    lines: pl.DataFrame
    problems: list[dict[str, Any]]
    warnings: list[dict[str, Any]]
    other_years: int
    """How many records `--year` left out."""
    statements: dict[int, dict[str, Any]]
    """Under K-ETS, each year's statement."""


def _read(
    paths: list[Path], year: int | None, mappings: Sequence[SavedMapping]
) -> tuple[list[Table], list[dict[str, Any]]]:
    sheets = [*(sheet for source in SOURCES for sheet in source.sheets), HOLDINGS]
    names = [path.name for path in paths]
    tables, refused = [], []
    for path in paths:
        name = unicodedata.normalize("NFC", path.name if names.count(path.name) == 1 else str(path))
        try:
            tables += read_file(path, sheets, name=name, year=year, mappings=mappings)
        except Refusal as refusal:
            refused.append({"file": name, "row": None, "column": None, "message": str(refusal)})
    return tables, refused


def _context(source: Source, settings: Mapping[str, str], held: pl.DataFrame, year: int) -> Context:
    shipped = editions.defaults(editions.shipped(), year).values()
    families = {family for each in (source, *source.reads) for family in each.families}
    return Context(year, settings, editions.tables_of(shipped, families) | {HOLDINGS.name: held})


def _printable(source: Source, lines: pl.DataFrame, origins: pl.DataFrame) -> pl.DataFrame:
    def listed(column: str) -> pl.Expr:
        return pl.col(column).str.extract_all(r"\S+")

    sentences = pl.element().replace_strict(dict(source.assumptions), return_dtype=pl.String)
    return (
        lines.join(origins, on="record")
        .with_columns(
            source=pl.lit(source.name),
            date=period_text(),
            factor_rows=listed("factor_rows"),
            assumptions=listed("assumptions").list.eval(sentences),
        )
        .select("record", *_LINE, *source.public_columns)
    )


def _described(found: pl.DataFrame) -> list[dict[str, Any]]:
    return [
        {name: row[name] for name in ("file", "worksheet", "row", "column")}
        | {"message": problems.message_of(row).text()}
        for row in found.sort("file", "worksheet", "row", maintain_order=True).iter_rows(named=True)
    ]


def _statement(
    tables: Tables, held: pl.DataFrame, year: int, chosen: Mapping[str, str]
) -> dict[str, Any]:
    def results(source: Source, settings: Mapping[str, str]) -> list[Result]:
        context_of = partial(_context, source, usual | dict(settings), held)
        return [result for _, result in files.calculate(source, tables, [year], context_of)]

    usual = resolved({})
    sources = [source for source in SOURCES if year in files.years_in(source, tables)]
    return statement.of(sources, results, chosen)


def resolved(chosen: Mapping[str, str]) -> dict[str, str]:
    return options.resolve((option for source in SOURCES for option in source.options), chosen)


def calculate(
    paths: list[Path],
    year: int | None,
    chosen: Mapping[str, str],
    mappings: Sequence[SavedMapping] = (),
    choice: str = overlap.CORRECT,
) -> Outcome:
    settings, all_years = resolved(chosen), set()
    counted: dict[str, pl.DataFrame] = {}
    read, refused = _read(paths, year, mappings)
    gathered = files.gather(read)
    held = gathered.tables.get(HOLDINGS.name, HOLDINGS.frame())
    sums, lines, found, other_years = [], [], [holdings.check(held)], 0
    held = problems.without_stopped(held, found[0])
    for source in SOURCES:
        if not any(sheet.name in gathered.tables for sheet in source.sheets):
            continue
        years = (
            [year]
            if year
            else files.years_in(source, gathered.tables) or [datetime.date.today().year]
        )
        tables, doubts = files.counted_once(source, gathered.tables, choice)
        found.append(doubts)
        counted |= {
            sheet.name: tables[sheet.name] for sheet in source.sheets if sheet.name in tables
        }
        all_years.update(years)
        for _, result in files.calculate(
            source, tables, years, partial(_context, source, settings, held)
        ):
            sums.append(summary.of_lines(source.name, result.lines))
            lines.append(_printable(source, result.lines, gathered.origins))
            found.append(result.problems)
        if (log := gathered.tables.get(source.log.name)) is not None:
            other_years += log.filter(~source.log.bears_on(*years)).height
    located = gathered.located(found)
    return Outcome(
        summary.merged(sums),
        pl.concat(lines, how="diagonal").sort("record", maintain_order=True).drop("record")
        if lines
        else pl.DataFrame(),
        refused + _described(located.filter(problems.STOPS)),
        _described(located.filter(~problems.STOPS)),
        other_years,
        {each: _statement(counted, held, each, chosen) for each in sorted(all_years)}
        if settings["regime"] == "k_ets"
        else {},
    )
