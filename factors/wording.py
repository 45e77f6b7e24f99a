"""Factor tables in the reader's words, and what the reader types back as codes."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.translation import gettext

from factors import citations, columns
from factors.changes import Row
from factors.editions import TableSpec
from intake.fields import in_language
from intake.reading.dates import read_date
from intake.sheets import YEAR, fold, period_label


def in_each_language(word: Any) -> list[str]:
    words = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            words.append(word())
    return words


@dataclass(frozen=True)
class Head:
    """One column of one table."""

    spec: TableSpec
    name: str

    @property
    def title(self) -> str:
        named = self.spec.named_by if self.name == "id" else ""
        return in_language(columns.meaning(named or self.name).title)

    @property
    def unit(self) -> str:
        return columns.meaning(self.name).unit.replace("/unit", "/" + gettext("unit"))

    @property
    def label(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    @property
    def numeric(self) -> bool:
        return self.name in self.spec.numbers

    @cached_property
    def _terms(self) -> dict[str, Any]:
        return columns.terms(self.spec, self.name)

    def text(self, value: Any) -> str:
        """A number keeps every digit that it has."""
        meaning = columns.meaning((self.name == "id" and self.spec.named_by) or self.name)
        if value is None:
            return ""
        if isinstance(value, float):
            return format(Decimal(f"{value:.15g}"), "f" if meaning.whole else ",f")
        if self.name == "source":
            return citations.in_words(value)
        if value in self._terms:
            return gettext(self._terms[value].label)
        return in_language(meaning.codes[value]) if value in meaning.codes else value

    def phrase(self, value: Any) -> str:
        """The text for use outside its column, where a number needs its head."""
        text = self.text(value)
        return f"{self.title} {text} {self.unit}".strip() if self.numeric else text

    @cached_property
    def codes(self) -> list[str]:
        is_code = self.name in self.spec.texts and not columns.meaning(self.name).free
        named = self.name == "id" and not self.spec.key
        return sorted(columns.known_codes(self.spec, self.name)) if is_code or named else []

    @property
    def choices(self) -> list[str]:
        return [self.text(code) for code in self.codes]

    @cached_property
    def _spelt(self) -> dict[str, set[str]]:
        spelt = defaultdict(set)
        for code in self.codes:
            spellings = self._terms[code].spellings if code in self._terms else ()
            for word in (code, *spellings, *in_each_language(lambda of=code: self.text(of))):
                spelt[fold(word)].add(code)
        return spelt

    def code(self, text: str) -> str:
        """What a text stands for. An unknown or doubtful one is kept, for the checks to name."""
        if self.name == "month" and (when := read_date(text)):
            first, period = when
            return period_label(first, "month") if period != YEAR and first.day == 1 else text
        if self.name == "source":
            return citations.as_stored(text)
        if text in self.codes:
            return text
        worded = {} if self.codes or self.name == "id" else columns.meaning(self.name).codes
        shown = [code for code in self.codes if self.text(code) == text]
        shown += [code for code, words in worded.items() if text in words.values()]
        meant = shown or list(self._spelt.get(fold(text), ()))
        return meant[0] if len(meant) == 1 else text


def heads(spec: TableSpec) -> list[Head]:
    return [Head(spec, name) for name in spec.schema]


def _part(head: Head, row: Row) -> str:
    if head.name == "size_from" and row["size_unit"]:  # Its unit differs from row to row.
        measure = Head(head.spec, "size_unit").text(row["size_unit"])
        return gettext("%(measure)s: from %(size)s") % {
            "measure": measure,
            "size": head.text(row["size_from"]),
        }
    return head.phrase(row[head.name])


def row_title(spec: TableSpec, row: Row) -> str:
    """What a row is for, such as “Diesel · 2025-03”."""
    filled = [Head(spec, name) for name in (*spec.key, *spec.span) if row[name] is not None]
    parts = [_part(head, row) for head in filled]
    return " · ".join(parts) or Head(spec, "id").text(row["id"])


def pairs(spec: TableSpec, row: Row) -> list[tuple[str, str]]:
    """The label and text of each cell that a row fills, apart from its source."""
    filled = (Head(spec, name) for name, value in row.items() if value is not None)
    return [(head.label, head.text(row[head.name])) for head in filled if head.name != "source"]


def new_id(spec: TableSpec, row: Row) -> str:
    """The name of a row that was given none: its key, where the table has one."""
    values = (row.get(name) for name in (*spec.key, *spec.span[:1]))
    parts = (f"{v:g}" if isinstance(v, float) else "_".join(v.split()) for v in values if v)
    return ".".join(parts)
