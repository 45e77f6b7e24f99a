"""How an app describes a kind of table, so that one reader can serve them all."""

import datetime
import enum
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Final

import polars as pl

DAY: Final = "day"
MONTH: Final = "month"
YEAR: Final = "year"
ESTIMATE: Final = "estimate"
"""The column that marks a record as standing in for data that has not come."""
_PERIOD_LENGTHS: Final = {DAY: 10, MONTH: 7, YEAR: 4}


def period_label(date: datetime.date, period: str) -> str:
    """A record's date as it was given: a day, a month or a year."""
    return date.isoformat()[: _PERIOD_LENGTHS[period]]


def period_text(date: str = "date") -> pl.Expr:
    """`period_label` for a whole column."""
    length = pl.col("period").replace_strict(_PERIOD_LENGTHS, return_dtype=pl.Int8)
    return pl.col(date).cast(pl.String).str.head(length)


def fold(text: str) -> str:
    """What is left of a name without its case, spacing, punctuation and Unicode form."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def key_of(name: pl.Expr) -> pl.Expr:
    """Plates and facilities' names are the same whatever their spacing and case."""
    return name.str.replace_all(r"\s+", "").str.to_lowercase()


@dataclass(frozen=True)
class Term:
    """One value of a choice: its stored code, its label, and the other ways people write it."""

    code: str
    label: str
    spellings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Vocabulary:
    terms: tuple[Term, ...]
    ambiguous: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Spellings that could mean several codes. The user is asked; nothing is guessed."""

    @cached_property
    def labels(self) -> dict[str, str]:
        return {term.code: term.label for term in self.terms}

    @cached_property
    def codes(self) -> dict[str, str]:
        """The code for each folded spelling."""
        return {
            fold(spelling): term.code
            for term in self.terms
            for spelling in (term.code, term.label, *term.spellings)
        }

    def label(self, column: str) -> pl.Expr:
        return pl.col(column).replace(self.labels)

    def only(self, *codes: str) -> "Vocabulary":
        terms = {term.code: term for term in self.terms}
        ambiguous = {word: of for word, of in self.ambiguous.items() if set(of) <= set(codes)}
        return Vocabulary(tuple(terms[code] for code in codes), ambiguous)


class Kind(enum.Enum):
    TEXT = "text"
    NUMBER = "number"
    CHOICE = "choice"
    DATE = "date"
    """Read into two columns: the first day, and `period` (`day`, `month` or `year`)."""
    FIRST_DAY = "first_day"
    LAST_DAY = "last_day"
    """One day: the first or the last of whatever period is written. In a log, a bill's end."""


DAYS: Final = (Kind.FIRST_DAY, Kind.LAST_DAY)


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Kind = Kind.TEXT
    headers: tuple[str, ...] = ()
    """Other headers for this column, without their unit. The first is the Korean template's."""
    vocabulary: Vocabulary | None = None
    unit: str = ""
    """A number's fixed unit. A header or cell in another unit is converted to it, or refused."""
    unit_column: str = ""
    """For a number whose unit varies: the choice column that a header's or cell's unit fills."""
    required: bool = False
    summed: bool = False
    """A figure that adds up over rows and months, unlike a price or a payload."""
    across: bool = False
    """A choice whose values may head columns of figures, as fuels do."""
    carries: tuple[str, ...] = ()
    """Other columns that this choice's cells may speak of too, as 중형 승용(휘발유) does."""
    pattern: str = ""
    """What a value looks like when a title or a worksheet's name mentions it."""


@dataclass(frozen=True)
class Meter:
    """A figure that a file may give as readings: two in a row, or one that follows the last."""

    column: str
    asset: str
    start: Column
    end: Column


@dataclass(frozen=True)
class Statement:
    """How a card statement's rows become a sheet's records."""

    amount: str
    asset: str
    card: Column
    merchant: Column
    trade: Column
    approval: Column
    status: Column
    keep: str
    """Matches the trades, or else the merchants' names, whose sales belong in the sheet."""
    drop: str
    """Matches those that `keep` would take by mistake."""

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.card, self.merchant, self.trade, self.approval, self.status


@dataclass(frozen=True)
class Sheet:
    name: str
    title: str
    columns: tuple[Column, ...]
    signature: tuple[tuple[str, ...], ...]
    """A table is of this kind when it has at least one column from each of these groups."""
    identity: Mapping[str, str] = field(default_factory=dict)
    """With the date, the columns that say what a record is about; the asset's comes first.

    Each has the value that an empty cell stands for. Those with none make up an asset's history.
    """
    meter: Meter | None = None
    totalled: bool = True
    """False where no row sums up the others, so that one named “average” is a record."""
    statement: Statement | None = None
    one_kind: bool = False
    """True where its figures are ways of giving the same thing, such as tonnes and kilograms."""

    @property
    def aids(self) -> tuple[Column, ...]:
        """Columns that are read to work out the others, and are not kept."""
        readings = (self.meter.start, self.meter.end) if self.meter else ()
        return (*readings, *(self.statement.columns if self.statement else ()))

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    @cached_property
    def schema(self) -> pl.Schema:
        """Every table of this kind has all these columns; an empty cell is null."""
        types: dict[str, Any] = {"record": pl.Int64}
        for column in self.columns:
            if column.kind is Kind.DATE:
                types |= {column.name: pl.Date, "period": pl.String}
            elif column.kind in DAYS:
                types[column.name] = pl.Date
            else:
                types[column.name] = pl.Float64 if column.kind is Kind.NUMBER else pl.String
        return pl.Schema(types)

    @property
    def dated(self) -> bool:
        """Whether rows belong to a year (a log) or to all years (a register)."""
        return "period" in self.schema

    @property
    def until(self) -> str:
        """The column, if a log has one, that holds the last day of a bill."""
        ends = (column.name for column in self.columns if column.kind is Kind.LAST_DAY)
        return next(ends, "") if self.dated else ""

    @property
    def last_year(self) -> pl.Expr:
        """A record bears on the year of its date, and on the next if it runs into that."""
        first = pl.col("date").dt.year()
        if not self.until:
            return first
        return first + (pl.col(self.until).dt.year() > first).fill_null(False).cast(pl.Int32)

    def years(self, records: pl.DataFrame) -> set[int]:
        ends = (pl.col("date").dt.year(), self.last_year)
        return {year for end in ends for year in records.select(end.unique()).to_series()}

    def bears_on(self, *years: int) -> pl.Expr:
        return pl.col("date").dt.year().is_in(years) | self.last_year.is_in(years)

    @cached_property
    def _empty(self) -> pl.DataFrame:
        return self.schema.to_frame()

    def frame(self, rows: Sequence[Mapping[str, Any]] = ()) -> pl.DataFrame:
        """A table from values that are already clean, with its records numbered from 1."""
        if not rows:
            return self._empty.clone()
        numbered = [{"record": number, **row} for number, row in enumerate(rows, 1)]
        unknown = {name for row in numbered for name in row} - set(self.schema)
        if unknown:
            raise KeyError(f"{self.name} has no column {sorted(unknown)}")
        return pl.DataFrame(numbered, schema=self.schema)
