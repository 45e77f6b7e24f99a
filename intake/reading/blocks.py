"""Where a worksheet's tables are, and of which kind each is."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import polars as pl

from intake.reading import choices, titles, units
from intake.reading.fields import Field, Heading, assign, header_pairs, headings_of, layout_of
from intake.reading.grid import Grid, Row, shown
from intake.reading.headers import Lexicon, Meaning, dissect
from intake.reading.mapping import Mapping, mapping_for
from intake.reading.titles import Title
from intake.sheets import Kind, fold

_FIRST_ROWS = 100
_SEARCHED_ROWS = 20_000
_TITLE_ROWS = 30
_SAMPLES = 20
_FIGURE = re.compile(r"(?!(?:19|20)\d\d(?:[./-]?\d\d?){0,2}$)[-(₩]?\d[\d,. ]*\)?")


@dataclass(frozen=True)
class Block:
    key: str
    top: int
    bottom: int
    """The header's first and last row."""
    headings: Sequence[Heading]
    mapping: Mapping
    meanings: Sequence[Meaning | None] = ()
    lexicon: Lexicon | None = None
    """None if the table is of no known kind."""
    title: Title = Title()  # noqa: RUF009 (it is frozen)
    fields: Sequence[Field] = ()
    start: int = 1
    """The title's first row."""
    end: int = 0

    @property
    def score(self) -> int:
        """How many headers are explained. Periods across count as one, and as a date."""
        used = {f.column.name + f.meaning.date_part for f in self.fields}
        used |= {f.only[0] for f in self.fields if f.only}
        periods = max((len(f.meaning.when.split()) for f in self.fields), default=0)
        named = any(f.meaning.when and f.meaning.column for f in self.fields)
        return len(used) + periods + named + any(f.meaning.implied for f in self.fields)

    @property
    def given(self) -> set[str]:
        """The sheet's columns that something fills."""
        assert self.lexicon
        sheet, columns = self.lexicon.sheet, self.lexicon.columns
        names = {f.column.name for f in self.fields} | {*self.mapping.constants, *self.title.facts}
        names |= {f.meaning.implied[0] for f in self.fields if f.meaning.implied}
        for field in self.fields:
            for text in field.heading.samples[:3] if field.column.carries else ():
                names |= set(choices.meaning(text, field.column, sheet) or ())
        dated = any(columns[name].kind is Kind.DATE for name in names if name in columns)
        if sheet.meter and sheet.meter.end.name in names and dated:
            names.add(sheet.meter.column)
        if sheet.statement and sheet.statement.card.name in names:
            names.add(sheet.statement.asset)
        return names


def _has_figures(row: Row) -> bool:
    return any(_FIGURE.fullmatch(shown(cell)) for _, cell in header_pairs([row]) if cell)


def _is_known(text: str, known: set[str]) -> bool:
    header = dissect(text)
    named = {fold(text), fold("".join(header.words)), *map(fold, header.words)} & known
    return bool(named or header.unit or "월" in header.when)


def _continues(top: Row, bottom: Row, lexicon: Lexicon) -> bool:
    """Whether a row is the lower half of a header, and not the first record."""
    if _has_figures(bottom) or not any(bottom) or sum(map(bool, top)) < 2:
        return False
    known = False
    for index, cell in enumerate(bottom):
        if not cell or cell == "-":
            continue
        after = index + 1 < len(top) and not top[index + 1] and bottom[index + 1]
        above, below = lexicon.meaning(top[index]), lexicon.meaning(cell)
        unit = units.unit_of(cell.strip("()[]"))
        same = top[index] == cell or (above and below and above.column == below.column)
        repeated = top[index] and list(top).count(top[index]) > 1
        if top[index] and not (after or unit or same or repeated):
            return False
        if above and above.column and above.column.kind is Kind.DATE and below and below.when:
            return False
        known = known or bool(below or unit) or bool(lexicon.of_two_rows(top[index], cell))
    return known


