"""What one header says: its column, and perhaps a unit, a period or a fuel as well."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Final

from intake.reading import units
from intake.reading.dates import Period, read_span
from intake.reading.findings import Unreadable
from intake.reading.grid import shown
from intake.sheets import Column, Kind, Sheet, fold

TOTAL_WORDS: Final = (
    "합계|소계|총계|총합계|총합|누계|월계|연계|계|grand total|sub-?total|totals?|sum"
)
UNIT_HEADERS: Final = frozenset({"단위", "unit", "units", "uom"})

_DATE_PARTS = {
    **dict.fromkeys(("연도", "년도", "년", "연", "보고연도", "기준연도", "year"), "year"),
    **dict.fromkeys(("월", "월별", "사용월", "기준월", "분기", "month", "quarter"), "month"),
    **dict.fromkeys(("일", "day"), "day"),
}
_TOTAL = re.compile(rf"(?:^|\s)(?:{TOTAL_WORDS}|연간 ?합계|ytd)(?:\s|$)", re.IGNORECASE)
_HARMLESS = re.compile(
    r"(?:vat|부가세|세금)포함|incl\w*(?:vat|tax)|필수|선택|required|optional|실적|합계|계|총|total"
    r"|[월연]간?|당월|금월|monthly|annual|[a-z]|\d"
)
_QUALIFIER = re.compile(r"^(?:총|월간|연간|당월|금월|월별|월|total|monthly|annual)")
_MAY_BE_PERIOD = re.compile(
    r"\d|반기|jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|dec", re.IGNORECASE
)


@dataclass(frozen=True)
class Header:
    """A header taken apart, whatever sheet it may belong to."""

    words: tuple[str, ...]
    unit: str
    when: str
    asides: tuple[str, ...]


@dataclass(frozen=True)
class Meaning:
    column: Column | None = None
    unit: str = ""
    when: str = ""
    """The period that the column's figures are for, where months run across."""
    implied: tuple[str, str] | None = None
    """A choice that the column's figures are for, as its column and code."""
    rank: int = 0
    """Of two headers for one column, the lower is the more exact."""
    doubt: str = ""
    """Words in brackets that may change what a number means."""
    date_part: str = ""
    total: bool = False


def months_in(text: str) -> int | None:
    """The length of the period that a text names, or None if it names none."""
    if not _MAY_BE_PERIOD.search(text) or re.fullmatch(r"\d{5}", text):
        return None
    try:
        return read_span(text, "ymd", Period(*[Period.of_year(2024).first] * 2)).months
    except Unreadable:
        return None


def _without_period(words: list[str]) -> tuple[list[str], str]:
    for size in range(min(len(words), 4), 0, -1):
        for period, rest in ((words[:size], words[size:]), (words[-size:], words[:-size])):
            if months_in(" ".join(period)) is not None:
                return rest, " ".join(period)
    return words, ""


def _without_unit(words: list[str]) -> tuple[list[str], str]:
    for size in (3, 2, 1):
        if len(words) >= size and units.unit_of(unit := " ".join(words[-size:])):
            rest = words[:-size]
            return rest[:-1] if rest[-1:] == ["in"] else rest, unit
    return words, ""


@lru_cache(maxsize=8192)
def dissect(text: str) -> Header:
    text = unicodedata.normalize("NFKC", re.sub("[①-⑳*※]", "", shown(text)[:200]))
    text = re.sub(r"^\d\d?[.)] ?(?=[^\d\s])", "", text)
    brackets = r"[(\[]([^()\[\]]*)[)\]]"
    asides = [
        re.sub(r"(?i)^(?:단위|unit|in )\s*:?", "", aside).strip()
        for inside in re.findall(brackets, text)
        for aside in re.split(r",(?!000)", inside)
    ]
    text = re.sub(r"(?<=\d)(월분?|년도?|분기)(?=[가-힣]{2})", r"\1 ", re.sub(brackets, " ", text))
    text = re.sub(r"(?<=[가-힣])/?(?=[A-Za-z%][A-Za-z/3]*\s*$)", " ", text)
    words, when = _without_period(text.replace("_", " ").replace(", ", " ").split())
    written = [aside for aside in asides if units.unit_of(aside)]
    words, unit = (words, written[0] * (len(written) == 1)) if written else _without_unit(words)
    others = [aside for aside in asides if aside and aside not in written]
    if not when and (periods := [aside for aside in others if months_in(aside)]):
        when = periods[0]
        others.remove(when)
    return Header(tuple(words), unit, when, tuple(others))


