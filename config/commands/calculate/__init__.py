"""`jangbu calculate`: files in, figures out, with no server and no database."""

import argparse
import datetime
import filecmp
import json
import sys
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from accounts import exact_csv
from config.sources import SOURCES
from factors import editions
from intake import overlap, problems
from intake.figures import fixed
from intake.messages import Refusal
from intake.reading import Mapping as SavedMapping
from intake.reading import Table, load_mappings, read_file
from intake.sheets import period_text
from ledger import files, holdings, options, statement, summary
from ledger.holdings import HOLDINGS
from ledger.sources import Context, Result, Source, Tables

WRONG_CALL = 2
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

    usual = _resolved({})
    sources = [source for source in SOURCES if year in files.years_in(source, tables)]
    return statement.of(sources, results, chosen)


def _resolved(chosen: Mapping[str, str]) -> dict[str, str]:
    return options.resolve((option for source in SOURCES for option in source.options), chosen)


def calculate(
    paths: list[Path],
    year: int | None,
    chosen: Mapping[str, str],
    mappings: Sequence[SavedMapping] = (),
    choice: str = overlap.CORRECT,
) -> Outcome:
    settings, all_years = _resolved(chosen), set()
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


def _as_json(outcome: Outcome) -> str:
    result = summary.as_json(outcome.summary) | {
        "lines": outcome.lines.to_dicts(),
        "problems": outcome.problems,
        "warnings": outcome.warnings,
    }
    result |= {"k_ets": outcome.statements} if outcome.statements else {}
    return json.dumps(result, ensure_ascii=False, indent=1, allow_nan=False) + "\n"


def _as_csv(outcome: Outcome) -> str:
    lines = outcome.lines.with_columns(pl.col(pl.List(pl.String)).list.join(" "))
    return exact_csv.inert(lines).write_csv()


def _beside_totals(
    figures: Mapping[str, Any], statements: Mapping[int, Any]
) -> Iterator[tuple[str, str, str]]:
    apart, bought = figures["reported_apart"], figures["scope_2_co2e_t"]
    also = {
        "HFCs, in the total": figures["hfcs"]["hfc_co2e_t"] or None,
        "Scope 2, market-based": bought["market_based"] if bought["location_based"] else None,
        "Biogenic CO2, apart": apart["biogenic_co2_t"] or None,
        "HCFCs, apart": apart["non_kyoto_co2e_t"] or None,
    }
    sections = {"Also": {label: tonnes for label, tonnes in also.items() if tonnes is not None}}
    for year, stated in statements.items():
        steps = stated["bridge"].items()
        sections[f"K-ETS statement, {year}"] = {statement.BRIDGE[code]: t for code, t in steps}
    for title, parts in sections.items():
        yield from [("", "", ""), (title, "", "")] if parts else ()
        yield from ((f"  {label}", fixed(tonnes, 3), "t CO2e") for label, tonnes in parts.items())


def _as_table(outcome: Outcome) -> str:
    figures = summary.as_json(outcome.summary)
    totals = figures.pop("totals")
    rows = [(f"Total ({outcome.lines.height:,} lines)", fixed(totals["co2e_t"], 3), "t CO2e")]
    rows += [
        (f"  {gas.upper()}", fixed(totals[f"{gas}_t"], 6), "t") for gas in ("co2", "ch4", "n2o")
    ]
    for name, parts in figures.items():
        if not name.startswith("co2e_t_by_"):
            continue
        rows += [("", "", ""), (f"By {name.removeprefix('co2e_t_by_').replace('_', ' ')}", "", "")]
        rows += [
            (f"  {key or '(none)'}", fixed(tonnes, 3), "t CO2e") for key, tonnes in parts.items()
        ]
    rows += _beside_totals(figures, outcome.statements)

    def width(text: str) -> int:
        return sum(
            2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text
        )

    span = max(width(label) + len(figure) for label, figure, _ in rows) + 3
    printed = [
        f"{label}{figure.rjust(span - width(label))} {unit}".rstrip()
        for label, figure, unit in rows
    ]
    if outcome.problems:
        printed += [
            "",
            f"Incomplete. Problems left out of these totals: {len(outcome.problems):,}.",
        ]
    return "\n".join(printed) + "\n"


def _report(problem: Mapping[str, Any], severity: str) -> None:
    place = [
        problem["file"],
        problem.get("worksheet"),
        problem["row"] and f"row {problem['row']}",
        problem["column"],
    ]
    print(f"{', '.join(filter(None, place))}: {severity}: {problem['message']}", file=sys.stderr)


def _wrong_call(paths: list[Path]) -> str:
    for position, path in enumerate(paths):
        if not path.is_file():
            return f"{path} is not a file."
        for earlier in paths[:position]:
            if filecmp.cmp(earlier, path, shallow=False):
                return f"{path} is the same as {earlier}, and would be counted twice."
    return ""


def run(call: argparse.Namespace) -> int:
    try:
        mistake = _wrong_call(call.files)
        chosen = dict(call.settings)
        settings = _resolved(chosen)
        mappings = [each for path in call.mappings for each in load_mappings(path.read_bytes())]
    except (Refusal, OSError) as error:
        mistake = str(error)
    if mistake:
        print(f"jangbu calculate: {mistake}", file=sys.stderr)
        return WRONG_CALL
    for name in (name for name in chosen if settings[name].casefold() != chosen[name].casefold()):
        print(f"K-ETS requires {name}={settings[name]}, which was used.", file=sys.stderr)
    outcome = calculate(call.files, call.year, chosen, mappings, call.overlap)
    for problem in outcome.problems:
        _report(problem, "error")
    for warning in outcome.warnings:
        _report(warning, "warning")
    if outcome.other_years:
        print(f"Records outside {call.year}, left out: {outcome.other_years:,}.", file=sys.stderr)
    printed = {"table": _as_table, "json": _as_json, "csv": _as_csv}[call.format](outcome)
    sys.stdout.buffer.write(printed.encode())
    sys.stdout.flush()
    return 1 if outcome.problems else 0
