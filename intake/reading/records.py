"""A block's rows as the sheet's records."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from intake.messages import N_
from intake.reading import cards, checks, meters, periods, totals
from intake.reading.blocks import Block
from intake.reading.cells import DASHES, Cells
from intake.reading.date_columns import Setting
from intake.reading.fields import Field, Heading
from intake.reading.findings import Findings
from intake.reading.grid import Grid
from intake.reading.headers import Meaning
from intake.sheets import DAYS, Column, Kind, Sheet

col = pl.col


def _by_column(fields: Sequence[Field]) -> list[list[Field]]:
    names = dict.fromkeys(field.column.name for field in fields)
    return [[field for field in fields if field.column.name == name] for name in names]


def _joined(frames: Sequence[pl.DataFrame]) -> pl.DataFrame:
    """Side by side. Where two give one column, the earlier wins in the rows that it fills."""
    columns: dict[str, pl.Series] = {}
    for series in (series for frame in frames for series in frame):
        known = columns.get(series.name)
        columns[series.name] = series if known is None else known.fill_null(series)
    return pl.DataFrame(columns)


def _number_fields(block: Block) -> list[Field]:
    """Those of the file, and one for each number that only a constant gives."""
    assert block.lexicon
    fields = [field for field in block.fields if field.column.kind is Kind.NUMBER]
    mapped = {field.column.name for field in fields}
    return fields + [
        Field(Heading("", "", ""), column, Meaning())
        for name, column in block.lexicon.columns.items()
        if column.kind is Kind.NUMBER and name in block.mapping.constants and name not in mapped
    ]


def _shared(cells: Cells, numbers: Sequence[Field]) -> pl.DataFrame:
    """What holds for all of a row's records."""
    block, frames = cells.block, [cells.rows.select("row")]
    filled_by_numbers = {field.column.unit_column for field in numbers}
    frames += [
        cells.numbers(each) for each in _by_column([f for f in numbers if not any(f.spread)])
    ]
    # What a column says itself goes before what another carries for it.
    for column in sorted(cells.lexicon.columns.values(), key=lambda column: bool(column.carries)):
        own = [field for field in block.fields if field.column is column]
        stated = column.name in block.title.facts or column.name in block.mapping.constants
        if column.kind in (Kind.TEXT, Kind.CHOICE) and column.name not in filled_by_numbers:
            frames += [cells.named(column, own)] if own or stated else []
            if not own and stated and column.name not in block.mapping.constants:
                cells.found.note(
                    N_("“{label!t}” was taken from the title: {value}."),
                    label=column.label,
                    value=block.title.facts[column.name],
                )
    return _joined(frames)


def _spread(cells: Cells, numbers: Sequence[Field], setting: Setting) -> pl.DataFrame:
    """A record for each row, or one for each month or fuel across in which it has a figure."""
    days = dict.fromkeys(f.column.name for f in cells.block.fields if f.column.kind in DAYS)
    ends = (periods.days(cells, cells.lexicon.columns[name], setting) for name in days)
    shared, frames = _joined([_shared(cells, numbers), *ends]), []
    date = next((each for each in cells.lexicon.sheet.columns if each.kind is Kind.DATE), None)
    spreads = list(dict.fromkeys(f.spread for f in numbers if any(f.spread))) or [("", None)]
    whens = list(dict.fromkeys(when for when, _ in spreads))
    settings = periods.across(whens, setting, bool(cells.block.mapping.year), cells.found)
    dates = {
        when: [periods.dates(cells, date, when, settings[when])] if date else [] for when in whens
    }
    for when, implied in spreads:
        fields = [f for f in numbers if f.spread == (when, implied) and any(f.spread)]
        frame = _joined([*map(cells.numbers, _by_column(fields)), shared, *dates[when]])
        if implied:
            frame = frame.with_columns(pl.lit(implied[1]).alias(implied[0]))
        if figures := [f.column.name for f in fields if f.column.summed]:
            frame = frame.filter(pl.any_horizontal(col(figures).is_not_null()))
        frames.append(frame)
    if len(frames) == 1:
        return frames[0]
    return pl.concat(frames, how="diagonal").sort("row", maintain_order=True)


