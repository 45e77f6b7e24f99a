"""What the rows above a header say of the whole table: its period, units, site or plate."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from intake.reading import choices, units
from intake.reading.dates import Period, read_period
from intake.reading.findings import Unreadable
from intake.reading.grid import Row, shown
from intake.reading.headers import Lexicon
from intake.sheets import Column, Kind

_YEAR = r"(?:(?<![\d가-힣])(?:19|20)\d\d(?![\d,]| ?(?:cc|km|원|호))|(?<!\d)\d\d(?= ?년))"
_ENGLISH_MONTH = r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_PART = "[1-4] ?분기|q[1-4]|[상하]반기"
_REST = rf"(?: ?년도?)?(?: ?[./-]? ?(?:{_PART}|\d\d?(?: ?월|(?![\d가-힣]))))?"
_DAY = r"(?: ?[./-]? ?\d\d?(?: ?일|(?![\d가-힣])))?"
_DATE = rf"(?:(?:{_ENGLISH_MONTH}|q[1-4]) )?{_YEAR}{_REST}{_DAY}"
_PERIOD = re.compile(
    rf"{_DATE}\.?(?:(?: ?[~∼〜] ?| (?:-|–|to) )(?:{_DATE}|\d\d?(?:월|[./-]\d\d?)))?",
    re.I,
)
_WHEN_MADE = re.compile(
    r"작성|출력|발행|인쇄|조회 ?일|다운로드|기준 ?일|개정|연식|취득|등록일"
    r"|print|export|generat|creat|as of",
    re.IGNORECASE,
)
_UNITS = re.compile(r"(?:단위|\bunits?)\s*[:：]\s*([^)\]]+)|[(\[]([^)\]]+)[)\]]", re.IGNORECASE)


@dataclass(frozen=True)
class Title:
    period: Period | None = None
    units: tuple[str, ...] = ()
    facts: dict[str, str] = field(default_factory=dict)
    """Text for the sheet's columns."""
    figure: Column | None = None
    """The one figure that the title names, for columns that are headed by a month alone."""


def _texts(rows: Sequence[Row]) -> Iterator[str]:
    """Every cell, but for those that tell when the file was made."""
    for row in rows:
        cells = [shown(cell) for cell in row if cell]
        for before, cell in zip(["", *cells], cells, strict=False):
            if not (_WHEN_MADE.search(before) and not re.search(r"\d", before)):
                made = _WHEN_MADE.search(cell)
                yield cell[: made.start()] if made else cell


def period_in(texts: Sequence[str]) -> Period | None:
    """The narrowest period named, if the others hold it. A lone day only dates the document."""
    periods = []
    for match in (match for text in texts for match in _PERIOD.finditer(text.replace("_", " "))):
        try:
            period = read_period(match[0])
        except Unreadable:
            continue
        if period.first != period.last:
            periods.append(period)
    narrowest = min(periods, key=lambda period: period.last - period.first, default=None)
    if narrowest and all(p.first <= narrowest.first and narrowest.last <= p.last for p in periods):
        return narrowest
    return None


def period_of_names(worksheet: str, title: Period | None, fallback: Period | None) -> Period | None:
    """A worksheet named 3월 narrows the year that the title, or else the file, gives."""
    if title and (title.last - title.first).days < 360:
        return title
    try:
        named = read_period(worksheet, period=title or fallback) if "월" in worksheet else None
    except Unreadable:
        named = None
    named = named or period_in([worksheet])
    if title and named and named.first.year != title.first.year:
        return title
    return named or title


def _is_measure(word: str) -> bool:
    unit = units.unit_of(word)
    return unit is not None and unit.dimension not in ("number", "time")


def _units(texts: Sequence[str]) -> tuple[str, ...]:
    found = []
    for text in texts:
        for stated, bracketed in _UNITS.findall(text):
            words = re.split(
                r"[,·]", re.sub(r"(?i)^(?:단위|units?)\s*[:：]?", "", stated or bracketed)
            )
            found += [word.strip() for word in words if _is_measure(word)]
    return tuple(dict.fromkeys(found))


def _labelled(rows: Sequence[Row], lexicon: Lexicon) -> Iterator[tuple[Column, str]]:
    """A label's value is after its colon, to its right, or beneath it."""

    def column_of(text: str | None) -> Column | None:
        meaning = lexicon.meaning(text)
        return meaning.column if meaning and not meaning.implied else None

    for number, row in enumerate(rows):
        for index, cell in enumerate(row):
            pairs = re.findall(
                r"([^:：/,|]+)[:：]\s*([^:：/,|]+?)(?=$|[/,|]| \S+ ?[:：])", cell or ""
            )
            for label, value in pairs:
                if column := column_of(label.strip(" ■□○●▶-")):
                    yield column, value.strip()
            if not pairs and (column := column_of((cell or "").rstrip(":： "))):
                beside = next(filter(None, row[index + 1 : index + 4]), None)
                below = rows[number + 1][index] if number + 1 < len(rows) else None
                labels = sum(column_of(each) is not None for each in row) * 2
                across = labels > sum(map(bool, row)) and below and not column_of(below)
                if (value := below if across else beside) and not column_of(value):
                    yield column, shown(value)


def _mentioned(texts: Sequence[str], lexicon: Lexicon) -> Iterator[tuple[Column, str]]:
    for column in lexicon.sheet.columns:
        for text in texts:
            if column.pattern:
                yield from ((column, value) for value in re.findall(column.pattern, text))
            elif column.across and column.required and column.vocabulary:
                words = re.findall(r"[\w-]+", text)
                yield from ((column, w) for w in words if choices.meaning(w, column, lexicon.sheet))


def _agreed(found: Iterator[tuple[Column, str]], lexicon: Lexicon) -> dict[str, str]:
    values: dict[str, set[str]] = {}
    for column, value in found:
        usable = column.kind is Kind.TEXT or (
            column.kind is Kind.CHOICE and choices.meaning(value, column, lexicon.sheet)
        )
        if usable and value not in ("전체", "전사", "All", "all", "-"):
            values.setdefault(column.name, set()).add(value)
    return {name: texts.pop() for name, texts in values.items() if len(texts) == 1}


def _figure(texts: Sequence[str], lexicon: Lexicon) -> Column | None:
    words = [word for text in texts for word in re.findall(r"\w+", text)]
    meanings = (lexicon.meaning(word) for word in words if not units.unit_of(word))
    named = {each.column.name for each in meanings if each and each.column and each.column.summed}
    return lexicon.columns[named.pop()] if len(named) == 1 else None


def read(rows: Sequence[Row], worksheet: str, lexicon: Lexicon) -> Title:
    texts = list(_texts(rows))
    facts = (
        _agreed(_mentioned([worksheet], lexicon), lexicon)
        | _agreed(_mentioned(texts, lexicon), lexicon)
        | _agreed(_labelled(rows, lexicon), lexicon)
    )
    figure = _figure(texts, lexicon) or _figure([worksheet], lexicon)
    return Title(period_in(texts), _units(texts), facts, figure)
