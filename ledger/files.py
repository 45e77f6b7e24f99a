"""Calculating tables that were read from files, keeping track of where each record came from."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from intake import overlap, problems
from intake.reading import Table
from intake.sheets import key_of
from ledger import plausibility
from ledger.sources import Context, Result, Source

PLACE = ("file", "worksheet", "row")
NAMED = ("site", "department")
_ORIGINS = pl.Schema(
    {"record": pl.Int64, "file": pl.String, "worksheet": pl.String, "row": pl.Int64}
)
LOCATED_PROBLEMS = pl.Schema(
    {name: _ORIGINS[name] for name in PLACE}
    | {name: problems.SCHEMA[name] for name in ("severity", "column", "template", "params")}
)


@dataclass(frozen=True)
class Gathered:
    tables: dict[str, pl.DataFrame]
    """By sheet name, with each record's place. Records are numbered across all the files."""
    unread: pl.DataFrame
    """The problems of rows that never became records."""

    @property
    def origins(self) -> pl.DataFrame:
        places = (table.select(_ORIGINS.names()) for table in self.tables.values())
        return pl.concat([pl.DataFrame(schema=_ORIGINS), *places])

    def located(self, found: Iterable[pl.DataFrame]) -> pl.DataFrame:
        """The readers' problems and the methods', by file and row."""
        distinct = problems.combine(found).unique(maintain_order=True)
        placed = distinct.join(self.origins, on="record", maintain_order="left")
        return pl.concat([self.unread, placed.select(LOCATED_PROBLEMS.names())])


def _one_spelling(tables: dict[str, pl.DataFrame], column: str, known: Iterable[str]) -> None:
    """`평택공장` and `평택 공장` are one site. The spelling that was there first is kept."""
    having = [name for name, table in tables.items() if column in table.columns]
    written = [tables[name][column].unique(maintain_order=True) for name in having]
    names = pl.concat([pl.Series(column, list(known), pl.String), *written]).drop_nulls().to_frame()
    first = pl.col(column).first().over(key_of(pl.col(column)))
    respelled = dict(names.select(column, to=first).filter(pl.col(column) != pl.col("to")).rows())
    for name in having if respelled else ():
        tables[name] = tables[name].with_columns(pl.col(column).replace(respelled))


def gather(read: Sequence[Table], known: Mapping[str, Iterable[str]] | None = None) -> Gathered:
    """`known` gives the names of the sites and departments that exist already."""
    parts: dict[str, list[pl.DataFrame]] = {}
    unread, first = [pl.DataFrame(schema=LOCATED_PROBLEMS)], 1
    for table in read:
        place = {"file": pl.lit(table.file), "worksheet": pl.lit(table.worksheet)}
        numbers = pl.int_range(first, first + table.records.height, dtype=pl.Int64)
        parts.setdefault(table.sheet.name, []).append(
            table.records.with_columns(record=numbers, **place)
        )
        unread.append(table.problems.with_columns(**place).select(LOCATED_PROBLEMS.names()))
        first += table.records.height
    tables = {name: pl.concat(frames) for name, frames in parts.items()}
    for column in NAMED:
        _one_spelling(tables, column, (known or {}).get(column, ()))
    return Gathered(tables, pl.concat(unread))


def counted_once(
    source: Source, tables: Mapping[str, pl.DataFrame], choice: str
) -> tuple[dict[str, pl.DataFrame], pl.DataFrame]:
    """The tables as they would be stored if their files were imported in turn, and the warnings."""
    kept, found = dict(tables), []
    for sheet in (sheet for sheet in source.sheets if sheet.dated and sheet.name in tables):
        table = tables[sheet.name].with_columns(came_from=pl.col("file").rle_id().cast(pl.Int64))
        known = table.clear()
        for given in table.partition_by("came_from", maintain_order=True):
            met = overlap.compare(given, known, sheet, choice)
            known = known.filter(~pl.col("record").is_in(met.replaced.implode()))
            found.append(overlap.warnings(met, sheet))
            if sheet is source.log:
                found.append(plausibility.warnings(source, met.to_add(given), known))
            known = pl.concat([known, met.to_add(given)])
        kept[sheet.name] = known.drop("came_from")
    return kept, problems.combine(found)


def years_in(source: Source, tables: Mapping[str, pl.DataFrame]) -> list[int]:
    dated = (sheet for sheet in source.sheets if sheet.dated and sheet.name in tables)
    return sorted({year for sheet in dated for year in sheet.years(tables[sheet.name])})


def calculate(
    source: Source,
    tables: Mapping[str, pl.DataFrame],
    years: Iterable[int],
    context_of: Callable[[int], Context],
) -> Iterator[tuple[int, Result]]:
    """The source's result for each year, with that year's factors."""
    for year in years:
        of_year = {}
        for sheet in (s for each in (source, *source.reads) for s in each.sheets):
            table = tables.get(sheet.name, sheet.frame()).select(sheet.schema.names())
            of_year[sheet.name] = table.filter(sheet.bears_on(year)) if sheet.dated else table
        yield year, source.run(of_year, context_of(year))