class _Search:
    def __init__(
        self, grid: Grid, lexicons: Sequence[Lexicon], mappings: Sequence[Mapping]
    ) -> None:
        self.grid, self.lexicons, self.mappings = grid, lexicons, mappings
        self.blocks: list[Block] = []

    def _candidates(self) -> list[int]:
        """Rows with a known header near the top, and with two further down."""
        known = {name for lexicon in self.lexicons for name in lexicon.names}
        head = self.grid.cells.head(_SEARCHED_ROWS)
        stems = pl.exclude("row").str.to_lowercase().str.replace_all(r"\(.*|[\W_]", "")
        hits = pl.sum_horizontal(stems.is_in(known).fill_null(False))
        figures = pl.any_horizontal(pl.exclude("row").str.contains(r"^\d{3}$|^\d+,\d{3}"))
        later = head.filter(hits >= 2, ~figures.fill_null(False))["row"]
        mapped = {each.layout for each in self.mappings if each.sheet}
        first = [
            number
            for number, row in enumerate(self.grid.rows(1, _FIRST_ROWS), 1)
            if (not _has_figures(row) and any(_is_known(cell, known) for cell in row if cell))
            or (mapped and layout_of(headings_of([row])) in mapped)
        ]
        return sorted({*first, *later})

    def _title_start(self, top: int) -> int:
        if not self.blocks:
            return max(1, top - _TITLE_ROWS)
        previous, start = self.blocks[-1], top
        width = sum(bool(heading.text) for heading in previous.headings)
        for row in reversed(self.grid.rows(max(previous.bottom + 2, top - 10), top - 1)):
            filled = sum(map(bool, row))
            if _has_figures(row) or (filled > 1 and filled * 2 > width):
                break
            start -= 1
        return start

    def _unassigned(self, top: int, bottom: int) -> Block:
        below = self.grid.cells.slice(bottom, 2000)
        headings = [
            replace(
                each,
                samples=tuple(
                    map(shown, cells.drop_nulls().unique(maintain_order=True)[:_SAMPLES])
                ),
            )
            for each, cells in zip(
                headings_of(self.grid.rows(top, bottom)), below[:, 1:], strict=True
            )
        ]
        key = f"{self.grid.name}!{len(self.blocks) + 1}"
        mapping = mapping_for(self.mappings, key, layout_of(headings))
        return Block(key, top, bottom, headings, mapping, start=self._title_start(top))

    def _assigned(self, block: Block, lexicon: Lexicon) -> Block:
        pairs = header_pairs(self.grid.rows(block.top, block.bottom))
        meanings = [lexicon.of_two_rows(*pair) for pair in pairs]
        above = self.grid.rows(block.start, block.top - 1)
        title = titles.read(above, self.grid.name, lexicon)
        if self.blocks and (previous := self.blocks[-1]).lexicon is lexicon:
            period, stated = title.period, title.units or previous.title.units
            title = replace(title, period=period or previous.title.period, units=stated)
            title = title if title.facts else replace(title, facts=previous.title.facts)
        fields = assign(block.headings, meanings, title, lexicon, block.mapping)
        return replace(block, meanings=meanings, lexicon=lexicon, title=title, fields=fields)

    def _fits(self, row: int, *, exactly: bool = False) -> Iterator[Block]:
        for top, bottom in ((row, row), (row, row + 1), (row - 1, row))[: 2 if exactly else 3]:
            if (
                top <= (self.blocks[-1].bottom if self.blocks else 0)
                or bottom > self.grid.cells.height
            ):
                continue
            rows = self.grid.rows(top, bottom)
            lexicons = [
                each
                for each in self.lexicons
                if top == bottom or _continues(rows[0], rows[1], each)
            ]
            if not lexicons:
                continue
            block = self._unassigned(top, bottom)
            told = block.mapping.sheet and (
                exactly or block.mapping.layout == layout_of(block.headings)
            )
            for lexicon in lexicons:
                if block.mapping.sheet not in ("", lexicon.sheet.name):
                    continue
                if not told and not any(lexicon.meaning(cell) for each in rows for cell in each):
                    continue
                fit = self._assigned(block, lexicon)
                given, named = fit.given, {f.heading.letter for f in fit.fields}
                signed = all(given.intersection(group) for group in lexicon.sheet.signature)
                if told or (signed and len(named) >= min(2, len(lexicon.sheet.signature))):
                    yield fit

    def _best(self, row: int, *, exactly: bool = False) -> Block | None:
        def merit(block: Block) -> tuple[int, int, int, int]:
            assert block.lexicon
            required = {each.name for each in block.lexicon.sheet.columns if each.required}
            return block.score, block.bottom, block.top, -len(required - block.given)

        return max(self._fits(row, exactly=exactly), key=merit, default=None)

    def _is_title(self, block: Block, row: int) -> bool:
        """A row of labels over one row of values describes the table beneath it."""
        between = self.grid.rows(block.bottom + 1, min(row - 1, block.bottom + 10))
        return sum(map(any, between)) <= 1 and row <= block.bottom + 10

    def _consider(self, row: int) -> None:
        previous = self.blocks[-1] if self.blocks else None
        if previous and row <= previous.bottom:
            return
        if previous and self._is_title(previous, row):
            self.blocks.pop()
            fit = self._best(row)
            assert previous.lexicon
            better = fit and (fit.score > previous.score or not previous.lexicon.sheet.dated)
            if fit and better and fit.top > previous.bottom and self._convincing(fit):
                self.blocks.append(fit)
                return
            self.blocks.append(previous)
        if not (fit := self._best(row)) or (previous and not self._convincing(fit)):
            return
        untitled = not any(map(any, self.grid.rows(fit.start, fit.top - 1)))
        if not (previous and untitled and self._keys(fit) == self._keys(previous)):
            self.blocks.append(fit)

    @staticmethod
    def _keys(block: Block) -> list[str]:
        return [heading.key for heading in block.headings]

    def _convincing(self, block: Block) -> bool:
        """Among records, only a row that is mostly headers starts another table."""
        named = {f.heading.letter for f in block.fields if not f.meaning.implied}
        filled = sum(bool(heading.text) for heading in block.headings)
        return len(named) >= 2 and len(named) * 3 > filled

    def _widest(self) -> int:
        """The likeliest header of a table whose headers are not known."""
        rows = self.grid.rows(1, _TITLE_ROWS)
        widths = [sum(map(bool, row)) for row in rows]
        full = [n for n, width in enumerate(widths, 1) if width * 3 > max(widths) * 2]
        return next((n for n in full if not _has_figures(rows[n - 1])), full[0] if full else 1)

    def run(self) -> list[Block]:
        told = mapping_for(self.mappings, f"{self.grid.name}!1", "").header_row
        told = min(told, self.grid.cells.height)
        for row in [] if told else self._candidates():
            self._consider(row)
        if not self.blocks:
            row = told or self._widest()
            self.blocks = [self._best(row, exactly=True) or self._unassigned(row, row)]
        ends = [block.start - 1 for block in self.blocks[1:]] + [self.grid.cells.height]
        return [replace(block, end=end) for block, end in zip(self.blocks, ends, strict=True)]


def find(grid: Grid, lexicons: Sequence[Lexicon], mappings: Sequence[Mapping]) -> list[Block]:
    return _Search(grid, lexicons, mappings).run()
