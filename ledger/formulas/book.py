"""What a source's formulas can refer to: the cells of inputs, factors, workings and lines."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import polars as pl

from intake.messages import N_, Message
from ledger.formulas.terms import Term, number

if TYPE_CHECKING:
    from ledger.sources import Context, Tables

_MOST_TERMS = 40


class Cells(Mapping[str, Any]):
    """A row of an input or factor table. Its numbers come as terms that refer to their cells."""

    def __init__(self, row: Mapping[str, Any], address: Callable[[str], str]) -> None:
        self._row, self._address = row, address

    def __getitem__(self, column: str) -> Any:
        value = self._row[column]
        return Term(value, self._address(column)) if isinstance(value, float) else value

    def __iter__(self) -> Iterator[str]:
        return iter(self._row)

    def __len__(self) -> int:
        return len(self._row)


class Book(ABC):
    """One partition of a run, as it is laid out in a workbook."""

    context: "Context"
    tables: "Tables"
    lines: pl.DataFrame
    incomplete: bool
    """Whether some record of the log has no line."""

    @abstractmethod
    def input(self, table: str, position: int) -> Cells:
        """The row at this position of one of `tables`."""

    @abstractmethod
    def record(self, table: str, record: int) -> Cells: ...

    @abstractmethod
    def factors(self, cited: str) -> Cells:
        """A factor row, by the name that lines cite it by; if it has no id, by its number."""

    @abstractmethod
    def kept(self, label: Message, value: float) -> Term:
        """A new cell among the workings, for a value that several formulas share."""

    @abstractmethod
    def of_lines(self, column: str, records: Iterable[int]) -> list[Term]:
        """Terms that add up to a column over these records' lines. The run has the column too."""

    def summed(self, label: Message, terms: Sequence[float]) -> Term:
        """A working. Many terms are added in stages, as a formula has at most 8,192 characters."""
        if len(terms) > _MOST_TERMS:
            stages = (terms[at : at + _MOST_TERMS] for at in range(0, len(terms), _MOST_TERMS))
            part = Message(N_("Subtotal"))
            return self.summed(label, [self.summed(part, stage) for stage in stages])
        return self.kept(label, sum(terms))

    def unless_incomplete(self, term: Term, recorded: float) -> float:
        """A record with a problem has no line to refer to, but may bear on what others share."""
        return recorded if self.incomplete and not math.isclose(term, recorded) else term


@dataclass
class Line:
    """Setting `line[column]` fills that cell with a formula, and reading it refers to the cell."""

    book: Book
    recorded: Mapping[str, Any]
    """The line as the run has it."""
    record: Cells
    address: Callable[[str], str]
    formulas: dict[str, Term] = field(default_factory=dict)

    def __setitem__(self, column: str, value: float) -> None:
        self.formulas[column] = number(value)

    def __getitem__(self, column: str) -> Term:
        return Term(self.formulas[column], self.address(column))

    def took(self, step: str) -> bool:
        return step in self.recorded["steps"].split()

    def assumed(self, code: str) -> bool:
        return code in self.recorded["assumptions"].split()

    def cited(self, table: str) -> list[Cells]:
        """The rows of a factor table that the line used."""
        names = self.recorded["factor_rows"].split()
        return [self.book.factors(name) for name in names if name.startswith(f"{table}:")]

    def factor(self, column: str) -> Term:
        """From the first row that the line cites and that has it, as a supplier's may not."""
        rows = map(self.book.factors, self.recorded["factor_rows"].split())
        return next(value for row in rows if (value := row.get(column)) is not None)


@dataclass(frozen=True)
class Formulas:
    columns: Mapping[str, str]
    """The title of each column that is calculated, in order. Every line fills `co2e_t`."""
    writer: Callable[[Book], Callable[[Line], None]]
    """Gives, for one partition, the function that fills a line's cells."""
    shown: Mapping[str, str] = field(default_factory=dict)
    """The titles of a line's own columns that explain the others, such as a unit."""
    tables: Mapping[str, str] = field(default_factory=dict)
    """The titles of the input tables that `Source.prepare` adds."""
