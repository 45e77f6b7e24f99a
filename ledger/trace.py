"""A line's own account of itself, in the reader's language. Nothing is calculated here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext

from intake.fields import label_of
from intake.messages import fill
from intake.sheets import Column, Kind, Sheet, period_label
from ledger.boundary import values_for
from ledger.sources import Source


@dataclass(frozen=True)
class Trace:
    line: Mapping[str, Any]
    method: str
    steps: list[tuple[str, str]]
    assumptions: list[str]


def trace(source: Source, line: Mapping[str, Any]) -> Trace:
    steps = [(source.steps[code], values_for(code, line)) for code in line["steps"].split()]
    return Trace(
        line,
        gettext(source.methods[line["method"]].title),
        [(gettext(step.title), fill(step.formula, values, gettext)) for step, values in steps],
        [gettext(source.assumptions[code]) for code in line["assumptions"].split()],
    )


def cell(column: Column, record: Mapping[str, Any]) -> Any:
    value = record[column.name]
    if value and column.vocabulary:
        return gettext(column.vocabulary.labels.get(value, value))
    if column.kind is Kind.DATE and "period" in record:
        return period_label(value, record["period"])
    return value


def described(sheet: Sheet, record: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """The label and value of each column that the record fills."""
    filled = (column for column in sheet.columns if record.get(column.name) is not None)
    return [(label_of(column), cell(column, record)) for column in filled]
