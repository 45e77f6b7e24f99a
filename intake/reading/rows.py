"""Which rows under a header are records, with their merged cells and ditto marks filled in."""

import re
from collections.abc import Sequence

import polars as pl

from intake.messages import N_
from intake.reading.blocks import Block
from intake.reading.cells import DASHES
from intake.reading.fields import Field
from intake.reading.findings import Findings
from intake.reading.grid import Grid, Row, letter, shown
from intake.reading.headers import TOTAL_WORDS, months_in
from intake.sheets import Kind, fold

_DITTOS = (
    "〃",
    '"',
    "″",
    "”",
    "“",
    "''",
    "상동",
    "동상",
    "위와 같음",
    "ditto",
    "Ditto",
    "same as above",
)
_SPACED = "|".join(" ?".join(word) if word[0] >= "가" else word for word in TOTAL_WORDS.split("|"))
_TOTAL = rf"(?i)^[\[(<]? ?(?:{_SPACED}|평 ?균|average) ?(?:\(.*\))?[\])>:]?$"
_TOTAL_OF = (
    r"(?i)(?:[합소총누] ?계|[ 월기]? 계|\d월계|평균| total| subtotal) ?(?:\(.*\))?[\])>:]?$"
    r"|^(?:합 ?계|소 ?계|총 ?계|(?:sub|grand )?total )"
    r"|(?:^|[\s①-⑳])총 ?(?:주행|사용|금액|\d+ ?[건대])"
)
_NOTE = re.compile(
    r"[※*#]|주\d?\s*[):]|(?:notes?|source|출처|자료|비고)\s*:"
    r"|[-=_` ]{3,}(?:csv)?$|\W*이하 ?여백",
    re.I,
)
_CLOSING = re.compile(
    r"작성|확인|담당|승인|결재|이상|출력|끝|page|sign|export|generat|print|end of", re.I
)

col = pl.col


def _filled(letters: Sequence[str]) -> pl.Expr:
    return pl.sum_horizontal(pl.lit(0), *(col(name).is_not_null() for name in letters))


def _letters(fields: Sequence[Field]) -> list[str]:
    return list(dict.fromkeys(field.heading.letter for field in fields))


def _matching(cells: pl.Series, pattern: str) -> pl.Series:
    return cells.str.contains(pattern).fill_null(False)


def _is_total(rows: pl.DataFrame, block: Block) -> pl.Series:
    """By its label. A label that is part of a longer text counts only in an incomplete row."""
    assert block.lexicon
    aids = {column.name for column in block.lexicon.sheet.aids}
    named = _letters([f for f in block.fields if f.column.kind is not Kind.NUMBER])
    labels = _letters(
        [f for f in block.fields if f.heading.letter in named and f.column.name not in aids]
    )
    leftmost = min(rows.columns.index(name) for name in _letters(block.fields))
    usual = [name for name in named if rows[name].null_count() * 2 < rows.height]
    incomplete = rows.select(_filled(usual) < len(usual)).to_series()
    total = pl.repeat(False, rows.height, eager=True)
    for name in dict.fromkeys([*rows.columns[1 : leftmost + 1], *labels]):
        texts = rows[name].unique()
        exact, part = (texts.filter(_matching(texts, each)) for each in (_TOTAL, _TOTAL_OF))
        if len(exact):
            total |= rows[name].is_in(exact.implode()).fill_null(False)
        if len(part):
            dated = any(
                f.heading.letter == name and f.column.kind is Kind.DATE for f in block.fields
            )
            sure = part if dated else part.filter(_matching(part, "(?i)[합소총] ?계$|subtotal$"))
            total |= rows[name].is_in(sure.implode()).fill_null(False)
            total |= rows[name].is_in(part.implode()).fill_null(False) & incomplete
    return total


def _says_nothing(row: dict[str, str | None], block: Block) -> bool:
    """Whether no cell of a row is of its column's kind."""
    for field in block.fields:
        text, column = shown(row[field.heading.letter]), field.column
        if column.kind is Kind.NUMBER and re.match(r"[-(₩]?\d[\d,. ]*\D{0,4}$", text):
            return False
        if column.vocabulary and fold(text) in column.vocabulary.codes:
            return False
        if column.kind is Kind.DATE and months_in(text) is not None:
            return False
        if column.pattern and re.fullmatch(column.pattern, text):
            return False
    return True


def _notes(rows: pl.DataFrame, block: Block) -> list[int]:
    """Remarks between the records, and the lines that close a form."""
    letters = rows.columns[1:]
    lone = rows.filter(_filled(letters) == 1).with_columns(text=pl.coalesce(letters)).head(10_000)
    remarks = [row for row, text in lone.select("row", "text").rows() if _NOTE.match(text)]
    tail = []
    for row in rows.tail(30).reverse().iter_rows(named=True):
        if not _says_nothing(row, block):
            break
        tail.append(row)
    closed, present = False, set(rows["row"].tail(31)) | {block.bottom}
    for row in reversed(tail):
        text = " ".join(row[name] for name in letters if row[name])
        apart = row["row"] - 1 not in present and block.lexicon and block.lexicon.sheet.dated
        lonely = sum(bool(row[name]) for name in letters) == 1 and " " in text
        closed = closed or bool(apart or lonely or _NOTE.match(text) or _CLOSING.search(text))
        remarks += [row["row"]] * closed
    return remarks


