"""Which of a file's columns fills which of a sheet's, by its header or by the user's choice."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from intake.reading.grid import Row, letter, shown
from intake.reading.headers import UNIT_HEADERS, Lexicon, Meaning, months_in
from intake.reading.mapping import Mapping
from intake.reading.titles import Title
from intake.sheets import Column, Kind, fold

_MEASURE_HEADERS = frozenset({"구분", "항목", "지표", "item", "measure", "metric"})


@dataclass(frozen=True)
class Heading:
    """A column of the file."""

    letter: str
    text: str
    key: str
    """Names it in a `Mapping`, wherever in the file it stands."""
    column: str = ""
    """The sheet's column that it fills."""
    unit: str = ""
    used: bool = False
    samples: tuple[str, ...] = ()


@dataclass(frozen=True)
class Field:
    heading: Heading
    column: Column
    meaning: Meaning
    chosen: bool = False
    only: tuple[str, str] | None = None
    """The field holds this column only in the rows that have this text under this letter."""

    @property
    def spread(self) -> tuple[str, tuple[str, str] | None]:
        """Fields that differ in this make separate records from one row."""
        return self.meaning.when, self.meaning.implied


def _as_months(row: Row) -> Row:
    """1 to 12 in a row are months, and so are the first days of several months."""
    numbers = [cell.lstrip("0") for cell in row if cell and re.fullmatch(r"\d\d?", cell)]
    if numbers == [str(month) for month in range(1, 13)]:
        return [f"{cell}월" if cell and cell.lstrip("0") in numbers else cell for cell in row]
    days = [cell for cell in row if cell and re.fullmatch(r"\d{4}-\d\d-\d\d", cell)]
    if len(days) > 1 and all(day.endswith("-01") for day in days):
        return [cell[:7] if cell and cell in days else cell for cell in row]
    texts = [shown(cell) for cell in row]
    if any(re.fullmatch(r"\d{4}\.0\d", text) for text in texts):  # Excel drops October's zero.
        return [re.sub(r"^(\d{4}\.1)$", r"\g<1>0", text) or None for text in texts]
    return row


def header_pairs(rows: Sequence[Row]) -> list[tuple[str | None, str | None]]:
    """Each column's upper and lower header. An upper one stands over those to its right too."""
    if len(rows) == 1:
        return [(None, cell) for cell in _as_months(rows[0])]
    pairs, group = [], None
    for top, bottom in zip(_as_months(rows[0]), _as_months(rows[1]), strict=True):
        bottom = None if bottom == "-" else bottom  # A row of units, where a column has none.
        group = (top or group) if bottom else None
        pairs.append((top or group, bottom))
    return pairs


def headings_of(rows: Sequence[Row]) -> list[Heading]:
    headings: list[Heading] = []
    seen: Counter[str] = Counter()
    for index, pair in enumerate(header_pairs(rows)):
        text = " ".join(dict.fromkeys(shown(cell) for cell in pair if cell))
        key = fold(text) or f"#{letter(index)}"
        seen[key] += 1
        headings.append(
            Heading(letter(index), text, key if seen[key] == 1 else f"{key}#{seen[key]}")
        )
    return headings


def layout_of(headings: Sequence[Heading]) -> str:
    """The same for every file with these headers, in any order and for any year."""
    keys = sorted(re.sub(r"20\d\d", "", heading.key) for heading in headings if heading.text)
    return hashlib.sha256("\t".join(keys).encode()).hexdigest()[:16]


def _by_row(
    open_ended: Sequence[tuple[Heading, Meaning]],
    others: Sequence[Heading],
    lexicon: Lexicon,
) -> list[Field]:
    """Where another column says, row by row, which figure or unit the numbers are."""
    for heading in others:
        if heading.key not in _MEASURE_HEADERS | UNIT_HEADERS:
            continue
        said = {text: lexicon.meaning(text) for text in heading.samples}
        figures = {
            text: (each.column, each.unit)
            for text, each in said.items()
            if each and each.column and each.column.kind is Kind.NUMBER and not each.doubt
        }
        if figures:
            return [
                Field(own, column, replace(meaning, unit=unit), only=(heading.letter, text))
                for own, meaning in open_ended
                for text, (column, unit) in figures.items()
            ]
    return []


def _holds(column: Column, text: str) -> bool:
    if column.kind is Kind.DATE:
        return not text.isdecimal() and months_in(text) is not None
    if column.across and column.vocabulary:
        return fold(text) in column.vocabulary.codes
    return bool(column.pattern and re.fullmatch(column.pattern, text))


