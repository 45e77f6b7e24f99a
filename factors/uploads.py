"""A file's rows into one table of a draft, through the reader that every import uses."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl
from django.utils.translation import gettext

from factors import columns, opinet, wording
from factors.changes import by_id
from factors.editions import TableSpec
from factors.wording import Head
from intake import problems
from intake.messages import N_, Message, Refusal
from intake.reading import Table, read_file, survey
from intake.sheets import Column, Kind, Sheet

MERGE, ADD, REPLACE = "merge", "add", "replace"
MOST_ROWS = 20_000
_OPINET_TABLE = "monthly_prices"


@dataclass(frozen=True)
class Upload:
    rows: list[dict[str, Any]]
    """With only the columns that the file has."""
    notes: list[Message]


def _column(head: Head) -> Column:
    headers = wording.in_each_language(lambda: head.title)
    headers += wording.in_each_language(lambda: head.label)
    kind, unit = Kind.NUMBER if head.numeric else Kind.TEXT, columns.meaning(head.name).unit
    return Column(head.name, head.title, kind, tuple(headers), unit=unit)


def _sheet(spec: TableSpec) -> Sheet:
    signature = (("id", *spec.key), tuple(name for name in spec.numbers if name not in spec.key))
    fields = tuple(map(_column, wording.heads(spec)))
    return Sheet(spec.name, spec.title["en"], fields, signature, totalled=False)


def _rows(spec: TableSpec, table: Table) -> list[dict[str, Any]]:
    for problem in table.problems.filter(problems.STOPS).head(1).iter_rows(named=True):
        cause = problems.message_of(problem)
        if problem["row"] is None:
            raise Refusal(cause.template, **cause.params)
        raise Refusal(N_("Row {row}: {cause}"), row=problem["row"], cause=cause.text(gettext))
    assert table.outline
    given = {heading.column for heading in table.outline.headings if heading.column}
    if "id" not in given and not (spec.key and given >= {*spec.key, *spec.span[:1]}):
        needed = [Head(spec, name).title for name in (*spec.key, *spec.span[:1]) or ("id",)]
        raise Refusal(N_("To tell its rows apart, the file needs: {columns}."), columns=needed)
    heads = [head for head in wording.heads(spec) if head.name in given]
    return [
        {
            head.name: head.code(value) if isinstance(value := row[head.name], str) else value
            for head in heads
        }
        for row in table.records.iter_rows(named=True)
    ]


def read(spec: TableSpec, path: Path, name: str) -> Upload:
    sheet = _sheet(spec)
    sheets = [sheet, opinet.OPINET] if spec.name == _OPINET_TABLE else [sheet]
    kinds = {table.sheet.name for table in survey(path, sheets, name=name).tables}
    if not kinds:
        raise Refusal(
            N_("{file} does not have this table's columns. Download the table to see them."),
            file=name,
        )
    if kinds == {opinet.OPINET.name}:
        prices = opinet.read_prices(path, name)
        return Upload(prices.monthly_prices.to_dicts(), prices.notes)
    tables = read_file(path, [sheet], name=name)
    if sum(table.records.height for table in tables) > MOST_ROWS:
        raise Refusal(N_("A factor table holds at most {most!n} rows."), most=MOST_ROWS)
    rows = [row for table in tables for row in _rows(spec, table)]
    if not rows:
        raise Refusal(N_("The table has no rows under its header."))
    found = (problem for table in tables for problem in table.problems.iter_rows(named=True))
    return Upload(rows, [problems.message_of(problem) for problem in found])


def applied(spec: TableSpec, table: pl.DataFrame, upload: Upload, mode: str) -> pl.DataFrame:
    """A row is known by its name, or else by its key. Columns that the file lacks are kept."""
    stored, key = by_id(table), (*spec.key, *spec.span[:1])
    keyed = {tuple(row[name] for name in key): row["id"] for row in stored.values()} if key else {}
    given: dict[str, dict[str, Any]] = {}
    for row in upload.rows:
        name = row.get("id") or keyed.get(tuple(map(row.get, key))) or wording.new_id(spec, row)
        if not name:
            raise Refusal(N_("A new row needs a name."))
        if name in given:
            raise Refusal(N_("The row {name} is given twice."), name=name)
        given[name] = stored.get(name, {}) | row | {"id": name}
    added = {name: row for name, row in given.items() if name not in stored}
    rows = {MERGE: stored | given, ADD: stored | added, REPLACE: given}[mode]
    return pl.DataFrame(list(rows.values()), schema=spec.schema)
