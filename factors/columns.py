"""What the columns of factor tables hold, and the words for their heads and codes."""

import itertools
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache

from factors.editions import DATA, TableSpec, Wording, families, shipped
from factors.fuels import FUELS
from intake.sheets import Sheet, Term, Vocabulary


@dataclass(frozen=True)
class Meaning:
    """An entry of `data/columns.toml`, which explains the fields."""

    en: str
    ko: str
    unit: str = ""
    within: tuple[float, ...] = ()
    signed: bool = False
    at_most: str = ""
    whole: bool = False
    free: bool = False
    like: str = ""
    codes: Mapping[str, Wording] = field(default_factory=dict)

    @property
    def title(self) -> Wording:
        return {"en": self.en, "ko": self.ko}


@cache
def described() -> dict[str, Meaning]:
    entries = tomllib.loads((DATA / "columns.toml").read_text(encoding="utf-8"))
    return {name: Meaning(**entry) for name, entry in entries.items()}


def meaning(column: str) -> Meaning:
    """A run outlives a column, whose name then has to speak for itself."""
    return described().get(column) or Meaning(column, column)


def is_unit(column: str) -> bool:
    return column.rpartition("_")[2] == "unit" and "_per_" not in column


_TERMS: dict[tuple[str, str], dict[str, Term]] = defaultdict(dict)


def teach(family: str, column: str, vocabulary: Vocabulary) -> None:
    """Give the words for a column's codes. Those that were given first stay."""
    _TERMS[family, column] = {t.code: t for t in vocabulary.terms} | _TERMS[family, column]


def learn(used: Iterable[str], sheets: Iterable[Sheet]) -> None:
    """A source's sheets have the words for the codes by which it looks up these families."""
    for family, sheet in itertools.product(used, sheets):
        for column in sheet.columns:
            if column.vocabulary:
                teach(family, column.name, column.vocabulary)


def family_of(spec: TableSpec) -> str:
    """An organisation's own tables are in no family, and speak of fuels."""
    return next(
        (name for name, family in families().items() if spec.name in family.tables), "fuels"
    )


def _vocabulary_name(spec: TableSpec, column: str) -> str:
    return spec.named_by if column == "id" else meaning(column).like or column


def terms(spec: TableSpec, column: str) -> dict[str, Term]:
    name = _vocabulary_name(spec, column)
    common = {term.code: term for term in FUELS.terms} if name == "fuel" else {}
    return common | _TERMS[family_of(spec), name]


@cache
def _shipped_codes(family: str, table: str, column: str) -> frozenset[str]:
    editions = (edition for edition in shipped() if edition.family == family)
    return frozenset(code for e in editions for code in e.table(table)[column].drop_nulls())


def known_codes(spec: TableSpec, column: str) -> set[str]:
    """The codes that a method can find a row by. It converts no unit but those that shipped."""
    found = set(_shipped_codes(family_of(spec), spec.name, column))
    taught = _TERMS[family_of(spec), _vocabulary_name(spec, column)]
    return found if is_unit(column) else found | set(taught)
