"""A line's own account of itself, in the reader's language. Nothing is calculated here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.utils.translation import gettext

from factors import citations, wording
from factors.editions import families
from factors.prices import OWN_TABLE
from factors.suppliers import OWN_FUELS
from intake.fields import in_language, label_of
from intake.messages import fill
from intake.sheets import Column, Kind, Sheet, period_label
from ledger.boundary import values_for
from ledger.sources import Source

OWN_TABLES = {spec.name: spec for spec in (OWN_TABLE, OWN_FUELS)}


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


def row_title(citation: str, read: Callable[[str], pl.DataFrame]) -> str:
    """What a cited factor row is for, in the reader's words."""
    table, _, name = citation.partition(":")
    homes = (family.tables for family in families().values() if table in family.tables)
    spec = next(homes, OWN_TABLES)[table]
    rows = read(table).filter(pl.col("id") == name).to_dicts()
    return wording.row_title(spec, rows[0] | dict.fromkeys(spec.span)) if rows else name


def factor_rows(
    line: Mapping[str, Any], manifest: Mapping[str, Any], read: Callable[[str], pl.DataFrame]
) -> list[dict[str, Any]]:
    """The cited rows, from the run's own copies of their tables."""
    cited: dict[str, list[str]] = {}
    for citation in line["factor_rows"].split():
        table, _, row = citation.partition(":")
        cited.setdefault(table, []).append(row)
    homes = {name: family for family in families().values() for name in family.tables}
    groups = []
    for table, ids in cited.items():
        rows = read(table).filter(pl.col("id").is_in(ids)).to_dicts()
        home = homes.get(table)
        spec = home.tables[table] if home else OWN_TABLES[table]
        groups.append(
            {
                "title": in_language(spec.title),
                "rows": [
                    (wording.pairs(spec, row), citations.in_words(row["source"])) for row in rows
                ],
                "edition": home and manifest["editions"][home.name]["slug"],
                "table": table,
            }
        )
    return groups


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