def _unmerged(rows: pl.DataFrame, grid: Grid, block: Block) -> pl.DataFrame:
    """A merged cell holds for each of its rows. A merged figure is still one figure."""
    figures = _letters(
        [
            f
            for f in block.fields
            if f.column.summed
            or (
                f.column.kind is Kind.NUMBER
                and f.column.unit in ("t", "kg")
                and not (block.lexicon and block.lexicon.figures)
            )
        ]
    )
    sources: dict[str, dict[int, str]] = {}
    for merge in grid.merges:
        name = letter(merge.left)
        inside = block.bottom < merge.top <= block.end and name in grid.letters
        if inside and name not in figures and (text := grid.cells[merge.top - 1, name]):
            covered = range(merge.top + 1, min(merge.bottom, block.end) + 1)
            sources.setdefault(name, {}).update(dict.fromkeys(covered, text))
    return rows.with_columns(
        col(name).fill_null(col("row").replace_strict(texts, default=None, return_dtype=pl.String))
        for name, texts in sources.items()
        if texts
    )


def _repeated(rows: pl.DataFrame, block: Block, found: Findings) -> pl.DataFrame:
    """Fill in ditto marks, and the empty cells that stand for the one above."""
    down = _letters([f for f in block.fields if f.column.name in block.mapping.fill_down])
    first = min(block.fields, key=lambda field: rows.columns.index(field.heading.letter))
    cells = rows[first.heading.letter]
    # A table with months across is grouped by its first column, whose merging CSV forgets.
    grouped = any(f.meaning.when for f in block.fields) and first.column.kind is Kind.TEXT
    if grouped and first.heading.letter not in down and cells.null_count() and cells[0]:
        down.append(first.heading.letter)
        found.warn(
            N_("Empty cells under “{header}” were read as repeating the one above."),
            column=first.column.name,
            header=first.heading.text,
        )
    rows = rows.with_columns(col(down).forward_fill())
    for name in rows.columns[1:]:
        if (ditto := rows[name].is_in(_DITTOS).fill_null(False)).any():
            source = pl.when(~ditto).then(pl.int_range(pl.len())).forward_fill()
            rows = rows.with_columns(
                pl.when(ditto).then(col(name).gather(source)).otherwise(name).alias(name)
            )
    return rows


def _check_widths(rows: pl.DataFrame, grid: Grid, block: Block, found: Findings) -> None:
    """An unquoted 1,200 is two fields, and shifts all that follow."""
    if grid.widths is None:
        return
    width = max(grid.widths[block.top - 1], grid.widths[block.bottom - 1])
    rows = rows.with_columns(width=grid.widths.gather(rows["row"] - 1))
    allowed = max(width, rows["width"].min() or 0) if rows.height > 1 else width + 1
    spills = _filled(grid.letters[width:]) > 0
    found.each(
        rows.filter((col("width") > allowed) | spills),
        None,
        N_(
            "This row has {found} fields, but the header has {expected}. Put quotation marks "
            "around a value that contains “{separator}”."
        ),
        found=col("width"),
        expected=pl.lit(width),
        separator=pl.lit(grid.separator),
    )


def _without(rows: pl.DataFrame, numbers: pl.Series) -> pl.DataFrame:
    return rows.filter(~col("row").is_in(numbers.implode())) if len(numbers) else rows


def _same_as(header: Row, letters: Sequence[str]) -> pl.Expr:
    return pl.all_horizontal(
        col(name).eq_missing(pl.lit(text, pl.String))
        for name, text in zip(letters, header, strict=True)
    )


def split(grid: Grid, block: Block, found: Findings) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that are records, and those that are totals."""
    letters = grid.letters
    rows = grid.cells.slice(block.bottom, block.end - block.bottom).filter(_filled(letters) > 0)
    for header in grid.rows(block.top, block.bottom):
        rows = _without(rows, rows.filter(_same_as(header, letters))["row"])
    left_out = rows.filter(col("row").is_in(block.mapping.left_out))["row"]
    notes = pl.Series(_notes(rows, block), dtype=pl.Int64)
    found.skip(notes, N_("a remark"))
    rows = _without(rows, notes)
    totalled = rows.height and block.lexicon and block.lexicon.sheet.totalled
    totals = rows.filter(_is_total(rows, block)) if totalled else rows.clear()
    rows = _without(rows, totals["row"])
    # A form's spare lines hold only their number, or only the day that they were meant for.
    telling = _letters([f for f in block.fields if f.column.kind is not Kind.DATE])
    silent = (col(name).is_null() | col(name).is_in(DASHES) for name in telling)
    spare = rows.filter(pl.all_horizontal(True, *silent))
    unread = [name for name in letters[1:] if name not in _letters(block.fields)]
    found.skip(spare.filter(_filled(unread) > 0)["row"], N_("nothing in the columns that are read"))
    found.skip(spare.filter(_filled(unread) == 0)["row"], N_("a spare line"), warn=False)
    rows = _unmerged(_without(rows, spare["row"]), grid, block)
    rows = _repeated(rows, block, found) if rows.height else rows
    found.skip(left_out, N_("left out by choice"))
    rows = _without(rows, left_out)
    _check_widths(rows, grid, block, found)
    return rows, totals
