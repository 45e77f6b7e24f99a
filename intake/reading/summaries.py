"""A worksheet that sums up the others would count everything twice."""

from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from intake.messages import N_, Message
from intake.problems import ERROR
from intake.reading.findings import Question
from intake.reading.results import Table
from intake.sheets import Kind


def _repeats(table: Table, others: Sequence[Table]) -> bool:
    """Whether a table sums up the others of its kind, or is a copy of them."""
    figures = [each.name for each in table.sheet.columns if each.summed]
    rest = [other.records for other in others if other is not table and other.sheet is table.sheet]
    if not figures or not rest or not table.sheet.dated or table.records.is_empty():
        return False
    own, all_others = table.records, pl.concat(rest)
    if all_others.is_empty():
        return False
    date = next(each.name for each in table.sheet.columns if each.kind is Kind.DATE)
    named = [each.name for each in table.sheet.columns if each.kind is Kind.TEXT or each.across]
    keys = [
        name for name in named if not own[name].has_nulls() and not all_others[name].has_nulls()
    ]
    yearly = (own["period"] == "year").any()
    when = pl.col(date).dt.truncate("1y" if yearly else "1mo")
    given = [name for name in figures if own[name].is_not_null().any()]

    def summed(frame: pl.DataFrame) -> pl.DataFrame:
        return frame.group_by(when, *keys).agg(pl.col(given).sum().round(3)).sort(date, *keys)

    return summed(own).equals(summed(all_others))


def without_summaries(tables: list[Table]) -> list[Table]:
    for index, table in sorted(
        enumerate(tables), key=lambda each: (each[1].records.height, -each[0])
    ):
        if table.outline and not table.outline.mapping.table and _repeats(table, tables):
            template = N_(
                "This table's figures add up to the same as the file's other tables, so it is "
                "probably their summary or a copy. Skip it, or confirm that it is separate."
            )
            tables[index] = replace(
                table.with_problem(ERROR, Message(template)),
                questions=[*table.questions, Question("skip")],
            )
    return tables
