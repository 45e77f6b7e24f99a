"""A factor row's source in the reader's language, by the entries of `data/sources.toml`."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache

from django.conf import settings
from django.utils.translation import get_language

from factors.editions import DATA, families, shipped

SEPARATOR = "; "


@cache
def _entries(language: str) -> list[tuple[re.Pattern[str], str]]:
    entries = tomllib.loads((DATA / "sources.toml").read_text(encoding="utf-8")).get(language, {})
    return [
        (re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(english))), translated)
        for english, translated in entries.items()
    ]


@cache
def shipped_clauses() -> frozenset[str]:
    return frozenset(
        clause
        for edition in shipped()
        for table in families()[edition.family].tables
        for source in edition.table(table)["source"].unique()
        for clause in source.split(SEPARATOR)
    )


def _translated(words: str, language: str) -> str:
    for pattern, translated in _entries(language):
        if found := pattern.fullmatch(words):
            parts = {name: _translated(part, language) for name, part in found.groupdict().items()}
            return translated.format(**parts)
    return words


@cache
def _clauses(language: str) -> dict[str, str]:
    return {clause: _translated(clause, language) for clause in shipped_clauses()}


@cache
def _originals() -> dict[str, str]:
    translations = (_clauses(language).items() for language, _name in settings.LANGUAGES)
    return {translated: clause for each in translations for clause, translated in each}


def _reworded(source: str, words: Mapping[str, str]) -> str:
    return SEPARATOR.join(words.get(clause, clause) for clause in source.split(SEPARATOR))


def in_words(source: str) -> str:
    """What a factor admin or a supplier wrote stays as it was written."""
    return _reworded(source, _clauses(get_language() or "en"))


def as_stored(shown: str) -> str:
    """The reverse of `in_words`, so that a source that is edited or pasted keeps both languages."""
    return _reworded(shown, _originals())
