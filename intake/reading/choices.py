"""Everyday names for the values of a choice, and suggestions for the unknown ones."""

import difflib
import re
import unicodedata
from typing import Any

import polars as pl

from intake.messages import N_
from intake.reading import units
from intake.reading.findings import Findings, Question, Unreadable
from intake.reading.grid import shown
from intake.sheets import Column, Kind, Sheet, Vocabulary, fold

_MEASURE = re.compile(r"(\d+(?:\.\d+)?) ?(톤|t\b|ton\b|cc\b)", re.IGNORECASE)
_DECIMAL = re.compile(r"\d\.\d")
_MOST_QUESTIONS = 200


def _jamo(text: str) -> str:
    """Compared letter by letter, 휘발류 is nearer to 휘발유 than syllable by syllable."""
    return unicodedata.normalize("NFD", text)


def _ambiguous(text: str, vocabulary: Vocabulary) -> tuple[str, ...]:
    return next((of for word, of in vocabulary.ambiguous.items() if fold(word) == fold(text)), ())


def suggestions(text: str, vocabulary: Vocabulary) -> tuple[str, ...]:
    if meanings := _ambiguous(text, vocabulary):
        return meanings
    folded = fold(text)[:60]
    spellings = {_jamo(spelling): code for spelling, code in vocabulary.codes.items()}
    near = difflib.get_close_matches(_jamo(folded), spellings, n=8, cutoff=0.65)
    inside = [code for word, code in vocabulary.codes.items() if len(word) > 1 and word in folded]
    return tuple(dict.fromkeys([*inside, *(spellings[each] for each in near)]))[:3]


def _words(folded: str, columns: list[Column]) -> dict[str, Any] | None:
    """Split a name such as 중형승용차 wholly into known words that do not contradict each other."""
    if not folded:
        return {}
    for end in range(len(folded), 1, -1):
        for column in columns:
            code = column.vocabulary.codes.get(folded[:end]) if column.vocabulary else None
            rest = _words(folded[end:], columns) if code else None
            if rest is not None and rest.get(column.name, code) == code:
                return rest | {column.name: code}
    return None


def _same_decimals(text: str, code: str, vocabulary: Vocabulary) -> bool:
    """Folding drops punctuation, but 2.5톤 is not 25톤."""
    term = next(term for term in vocabulary.terms if term.code == code)
    return text == code or any(
        fold(spelling) == fold(text) and _DECIMAL.findall(spelling) == _DECIMAL.findall(text)
        for spelling in (term.code, term.label, *term.spellings)
    )


def meaning(text: str, column: Column, sheet: Sheet) -> dict[str, Any] | None:
    """The column's code, and whatever else the text says of the columns that it `carries`."""
    assert column.vocabulary
    if code := column.vocabulary.codes.get(fold(text)):
        return {column.name: code} if _same_decimals(text, code, column.vocabulary) else None
    if len(text) > 40 or _ambiguous(text, column.vocabulary):
        return None
    carried, measures = [sheet.column(name) for name in column.carries], {}
    if measure := _MEASURE.search(text):
        for other in carried:
            if other.kind is Kind.NUMBER and (by := units.factor(measure[2], other.unit)):
                measures, text = {other.name: float(measure[1]) * by}, text.replace(measure[0], "")
                break
    words = _words(fold(text), [column, *carried])
    return words | measures if words and column.name in words else None


def unknown(text: str, vocabulary: Vocabulary) -> Unreadable:
    likely = [vocabulary.labels[code] for code in suggestions(text, vocabulary)]
    if _ambiguous(text, vocabulary):
        return Unreadable(
            N_("“{value}” could be any of: {choices!t}. Say which."), value=text, choices=likely
        )
    if likely:
        return Unreadable(
            N_("“{value}” is not known here. Did you mean {choices!t}?"), value=text, choices=likely
        )
    return Unreadable(
        N_("“{value}” is not known here. Use one of: {choices!t}."),
        value=text,
        choices=list(vocabulary.labels.values())[:30],
    )


def ask(cells: pl.DataFrame, texts: list[str], column: Column, found: Findings) -> None:
    """One question for each unknown value, however many rows have it."""
    assert column.vocabulary
    asked = cells.filter(pl.col("text").is_in(texts[:_MOST_QUESTIONS]))
    for text, count in asked.group_by("text", maintain_order=True).len().rows():
        likely = suggestions(text, column.vocabulary)
        found.ask(Question("values", column.name, shown(text), count, likely))


def read(cells: pl.DataFrame, column: Column, sheet: Sheet, found: Findings) -> pl.DataFrame:
    """The column's code and the columns it carries, for each of `cells` (`row` and `text`)."""
    vocabulary = column.vocabulary
    assert vocabulary
    strange: list[str] = []

    def read_text(text: str) -> dict[str, Any]:
        if (known := meaning(shown(text), column, sheet)) is not None:
            return known
        strange.append(text)
        if len(strange) > _MOST_QUESTIONS:
            raise Unreadable(N_("“{value}” is not known here."), value=shown(text))
        raise unknown(shown(text), vocabulary)

    schema = {name: sheet.schema[name] for name in (column.name, *column.carries)}
    codes = found.read_each(cells, column.name, read_text, schema)
    if strange:
        ask(cells, strange, column, found)
    return codes
