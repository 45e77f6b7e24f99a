"""What reading a table brings to light: problems, questions, and rows that are not records."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Final

import polars as pl

from intake import problems
from intake.messages import N_, Message
from intake.problems import ERROR, WARNING

SCHEMA: Final = pl.Schema({"row": pl.Int64} | dict(list(problems.SCHEMA.items())[2:]))
SKIPPED_SCHEMA: Final = pl.Schema({"row": pl.Int64, "reason": pl.String})
LISTED: Final = 12


class Unreadable(Exception):  # noqa: N818
    """One cell's text cannot be read."""

    def __init__(self, template: str, **params: Any) -> None:
        self.template, self.params = template, params


@dataclass(frozen=True)
class Question:
    """Something that only the user knows. `topic` names the `Mapping` field that answers it."""

    topic: str
    column: str = ""
    value: str = ""
    rows: int = 0
    suggestions: tuple[str, ...] = ()


def some(items: Iterable[Any]) -> list[str]:
    texts = [str(item) for item in items]
    return texts if len(texts) <= LISTED else [*texts[:LISTED], "…"]


class Findings:
    def __init__(self) -> None:
        self._problems = [pl.DataFrame(schema=SCHEMA)]
        self._skipped = [pl.DataFrame(schema=SKIPPED_SCHEMA)]
        self.questions: list[Question] = []
        self.notes: list[Message] = []

    def _add(
        self, severity: str, template: str, row: int | None, column: str | None, params: Any
    ) -> None:
        values = [(row, severity, column, template, json.dumps(params, ensure_ascii=False))]
        self._problems.append(pl.DataFrame(values, schema=SCHEMA, orient="row"))

    def error(
        self, template: str, row: int | None = None, column: str | None = None, **params: Any
    ) -> None:
        self._add(ERROR, template, row, column, params)

    def warn(
        self, template: str, row: int | None = None, column: str | None = None, **params: Any
    ) -> None:
        self._add(WARNING, template, row, column, params)

    def note(self, template: str, **params: Any) -> None:
        """How the table was understood, where nothing is in doubt."""
        if Message(template, params) not in self.notes:
            self.notes.append(Message(template, params))

    def ask(self, question: Question) -> None:
        if question not in self.questions:
            self.questions.append(question)

    def each(
        self,
        rows: pl.DataFrame,
        column: str | None,
        template: str | pl.Expr,
        severity: str = ERROR,
        encoded: pl.Expr | None = None,
        **params: pl.Expr,
    ) -> None:
        """The same problem in every one of `rows`."""
        if encoded is None:
            named = [value.alias(name) for name, value in params.items()]
            encoded = pl.struct(named).struct.json_encode() if params else pl.lit("{}")
        if rows.height:
            found = rows.select(
                "row",
                severity=pl.lit(severity),
                column=pl.lit(column, pl.String),
                template=pl.lit(template) if isinstance(template, str) else template,
                params=encoded,
            )
            self._problems.append(found)

    def skip(self, rows: pl.Series, reason: str, *, warn: bool = True) -> None:
        if rows.is_empty():
            return
        rows = rows.unique().sort()
        self._skipped.append(pl.DataFrame({"row": rows}).with_columns(reason=pl.lit(reason)))
        tell = self.warn if warn else self.note
        tell(
            N_("Row {rows} was not imported ({reason!t}).")
            if len(rows) == 1
            else N_("{count!n} rows were not imported ({reason!t}): {rows}."),
            reason=reason,
            count=len(rows),
            rows=some(rows.head(LISTED + 1)),
        )

    @property
    def problems(self) -> pl.DataFrame:
        return (
            pl.concat(self._problems).unique(maintain_order=True).sort("row", maintain_order=True)
        )

    @property
    def skipped(self) -> pl.DataFrame:
        return pl.concat(self._skipped).sort("row")

    @property
    def wrong_rows(self) -> pl.Series:
        """Holds a null if the table as a whole cannot be read."""
        return pl.concat(self._problems).filter(pl.col("severity") == ERROR)["row"].unique()

    def read_each(
        self,
        cells: pl.DataFrame,
        column: str,
        read: Callable[[str], dict[str, Any]],
        schema: dict[str, Any],
    ) -> pl.DataFrame:
        """Read each distinct `text` once, giving a row of `schema` for each row of `cells`."""
        values, faults = [], []
        for text in cells["text"].drop_nulls().unique(maintain_order=True):
            try:
                values.append({"text": text, **read(text)})
            except Unreadable as fault:
                faults.append((text, fault.template, json.dumps(fault.params, ensure_ascii=False)))
        if faults:
            known = pl.DataFrame(faults, schema=["text", "template", "params"], orient="row")
            wrong = cells.join(known, on="text", maintain_order="left")
            self.each(wrong, column, pl.col("template"), encoded=pl.col("params"))
        lookup = pl.DataFrame(values, schema={"text": pl.String, **schema})
        return cells.select("text").join(lookup, on="text", how="left", maintain_order="left")[
            :, 1:
        ]