def _by_content(others: Sequence[Heading], fields: list[Field], lexicon: Lexicon) -> list[Field]:
    """A column headed 구분, or not at all, is what most of its cells are."""
    found: list[Field] = []
    for heading in others:
        for column in lexicon.sheet.columns:
            held = sum(_holds(column, text) for text in heading.samples)
            if held * 2 > len(heading.samples) and all(f.column != column for f in fields + found):
                found.append(Field(heading, column, Meaning(column, rank=100)))
    return found


def _default_figure(title: Title, lexicon: Lexicon) -> Column | None:
    by_unit = {c.name: c for unit in title.units if (c := lexicon.figure_in(unit))}
    if len(by_unit) == 1 and not (title.figure and lexicon.fits(title.units[0], title.figure)):
        return by_unit.popitem()[1]
    evident = (each for each in lexicon.figures if each.unit_column or len(lexicon.figures) == 1)
    return title.figure or next(evident, None)


def _one_calendar(fields: list[Field]) -> list[Field]:
    """Keep the finest periods across, and only the columns that can stand beside them."""
    lengths = {f.meaning.when: months_in(f.meaning.when) for f in fields if f.meaning.when}
    dated = [f for f in fields if f.column.kind is Kind.DATE and f.meaning.date_part != "year"]
    if not lengths:
        return fields
    if len(lengths) == 1 and dated:
        return [replace(f, meaning=replace(f.meaning, when="")) for f in fields]
    finest = min(length or 0 for length in lengths.values())
    return [
        f
        for f in fields
        if (lengths[f.meaning.when] == finest if f.meaning.when else not f.column.summed)
        and not (f in dated and finest < 12 and f.meaning.date_part not in ("day", "month"))
    ]


def _best(fields: list[Field]) -> list[Field]:
    """Of several for one column, those that the user chose, else those with the best header."""

    def slot(field: Field) -> tuple[object, ...]:
        return field.column.name, field.spread, field.only, field.meaning.date_part

    def merit(field: Field) -> tuple[bool, bool, bool, int]:
        meaning = field.meaning
        return (
            not field.chosen,
            bool(meaning.doubt),
            meaning.total,
            meaning.rank * (not field.chosen),
        )

    best: dict[tuple[object, ...], Field] = {}
    for field in sorted(fields, key=merit):
        best.setdefault(slot(field), field)
    spread = any(f.meaning.implied for f in fields)
    return [
        f
        for f in fields
        if merit(f) == merit(best[slot(f)])
        and not (spread and f.column.summed and not f.meaning.implied)
    ]


def assign(
    headings: Sequence[Heading],
    meanings: Sequence[Meaning | None],
    title: Title,
    lexicon: Lexicon,
    mapping: Mapping,
) -> list[Field]:
    fields, open_ended, others = [], [], []
    for heading, meaning in zip(headings, meanings, strict=True):
        if unit := mapping.units.get(heading.key):
            meaning = replace(meaning or Meaning(), unit=unit, doubt="")
        if heading.key in mapping.columns:
            if column := lexicon.columns.get(mapping.columns[heading.key]):
                kept = replace(meaning or Meaning(), column=column, doubt="", total=False)
                fields.append(Field(heading, column, kept, chosen=True))
        elif heading.key in _MEASURE_HEADERS and (found := _by_content([heading], fields, lexicon)):
            fields += found
        elif meaning and meaning.column and not (meaning.total and meaning.when):
            fields.append(Field(heading, meaning.column, meaning))
        elif meaning and (meaning.when or meaning.implied) and not meaning.total:
            open_ended.append((heading, meaning))
        else:
            others.append(heading)
    fields += _by_content([each for each in others if not each.text], fields, lexicon)
    others += [f.heading for f in fields if f.heading.key in _MEASURE_HEADERS and not f.chosen]
    unitless = [f for f in fields if f.column.summed and f.column.unit and not f.meaning.unit]
    if open_ended:
        figure = _default_figure(title, lexicon)
        fields += _by_row(open_ended, others, lexicon) or [
            Field(heading, figure, meaning) for heading, meaning in open_ended if figure
        ]
    elif quantities := [f for f in unitless if f.column.unit != "KRW"] or unitless:
        units = [heading for heading in others if heading.key in UNIT_HEADERS]
        if by_row := _by_row([(quantities[-1].heading, quantities[-1].meaning)], units, lexicon):
            fields = [f for f in fields if f is not quantities[-1]] + by_row
    telling = {f.only[0] for f in fields if f.only}
    return _best(_one_calendar([f for f in fields if f.heading.letter not in telling]))
