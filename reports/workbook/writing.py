"""Putting a run into a workbook, one partition at a time."""

import io
import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from tempfile import TemporaryDirectory

import polars as pl
import xlsxwriter
from django.utils.translation import gettext

from ledger.sources import Context, Source
from reports.workbook.cells import FactorTable, InputTable, Partition, workings_table
from reports.workbook.front import Front
from reports.workbook.lines import LineTable
from reports.workbook.tables import Canvas

REPORTED_EVERY = 200  # lines
SHARE_OF_LINES = 0.9  # of the progress bar; the rest is for packing the file


@dataclass(frozen=True)
class Part:
    source: Source
    inputs: Mapping[str, pl.LazyFrame]
    lines: pl.LazyFrame


@dataclass(frozen=True)
class Contents:
    title: str
    context: Context
    parts: Sequence[Part]
    summary: pl.DataFrame
    facts: Sequence[tuple[str, str]] = ()
    warning: str = ""


def _height(frames: Sequence[pl.LazyFrame]) -> int:
    return sum(frame.select(pl.len()).collect().item() for frame in frames)


def _input_tables(canvas: Canvas, parts: Sequence[Part]) -> dict[str, InputTable]:
    source = parts[0].source
    assert source.formulas is not None
    sheets = {sheet.name: sheet for sheet in source.sheets}
    titles = {name: sheet.title for name, sheet in sheets.items()} | dict(source.formulas.tables)
    tables = {}
    for name in dict.fromkeys((source.log.name, *(n for part in parts for n in part.inputs))):
        frames = [part.inputs[name] for part in parts if name in part.inputs]
        if _height(frames):
            title = gettext(titles.get(name, name))
            tables[name] = InputTable(canvas, title, sheets.get(name), frames)
    return tables


def _fill(canvas: Canvas, contents: Contents, report: Callable[[float], None]) -> None:
    front = Front(canvas)
    by_source: dict[str, list[Part]] = {}
    for part in contents.parts:
        if _height([part.lines]):
            by_source.setdefault(part.source.name, []).append(part)
    lines = {
        name: LineTable(canvas, parts[0].source, _height([part.lines for part in parts]))
        for name, parts in by_source.items()
    }
    inputs = {name: _input_tables(canvas, parts) for name, parts in by_source.items()}
    factors, workings = FactorTable(canvas, contents.context.factors), workings_table(canvas)
    total, counter = _height([part.lines for part in contents.parts]), itertools.count(1)

    def count_line() -> None:
        if (done := next(counter)) % REPORTED_EVERY == 0:
            report(done / total * SHARE_OF_LINES)

    for name, parts in by_source.items():
        for part in parts:
            book = Partition(
                contents.context,
                {table: frame.collect() for table, frame in part.inputs.items()},
                part.lines.collect(),
                log=part.source.log.name,
                inputs=inputs[name],
                own=lines[name],
                factors=factors,
                workings=workings,
            )
            lines[name].extend(book, count_line)
    front.add(contents.title, styles=["title"])
    if contents.warning:
        front.add(contents.warning, styles=["warning"])
    front.totals(list(lines.values()), contents.summary)
    front.closing(contents.facts)


def written(contents: Contents, report: Callable[[float], None] = lambda share: None) -> bytes:
    file = io.BytesIO()
    with TemporaryDirectory() as folder:
        options = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        workbook = xlsxwriter.Workbook(file, options)
        _fill(Canvas(workbook), contents, report)
        workbook.close()
    return file.getvalue()
