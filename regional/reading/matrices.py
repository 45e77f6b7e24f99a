"""Square tables of zones: origins down the side, destinations along the top."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

import polars as pl

from intake.messages import N_
from intake.problems import WARNING
from intake.reading import numbers
from intake.reading.cells import DASHES
from intake.reading.findings import Findings, some
from intake.reading.grid import Grid, shown
from intake.reading.headers import TOTAL_WORDS
from intake.sheets import fold

col = pl.col

_SEARCHED_ROWS: Final = 30
_SEARCHED_COLUMNS: Final = 4
_TOTAL: Final = re.compile(TOTAL_WORDS.replace(" ", "").replace("-?", ""))
_FIGURE: Final = r"^[-(]?[0-9][0-9.,' ]*"


@dataclass(frozen=True)
class Matrix:
    titles: tuple[str, ...]
    """The texts above it and in its corner."""
    side: str
    """The letter of the origins' column."""
    destinations: dict[str, str]
    """By letter."""
    rows: pl.DataFrame


def _corner(grid: Grid) -> tuple[int, str] | None:
    """The first cell that has much the same names to its right as beneath it."""
    head = grid.rows(1, _SEARCHED_ROWS)
    for number, row in enumerate(head, 1):
        for index, side in enumerate(grid.letters[:_SEARCHED_COLUMNS]):
            across = [fold(cell) for cell in row[index + 1 :] if cell]
            below = {
                fold(cell) for cell in grid.cells[side][number : number + len(row) + 5] if cell
            }
            shared, corner = len(below.intersection(across)), fold(row[index] or "")
            is_record = number > 1 and corner.isdecimal()
            if shared >= 2 and shared * 2 > len(across) and not is_record:
                return number, side
    return None


def find(grid: Grid) -> Iterator[Matrix]:
    """A worksheet's matrices. Several may stand one under another, each with its title."""
    if not (corner := _corner(grid)):
        return
    top, side = corner
    right = grid.letters[grid.letters.index(side) + 1 :]
    header = {name: text for name in right if (text := grid.cells[top - 1, name])}
    is_header = pl.all_horizontal(col(name) == text for name, text in header.items())
    tops = grid.cells.filter(is_header)["row"].to_list()
    has_figures = pl.any_horizontal(col(list(header)).str.contains(_FIGURE)).fill_null(False)
    figured = grid.cells.filter(has_figures, col("row") > top, ~col("row").is_in(tops))
    start = 1
    for top, following in zip(tops, [*tops[1:], grid.cells.height + 1], strict=True):
        rows = figured.filter(col("row").is_between(top, following))
        above = [cell for row in grid.rows(start, top - 1) for cell in row]
        titles = tuple(shown(text) for text in (*above, grid.cells[top - 1, side]) if text)
        # A column of the zones' names may stand between their codes and the figures.
        names = rows[next(iter(header))]
        is_names = not names.has_nulls() and not names.str.contains(r"^\d|^-$").any()
        yield Matrix(titles, side, dict(list(header.items())[is_names:]), rows)
        start = (rows[-1, "row"] if rows.height else top) + 1


def _check_totals(cells: pl.DataFrame, found: Findings) -> None:
    """Hold a total row or column against the cells that were read."""
    plain = cells.filter(~col("origin_total"), ~col("destination_total"))
    for end, other in (("origin", "destination"), ("destination", "origin")):
        summed = plain.group_by(end).agg(summed=col("value").sum(), cells=pl.len())
        stated = cells.filter(col(f"{other}_total"), ~col(f"{end}_total")).join(summed, on=end)
        found.each(
            stated.filter((col("value") - col("summed")).abs() > col("cells") / 2),
            None,
            N_("The matrix's total for {zone} is {stated!n}, but its cells add up to {summed!n}."),
            WARNING,
            zone=col(end),
            stated=col("value"),
            summed=col("summed"),
        )


def _is_total(text: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(text)))


def cells_of(matrix: Matrix, column: str, separator: str, found: Findings) -> pl.DataFrame:
    """`row`, `origin`, `destination` and `value` for each filled cell, without the totals."""
    rows = matrix.rows.rename({matrix.side: "origin"})
    found.each(rows.filter(col("origin").is_null()), None, N_("This row names no origin."))
    for labels in (rows["origin"].drop_nulls(), pl.Series(list(matrix.destinations.values()))):
        if repeated := some(labels.filter(labels.is_duplicated()).unique(maintain_order=True)):
            template = N_("The matrix names {zones} more than once. Use the zones' codes instead.")
            found.error(template, zones=repeated)
    cells = (
        rows.unpivot(list(matrix.destinations), index=["row", "origin"], value_name="text")
        .filter(col("origin").is_not_null(), ~col("text").is_in(DASHES))
        .with_columns(destination=col("variable").replace_strict(matrix.destinations))
        .sort("row", maintain_order=True)
    )
    parts = numbers.split(cells["text"])
    mark = numbers.column_mark(parts, numbers.table_mark([parts], separator), money=False)
    if not mark:
        numbers.ask_mark(cells, parts, column, found)
    cells = numbers.read(cells, parts, mark or numbers.POINT, column, found)
    found.each(
        cells.filter(col("unit").is_not_null()),
        column,
        N_("“{value}” has a unit. In a matrix, give the unit in the title."),
        value=col("text"),
    )
    names = {*rows["origin"].drop_nulls(), *matrix.destinations.values()}
    totals = pl.Series([text for text in names if _is_total(text)], dtype=pl.String).implode()
    cells = cells.with_columns(col("origin", "destination").is_in(totals).name.suffix("_total"))
    _check_totals(cells, found)
    return cells.filter(~col("origin_total"), ~col("destination_total")).select(
        "row", "origin", "destination", "value"
    )
