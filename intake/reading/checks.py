"""What a table as a whole must have before any of its rows can be trusted."""

import polars as pl

from intake.messages import N_
from intake.reading.cells import Cells
from intake.reading.findings import Question
from intake.sheets import Kind

col = pl.col


def check_headers(cells: Cells) -> None:
    found, block = cells.found, cells.block
    for field in block.fields:
        if field.meaning.doubt:
            found.ask(Question("columns", field.column.name, field.heading.key))
            found.error(
                N_(
                    "The column “{header}” looks like “{label!t}”, but “{words}” may change its "
                    "meaning. Map the column yourself, or change its header."
                ),
                column=field.column.name,
                header=field.heading.text,
                label=field.column.label,
                words=field.meaning.doubt,
            )
    for name in {f.only[0] for f in block.fields if f.only}:
        known = [f.only[1] for f in block.fields if f.only]
        found.each(
            cells.rows.filter(~col(name).is_in(known).fill_null(False)),
            None,
            N_("“{value}” does not say what this row's figures are."),
            value=col(name),
        )


def check_title_units(cells: Cells) -> None:
    """A unit in the title that fits no figure must not leave a figure in the wrong one."""
    figures = [f for f in cells.block.fields if f.column.summed]
    stated = cells.block.title.units
    for field in figures:
        fitting = [unit for unit in stated if cells.lexicon.fits(unit, field.column)]
        strays = [u for u in stated if not any(cells.lexicon.fits(u, f.column) for f in figures)]
        open_unit = not field.meaning.unit and not field.column.unit_column
        doubtful = len(fitting) > 1 or (strays and not fitting and field.column.unit != "KRW")
        if open_unit and doubtful:
            cells.found.ask(Question("units", field.column.name, field.heading.key))
            cells.found.error(
                N_(
                    "The title gives units ({units}) that leave “{header}” in doubt. Give its unit."
                ),
                column=field.column.name,
                units=stated,
                header=field.heading.text,
            )


def check_required(records: pl.DataFrame, cells: Cells) -> None:
    given = cells.block.given | {f.column.unit_column for f in cells.block.fields}
    sheet = cells.lexicon.sheet
    groups = [group for group in sheet.signature if not given.intersection(group)]
    for column in sheet.columns:
        if column.required and column.kind is not Kind.DATE:
            if column.name in given or records[column.name].is_not_null().any():
                cells.empty(records.filter(col(column.name).is_null()), column)
            elif (column.name,) not in groups:
                groups.append((column.name,))
    for group in groups:
        cells.found.ask(Question("constants", group[0]))
        cells.found.error(
            N_("The table needs a column for: {labels!t}. Map one, or give a constant."),
            column=group[0],
            labels=[sheet.column(name).label for name in group],
        )