class Lexicon:
    """The headers that one sheet knows."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.columns = {column.name: column for column in (*sheet.columns, *sheet.aids)}
        self.names: dict[str, tuple[Column, int]] = {}
        for column in self.columns.values():
            self.names[fold(column.name)] = (column, 0)
        for column in self.columns.values():
            for rank, header in enumerate((column.label, *column.headers), 1):
                self.names.setdefault(fold(header), (column, rank))
        for column in self.columns.values():
            if column.unit and (stem := fold("".join(dissect(column.name).words))):
                self.names.setdefault(stem, (column, 99))
        self.figures = [column for column in sheet.columns if column.summed]
        self.across = [column for column in sheet.columns if column.across]
        self._meanings: dict[str, Meaning | None] = {}

    def figure_in(self, unit: str) -> Column | None:
        """The figure that a unit alone stands for."""
        known = units.unit_of(unit)
        fitting = (column for column in self.figures if self.fits(unit, column))
        return next(fitting, None) if known and known.dimension else None

    def fits(self, unit: str, column: Column) -> bool:
        vocabulary = self.columns[column.unit_column].vocabulary if column.unit_column else None
        return bool(
            units.choose(unit, vocabulary) if vocabulary else units.factor(unit, column.unit)
        )

    def _choice(self, text: str) -> tuple[str, str] | None:
        for column in self.across:
            if column.vocabulary and (code := column.vocabulary.codes.get(fold(text))):
                return column.name, code
        return None

    def _named(self, stem: str) -> Meaning | None:
        found = self.names.get(stem) or self.names.get(_QUALIFIER.sub("", stem))
        if not found or (stem not in self.names and not found[0].summed):
            return None
        part = _DATE_PARTS.get(stem, "") if found[0].kind is Kind.DATE else ""
        return Meaning(found[0], rank=found[1], date_part=part)

    def _for_a_choice(self, stem: str) -> Meaning | None:
        """Such as 경유, or 경유 사용량."""
        if implied := self._choice(stem):
            return Meaning(implied=implied)
        for cut in range(2, len(stem) - 1):
            for choice, rest in ((stem[:cut], stem[cut:]), (stem[cut:], stem[:cut])):
                named, implied = self._named(rest), self._choice(choice)
                if implied and named and named.column and named.column.kind is Kind.NUMBER:
                    return replace(named, implied=implied)
        return None

    def _narrowed(self, implied: tuple[str, str] | None, aside: str) -> tuple[str, str] | None:
        """도시가스(LNG) is one name, and not LNG."""
        vocabulary = self.columns[implied[0]].vocabulary if implied else None
        if not (implied and vocabulary):
            return None
        words = (word for word, code in vocabulary.codes.items() if code == implied[1])
        return next(filter(None, (self._choice(word + aside) for word in words)), None)

    def _with_asides(self, meaning: Meaning, asides: tuple[str, ...]) -> Meaning:
        for aside in asides:
            named = self._named(fold(aside))
            if meaning.column and meaning.column.kind is not Kind.NUMBER:
                continue
            if implied := self._narrowed(meaning.implied, aside) or self._choice(aside):
                meaning = replace(meaning, implied=implied)
            elif named and named.column and meaning.column in (None, named.column):
                meaning = replace(meaning, column=named.column)
            elif not _HARMLESS.fullmatch(fold(aside)):
                meaning = replace(meaning, doubt=aside)
        return meaning

    def _interpret(self, text: str) -> Meaning | None:
        header = dissect(text)
        stem = fold("".join(header.words))
        if (whole := self._named(fold(text))) and whole.column:
            fitting = header.unit and self.fits(header.unit, whole.column)
            return replace(whole, unit=header.unit if fitting else "")
        if header.asides and (joined := self._named(stem + fold("".join(header.asides)))):
            return replace(joined, unit=header.unit, when=header.when)
        total = _TOTAL.search(" ".join(header.words)) and not self._named(stem)
        if total:
            stem = fold(_TOTAL.sub("", " ".join(header.words)))
        meaning = (self._named(stem) or self._for_a_choice(stem)) if stem else Meaning()
        if meaning is None:
            return Meaning(total=True) if total and header.when else None
        if meaning.column and meaning.column.kind is not Kind.NUMBER:
            # "일자(일)" is a date still, but "연료(L)" is a volume and not the name of a fuel.
            figure = self.figure_in(header.unit) if meaning.column.across else None
            if total or (header.when and not figure):
                return None
            if not figure:
                return meaning
            meaning = Meaning(figure, rank=99)
        meaning = self._with_asides(meaning, header.asides)
        column = meaning.column or self.figure_in(header.unit)
        if not (column or header.when or meaning.implied or total):
            return None
        return replace(
            meaning, column=column, unit=header.unit, when=header.when, total=bool(total)
        )

    def meaning(self, text: str | None) -> Meaning | None:
        if not text:
            return None
        if text not in self._meanings:
            self._meanings[text] = self._interpret(text)
        return self._meanings[text]

    def of_two_rows(self, top: str | None, bottom: str | None) -> Meaning | None:
        if not top or not bottom or top == bottom:
            return self.meaning(top or bottom)
        above, below = self.meaning(top), self.meaning(bottom)
        if units.unit_of(bottom.strip("()[]")) and not (below and below.date_part):
            return self.meaning(f"{top} ({bottom.strip('()[]')})")
        if both := self.meaning(f"{top} {bottom}"):
            return both
        if below and below.column and below.column.kind is Kind.NUMBER:
            return replace(below, unit=below.unit or dissect(top).unit)
        if below and below.when and not above:
            return replace(below, doubt=top)
        return below
