"""Every table in a file, read as far as it can be."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from intake.messages import N_, Message, Refusal
from intake.reading import blocks, records, rows, titles
from intake.reading.blocks import Block
from intake.reading.date_columns import Setting
from intake.reading.dates import Period
from intake.reading.fields import layout_of
from intake.reading.files import open_grids
from intake.reading.findings import Findings, Question
from intake.reading.grid import Grid, Row, shown
from intake.reading.headers import Lexicon
from intake.reading.mapping import Mapping
from intake.reading.results import Outline, Survey, Table, Unread
from intake.reading.summaries import without_summaries
from intake.sheets import Kind, Sheet

Progress = Callable[[float], None]
_ROW_NUMBERS = frozenset({"no", "순번", "연번", "번호", "일련번호", "seq"})


def _outline(grid: Grid, block: Block, checked: Sequence[str] = ()) -> Outline:
    fields = {f.heading.letter: f for f in block.fields}
    helping = {*checked, *(f.only[0] for f in block.fields if f.only)}
    body = grid.cells.slice(block.bottom, block.end - block.bottom)
    headings = [
        replace(each, column=f.column.name, unit=f.meaning.unit, used=True)
        if (f := fields.get(each.letter))
        else replace(each, used=each.letter in helping)
        for each in block.headings
        if each.text or body[each.letter].is_not_null().any()
    ]
    layout = layout_of(block.headings)
    return Outline(block.key, layout, grid.name, block.top, headings, block.mapping)


def _setting(grid: Grid, block: Block, name: str, year: int | None) -> Setting:
    """The user's year, else the title's, the worksheet's, the file name's or the caller's."""
    chosen = Period.of_year(block.mapping.year) if block.mapping.year else None
    fallback = (
        chosen or titles.period_in([Path(name).stem]) or (Period.of_year(year) if year else None)
    )
    period = titles.period_of_names(grid.name, block.title.period, fallback) or fallback
    if chosen and period and period.first.year != chosen.first.year:
        period = chosen
    return Setting(period, block.mapping.date_order, korean=False)


def _warn_of_unread(outline: Outline, body: pl.DataFrame, found: Findings) -> None:
    unread = [
        each.text or each.letter
        for each in outline.headings
        if not each.used
        and each.key not in _ROW_NUMBERS
        and each.key not in outline.mapping.columns
        and body[each.letter].is_not_null().any()
    ]
    if unread:
        found.warn(N_("These columns were not read: {headers}."), headers=unread[:60])


def _check_is_register(
    table: pl.DataFrame, block: Block, lexicons: Sequence[Lexicon], found: Findings
) -> None:
    """A log whose figures have an unknown header must not pass for a list of its vehicles."""
    assert block.lexicon
    sheet = block.lexicon.sheet
    keys = [each.name for each in sheet.columns if each.required and each.pattern]
    if (
        sheet.dated
        or block.mapping.sheet
        or not keys
        or not table.select(keys).is_duplicated().any()
    ):
        return
    meanings = (lexicon.meaning(each.text) for lexicon in lexicons for each in block.headings)
    if any(each and each.column and each.column.kind is Kind.DATE for each in meanings):
        found.ask(Question("sheet"))
        found.error(
            N_(
                "This has dates and repeats itself like a log, but no column of figures is known. "
                "Choose the kind of table and map its figures."
            )
        )


def _warn_of_rows_above(above: Sequence[Row], found: Findings) -> None:
    """Records may lie above the first header that is known."""
    numbers = [
        number
        for number, row in enumerate(above, 1)
        if sum(map(bool, row)) > 2 and any(re.fullmatch(r"[\d,.]+", shown(cell)) for cell in row)
    ]
    found.skip(pl.Series(numbers, dtype=pl.Int64), N_("above the header"))


def _table(
    grid: Grid, block: Block, name: str, year: int | None, lexicons: Sequence[Lexicon]
) -> Table:
    assert block.lexicon
    sheet, found = block.lexicon.sheet, Findings()
    for warning in grid.warnings:
        found.warn(warning.template, **warning.params)
    body, totals = rows.split(grid, block, found)
    if body.is_empty():
        found.warn(N_("The table has no rows under its header."))
    setting = _setting(grid, block, name, year)
    table, checked = records.read(body, totals, block, setting, grid, found)
    outline = _outline(grid, block, checked)
    _check_is_register(table, block, lexicons, found)
    _warn_of_unread(outline, body, found)
    if block.key.endswith("!1"):
        _warn_of_rows_above(grid.rows(1, block.top - 1), found)
    table = table.clear() if found.wrong_rows.has_nulls() else table
    return Table(
        name,
        grid.name,
        sheet,
        table,
        found.problems,
        outline,
        found.questions,
        found.notes,
        found.skipped,
    )


def _why_unread(grid: Grid, block: Block) -> Message | None:
    if block.mapping.skip:
        return Message(N_("“{worksheet}” was skipped by choice."), {"worksheet": grid.name})
    if grid.hidden and not block.mapping.table:
        return Message(
            N_("The hidden worksheet “{worksheet}” was not read."), {"worksheet": grid.name}
        )
    if block.lexicon is None or not block.fields:
        template = N_(
            "The worksheet “{worksheet}” holds no table of a known kind, and was not read."
        )
        return Message(template, {"worksheet": grid.name})
    return None


def survey(
    path: Path,
    sheets: Sequence[Sheet],
    *,
    name: str | None = None,
    year: int | None = None,
    mappings: Sequence[Mapping] = (),
    progress: Progress = lambda done: None,
) -> Survey:
    """Like `read_file`, but also gives the tables of no known kind, for the user to map."""
    name = name or path.name
    encoding = next((each.encoding for each in mappings if each.encoding), "")
    grids = filled_grids(path, name, encoding)
    return survey_grids(grids, sheets, name, year=year, mappings=mappings, progress=progress)


def filled_grids(path: Path, name: str, encoding: str = "") -> list[Grid]:
    grids = [
        grid
        for grid in open_grids(path, name, encoding)
        if any(each.is_not_null().any() for each in grid.cells[:, 1:])
    ]
    if not grids:
        raise Refusal(N_("{file} is empty."), file=name)
    return grids


def survey_grids(
    grids: Sequence[Grid],
    sheets: Sequence[Sheet],
    name: str,
    *,
    year: int | None = None,
    mappings: Sequence[Mapping] = (),
    progress: Progress = lambda done: None,
) -> Survey:
    lexicons, tables, unread = [Lexicon(sheet) for sheet in sheets], [], []
    for number, grid in enumerate(grids):
        progress((number + 0.5) / len(grids))
        for mapping in mappings:
            if mapping.cells and (
                not mapping.table or mapping.table.rpartition("!")[0] == grid.name
            ):
                grid = grid.corrected(mapping.cells)
        for block in blocks.find(grid, lexicons, mappings):
            if reason := _why_unread(grid, block):
                unread.append(
                    Unread(_outline(grid, block), reason, not (block.mapping.skip or grid.hidden))
                )
            else:
                tables.append(_table(grid, block, name, year, lexicons))
    progress(1)
    return Survey(name, without_summaries(tables), unread, grids)


def read_file(
    path: Path,
    sheets: Sequence[Sheet],
    *,
    name: str | None = None,
    year: int | None = None,
    mappings: Sequence[Mapping] = (),
    progress: Progress = lambda done: None,
) -> list[Table]:
    """`name` is the file's name for messages, and `year` is for dates that state none."""
    found = survey(path, sheets, name=name, year=year, mappings=mappings, progress=progress)
    return found.tables_or_refusal()