def _completed(records: pl.DataFrame, columns: Sequence[Column]) -> pl.DataFrame:
    types = {Kind.NUMBER: pl.Float64, Kind.DATE: pl.Date} | dict.fromkeys(DAYS, pl.Date)
    return records.with_columns(
        pl.lit(None, types.get(column.kind, pl.String)).alias(column.name)
        for column in columns
        if column.name not in records.columns
    )


def _idle_rows(rows: pl.DataFrame, block: Block, found: Findings) -> pl.DataFrame:
    """Leave out rows that say, with dashes or with empty months, that there is nothing."""
    assert block.lexicon
    aids = block.lexicon.sheet.aids
    numbers = [f for f in block.fields if f.column.kind is Kind.NUMBER]
    figures = [f for f in numbers if f.column.summed or f.column in aids]
    if not figures or block.mapping.constants.keys() & {f.column.name for f in figures}:
        return rows
    cells = [col(name) for name in dict.fromkeys(f.heading.letter for f in figures)]
    nothing = pl.all_horizontal(each.is_null() | each.is_in(DASHES) for each in cells)
    if not any(any(f.spread) for f in figures):
        nothing &= pl.any_horizontal(each.is_not_null() for each in cells)
    idle = rows.select(nothing).to_series()
    found.skip(rows["row"].filter(idle), N_("no figures"))
    return rows.filter(~idle) if idle.any() else rows


def _with_readings(records: pl.DataFrame, cells: Cells, figures: list[str]) -> pl.DataFrame:
    meter = cells.lexicon.sheet.meter
    if not meter or not any(f.column in (meter.start, meter.end) for f in cells.block.fields):
        return records
    records = meters.amounts(records, meter, cells.found)
    for letter, name in cells.amounts:
        if name == meter.column and records.height == cells.rows.height:
            cells.amounts[letter, name] = records[name]
    alone = col("first_reading") & pl.all_horizontal(col(figures).is_null())
    cells.found.skip(records.filter(alone)["row"], N_("a first reading, with none before it"))
    return records.filter(~alone)


def _from_statement(records: pl.DataFrame, cells: Cells, figures: list[str]) -> pl.DataFrame:
    statement = cells.lexicon.sheet.statement
    if not statement or not any(f.column in statement.columns for f in cells.block.fields):
        return records
    records = cards.signed(records, statement, figures)
    for letter, name in cells.amounts:
        if name in figures and records.height == cells.rows.height:
            cells.amounts[letter, name] = records[name]
    return cards.purchases(records, statement, cells.block.mapping, figures, cells.found)


def nothing(sheet: Sheet) -> pl.DataFrame:
    return pl.DataFrame(schema={**sheet.schema, "row": pl.Int64})


def read(
    rows: pl.DataFrame,
    total_rows: pl.DataFrame,
    block: Block,
    setting: Setting,
    grid: Grid,
    found: Findings,
) -> tuple[pl.DataFrame, list[str]]:
    """The sound records, and the letters of the columns that served as a check."""
    assert block.lexicon
    sheet, numbers = block.lexicon.sheet, _number_fields(block)
    figures = [column.name for column in block.lexicon.figures]
    if totals.unlabelled(Cells(rows, block, found), grid):
        rows, total_rows = rows[:-1], pl.concat([total_rows, rows[-1:]]).sort("row")
    cells = Cells(_idle_rows(rows, block, found), block, found)
    checks.check_headers(cells)
    checks.check_title_units(cells)
    cells.decide_marks(numbers, grid.separator)
    korean = any(max(heading.text, default="") >= "가" for heading in block.headings)
    records = _spread(cells, numbers, replace(setting, korean=korean))
    records = _completed(records, list(block.lexicon.columns.values()))
    records = _from_statement(_with_readings(records, cells, figures), cells, figures)
    checked = totals.reconcile(cells, total_rows)
    checks.check_required(records, cells)
    wrong = found.wrong_rows
    if wrong.has_nulls():
        return nothing(sheet), checked
    records = records.filter(~col("row").is_in(wrong.implode())) if len(wrong) else records
    if sheet.until:  # A record with a last day is not shared among months.
        one_record = col(sheet.until).is_not_null() & (col("months") > 1)
        records = records.with_columns(months=pl.when(one_record).then(0).otherwise("months"))
    for column in sheet.columns:
        if column.kind is Kind.DATE:
            records = periods.with_periods(records, column, figures, found)
    numbered = records.with_columns(record=pl.int_range(1, pl.len() + 1))
    return numbered.select(*sheet.schema, "row"), checked
