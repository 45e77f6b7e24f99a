"""A study's files: lists through the common reader, and matrices of flows or distances."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Final

import polars as pl

from intake.messages import N_, Message
from intake.reading import Table, units
from intake.reading.findings import Findings
from intake.reading.grid import Grid
from intake.reading.tables import filled_grids, survey_grids
from intake.sheets import Sheet, fold
from regional.reading import matrices
from regional.sheets import DISTANCES, FLOWS, LINKS
from regional.terms import TRAFFIC_CLASSES

col = pl.col

DISTANCE: Final = "distance"
"""What a matrix holds, when that is not a traffic class."""
_OF_DISTANCES: Final = re.compile(r"거리|distance|\bkm\b", re.IGNORECASE)
_STATED_UNIT: Final = re.compile(r"(?:단위|\bunits?)\s*[:：]\s*([^)\]]+)|[(\[]([^)\]]+)[)\]]", re.I)
_NOT_VEHICLES: Final = re.compile(
    r"[(\[:：]\s*천?\s*(?:[인명]|사람|persons?|passengers?|pcu)\s*(?:통행|[/)\]]|$)", re.IGNORECASE
)
_OF_TRIPS: Final = re.compile(r"통행\s*/|trips?\s*/", re.IGNORECASE)
_CARRY_PEOPLE: Final = ("car", "taxi", "bus")


def _classes_in(text: str) -> set[str]:
    """The traffic classes that a text names, each by its longest spelling."""
    words, found = re.findall(r"[가-힣]+|[a-z]+", text.casefold()), set()
    while words:
        phrases = ((size, fold("".join(words[:size]))) for size in (4, 3, 2, 1))
        size, phrase = next((each for each in phrases if each[1] in TRAFFIC_CLASSES.codes), (1, ""))
        found |= {TRAFFIC_CLASSES.codes[phrase]} if phrase else set()
        words = words[size:]
    return found


def _content(*texts: str) -> str:
    """What a matrix holds, by the first of these texts that says one thing."""
    for text in texts:
        named = _classes_in(text) | ({DISTANCE} if _OF_DISTANCES.search(text) else set())
        if len(named) == 1:
            return named.pop()
    return ""


def _scale(titles: Sequence[str], unit: str, found: Findings) -> float:
    """From the unit that a title states to the sheet's."""
    for stated, bracketed in (pair for text in titles for pair in _STATED_UNIT.findall(text)):
        text = re.sub(r"(?i)^(?:단위|units?)\s*[:：]", "", stated or bracketed).strip()
        written = re.sub(r"(?i)통행|trips?", "veh", text)
        if not stated and not units.unit_of(written) and "단위" not in bracketed:
            continue
        if factor := units.factor(written, unit):
            return factor
        found.error(N_("“{value}” cannot be converted to {unit}."), value=text, unit=unit)
    return 1.0


def _check_counts_vehicles(texts: Sequence[str], classes: Iterable[str], found: Findings) -> None:
    """The national data counts people on every mode but trucks, and calls those trips too."""
    if stated := next(filter(_NOT_VEHICLES.search, texts), None):
        found.error(N_("“{value}” does not count vehicles. Convert it to vehicles."), value=stated)
    elif any(map(_OF_TRIPS.search, texts)) and set(classes) & set(_CARRY_PEOPLE):
        found.warn(N_("The trips were read as vehicles. If they are persons, convert them first."))


def _listed(table: Table, grids: Sequence[Grid]) -> Table:
    if table.sheet not in (FLOWS, LINKS) or not table.outline:
        return table
    grid = next(grid for grid in grids if grid.name == table.worksheet)
    found, head = Findings(), grid.rows(1, table.outline.header_row)
    texts = [cell for row in head for cell in row if cell]
    _check_counts_vehicles(texts, table.records["traffic_class"].unique(), found)
    records = table.records if found.wrong_rows.is_empty() else table.records.clear()
    return replace(table, records=records, problems=pl.concat([found.problems, table.problems]))


def _matrix_table(matrix: matrices.Matrix, grid: Grid, name: str, holds: str) -> Table:
    found = Findings()
    content = _content(" ".join(matrix.titles), grid.name, Path(name).stem) or holds
    sheet = DISTANCES if content == DISTANCE else FLOWS
    column = sheet.column("distance_km" if sheet is DISTANCES else "trips_per_day")
    if not content:
        found.error(
            N_(
                "This matrix does not say what it holds. Name its worksheet after a traffic class "
                "or “Distance”, or choose that when you upload it."
            )
        )
    _check_counts_vehicles(matrix.titles, [content], found)
    cells = matrices.cells_of(matrix, column.name, grid.separator, found).filter(col("value") != 0)
    cells = cells.with_columns(
        (col("value") * _scale(matrix.titles, column.unit, found)).alias(column.name),
        traffic_class=pl.lit(content),
        record=pl.int_range(1, pl.len() + 1),
    )
    records = pl.concat([sheet.frame(), cells], how="diagonal").select(*sheet.schema, "row")
    records = records if found.wrong_rows.is_empty() else records.clear()
    return Table(name, grid.name, sheet, records, found.problems)


def read_study_file(
    path: Path, sheets: Sequence[Sheet], name: str, holds: str = ""
) -> tuple[list[Table], list[Message]]:
    """A file's tables, and why any worksheet was not read.

    `holds` is a traffic class or `DISTANCE`, for a matrix that does not say what it holds.
    """
    tables, lists = [], []
    for grid in filled_grids(path, name):
        wanted = (FLOWS in sheets or DISTANCES in sheets) and not grid.hidden
        square = list(matrices.find(grid)) if wanted else []
        tables += [_matrix_table(matrix, grid, name, holds) for matrix in square]
        lists += [] if square else [grid]
    found = survey_grids(lists, sheets, name)
    tables += [_listed(table, lists) for table in found.tables]
    return tables, [each.reason for each in found.unread]
