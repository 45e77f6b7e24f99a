"""A file's own totals, held against the rows that were read."""

import math

import polars as pl

from intake.messages import N_
from intake.reading import numbers
from intake.reading.cells import Cells
from intake.reading.fields import Field
from intake.reading.findings import Findings
from intake.reading.grid import Grid
from intake.sheets import Kind

_MOST_TOTALS = 5000
_DIFFERS = N_(
    "The file's total under “{header}” is {stated!n}, but the rows add up to {summed!n}: a "
    "difference of {difference!n}."
)


def _agrees(stated: float, summed: float) -> bool:
    """To the last digit that the total shows."""
    places = len(f"{stated:.10f}".rstrip("0").partition(".")[2])
    return math.isclose(stated, summed, rel_tol=1e-9, abs_tol=0.5001 * 10**-places)


def _adds_up(field: Field, cells: Cells) -> bool:
    column = field.column
    if cells.lexicon.figures:
        return column.summed and not field.only
    return column.kind is Kind.NUMBER and not set(column.unit) & set("/%")


def _differs(found: Findings, row: int, header: str, stated: float, summed: float) -> None:
    found.warn(
        _DIFFERS, row, header=header, stated=stated, summed=summed, difference=stated - summed
    )


def _by_label(total: dict[str, str], cells: Cells, amounts: pl.Series) -> list[float]:
    """For a total of one fuel or site: the sums of the rows that share one of its cells."""
    named = {f.heading.letter for f in cells.block.fields if f.column.kind is not Kind.NUMBER}
    return [
        float(amounts.filter(cells.rows[name] == total[name]).sum())
        for name in named
        if total[name]
    ]


def _check_rows(cells: Cells, totals: Cells, field: Field) -> set[int]:
    """A total may cover the rows since any earlier total, those up to the next, or all."""
    amounts = cells.amounts[field.heading.letter, field.column.name].fill_null(0)
    running = pl.concat([pl.Series([0.0]), amounts.cum_sum()])
    places = cells.rows["row"].search_sorted(totals.rows["row"])
    sums = [0.0, *running.gather(places), running[-1]]
    agreed = set()
    stated_totals = totals.number(field)[field.column.name]
    for index, (total, stated) in enumerate(
        zip(totals.rows.iter_rows(named=True), stated_totals, strict=True), 1
    ):
        if stated is None or any(
            word in str(total).lower() for word in ("평균", "평 균", "average")
        ):
            continue
        since = [sums[index] - before for before in reversed(sums[max(0, index - 400) : index])]
        covered = [*since, sums[index + 1] - sums[index], sums[-1]]
        if any(_agrees(stated, each) for each in covered) or any(
            _agrees(stated, each) for each in _by_label(total, cells, amounts)
        ):
            agreed.add(total["row"])
        else:
            nearest = min(covered, key=lambda each: abs(each - stated) if each else math.inf)
            _differs(cells.found, total["row"], field.heading.text, stated, nearest)
    return agreed


def _check_columns(cells: Cells) -> list[str]:
    """The last column of a table with months across."""
    block, checked = cells.block, []
    for heading, meaning in zip(block.headings, block.meanings, strict=True):
        if not meaning or not meaning.total or any(f.heading == heading for f in block.fields):
            continue
        across = [f for f in block.fields if any(f.spread) and meaning.column in (None, f.column)]
        if meaning.when or not across:
            continue
        parts = numbers.split(cells.rows[heading.letter])
        mark, scratch = cells.marks[across[0].column.name], Findings()

        def written(
            name: str, parts: pl.DataFrame, mark: str = mark, scratch: Findings = scratch
        ) -> pl.Series:
            return numbers.read(cells.rows.select("row", text=name), parts, mark, "", scratch)[
                "value"
            ]

        letters = {f.heading.letter: cells.parts[f.column.name] for f in across}
        summed = pl.DataFrame(
            {name: written(name, each) for name, each in letters.items()}
        ).sum_horizontal()
        stated = written(heading.letter, parts)
        table = pl.DataFrame({"row": cells.rows["row"], "stated": stated, "summed": summed})
        for row, total, added in (
            table.filter(pl.col("stated") != pl.col("summed")).head(_MOST_TOTALS).rows()
        ):
            if not _agrees(total, added):
                _differs(cells.found, row, heading.text, total, added)
        checked.append(heading.letter)
    return checked


def unlabelled(cells: Cells, grid: Grid) -> bool:
    """Whether the last row has nothing but numbers, and these are the sums of the rest."""
    rows, fields = cells.rows, cells.block.fields
    named = [f.heading.letter for f in fields if f.column.kind is not Kind.NUMBER]
    if rows.height < 3 or not named or any(grid.cells[rows[-1, "row"] - 1, name] for name in named):
        return False
    trial = cells.for_totals(rows)
    columns = [trial.number(f)[f.column.name] for f in fields if _adds_up(f, cells)]
    sums = [_agrees(each[-1], float(each[:-1].sum())) for each in columns if each[-1] is not None]
    return bool(sums) and all(sums)


def reconcile(cells: Cells, total_rows: pl.DataFrame) -> list[str]:
    """Warn of each difference. Gives the letters of the total columns that were checked."""
    agreed: set[int] = set()
    if total_rows.height:
        totals = cells.for_totals(total_rows.head(_MOST_TOTALS))
        for field in cells.block.fields:
            if _adds_up(field, cells):
                agreed |= _check_rows(cells, totals, field)
    problems = cells.found.problems
    agreed -= set(problems.filter(pl.col("template") == _DIFFERS)["row"])
    sound = total_rows["row"].is_in(list(agreed))
    cells.found.skip(
        total_rows["row"].filter(sound), N_("a total that agrees with the rows"), warn=False
    )
    cells.found.skip(total_rows["row"].filter(~sound), N_("a total"))
    return _check_columns(cells)
