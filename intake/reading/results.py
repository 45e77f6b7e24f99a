"""What reading a file gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from intake.messages import N_, Message, Refusal
from intake.problems import ERROR, WARNING
from intake.reading.fields import Heading
from intake.reading.findings import SKIPPED_SCHEMA, Findings, Question, some
from intake.reading.grid import Grid
from intake.reading.mapping import Mapping
from intake.sheets import Sheet


@dataclass(frozen=True)
class Outline:
    """Where a table lies, and how its columns were understood."""

    key: str
    """Names the table within its file."""
    layout: str
    """The same for every table with these headers."""
    worksheet: str
    header_row: int
    headings: Sequence[Heading]
    mapping: Mapping


@dataclass(frozen=True)
class Table:
    file: str
    worksheet: str
    sheet: Sheet
    records: pl.DataFrame
    """The rows that were read without error: `sheet.schema`, and Excel's `row` number."""
    problems: pl.DataFrame
    """`findings.SCHEMA`. A null `row` means the whole table; such an error leaves no records."""
    outline: Outline | None = None
    questions: Sequence[Question] = ()
    notes: Sequence[Message] = ()
    skipped: pl.DataFrame = field(default_factory=lambda: pl.DataFrame(schema=SKIPPED_SCHEMA))

    def with_problem(self, severity: str, message: Message) -> "Table":
        """With one more problem of the table as a whole."""
        found = Findings()
        (found.error if severity == ERROR else found.warn)(message.template, **message.params)
        kept = self.records.clear() if severity == ERROR else self.records
        return replace(self, records=kept, problems=pl.concat([found.problems, self.problems]))


@dataclass(frozen=True)
class Unread:
    outline: Outline
    reason: Message
    unknown: bool
    """Whether it is for want of known headers, and not by choice."""


@dataclass(frozen=True)
class Survey:
    file: str
    tables: list[Table]
    unread: list[Unread]
    grids: Sequence[Grid]
    """The worksheets as they are in the file, without any correction."""

    def tables_or_refusal(self) -> list[Table]:
        """The first table also warns of each worksheet that was not read."""
        if self.tables:
            first, *others = self.tables
            for each in reversed(self.unread):
                first = first.with_problem(WARNING, each.reason)
            return [first, *others]
        unread = self.unread[0]
        if not unread.unknown:
            raise Refusal(unread.reason.template, **unread.reason.params)
        raise Refusal(
            N_(
                "{file} holds no table of a known kind. Row {row!n} has the headers: {headers}. "
                "Map them in the import wizard, or use a template's headers."
            ),
            file=self.file,
            row=unread.outline.header_row,
            headers=some(each.text[:40] for each in unread.outline.headings if each.text),
        )
