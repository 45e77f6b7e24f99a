"""Find the table in each worksheet of a file, and read its cells."""

import csv
import datetime
import io
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from intake import problems
from intake.messages import N_, Refusal
from intake.sheets import DAY, MONTH, YEAR, Column, Kind, Sheet, fold

PROBLEMS = pl.Schema({"row": pl.Int64} | dict(list(problems.SCHEMA.items())[2:]))


@dataclass(frozen=True)
class Table:
    file: str
    worksheet: str
    sheet: Sheet
    records: pl.DataFrame
    problems: pl.DataFrame


def _grids(path: Path) -> dict[str, list[Any]]:
    data = path.read_bytes()
    if data.startswith(b"PK"):
        import fastexcel

        book = fastexcel.read_excel(data)
        return {
            name: book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            .to_polars()
            .rows()
            for name in book.sheet_names
        }
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp949", "replace")
    return {"": list(csv.reader(io.StringIO(text, newline="")))}


def _columns(row: Sequence[str | None], sheet: Sheet) -> dict[int, Column]:
    known = {fold(h): c for c in sheet.columns for h in (c.name, c.label, *c.headers)}
    headers = [fold(re.sub(r"\(.*\)", "", cell or "")) for cell in row]
    return {index: known[header] for index, header in enumerate(headers) if header in known}


def _cell(column: Column, text: str) -> dict[str, Any]:
    if column.kind is Kind.NUMBER:
        return {column.name: float(text.replace(",", ""))}
    if column.kind is Kind.DATE:
        parts = [int(part) for part in re.findall(r"\d+", text)[:3]]
        day = datetime.date(*[*parts, 1, 1][:3])
        return {column.name: day, "period": (YEAR, MONTH, DAY)[len(parts) - 1]}
    return {column.name: column.vocabulary.codes[fold(text)] if column.vocabulary else text}


def _read(rows: list[Any], top: int, sheet: Sheet) -> tuple[pl.DataFrame, pl.DataFrame]:
    columns = _columns(rows[top], sheet)
    records, found = [], []
    for number, row in enumerate(rows[top + 1 :], top + 2):
        if not any(row):
            continue
        record: dict[str, Any] = {"record": number, "row": number}
        wrong = []
        for index, column in columns.items():
            text = (row[index] or "").strip() if index < len(row) else ""
            try:
                record |= _cell(column, text) if text or column.required else {}
            except (ValueError, KeyError, IndexError):
                template, params = N_("“{value}” cannot be read."), json.dumps({"value": text})
                wrong.append((number, problems.ERROR, column.name, template, params))
        found += wrong
        records += [] if wrong else [record]
    return (
        pl.DataFrame(records, schema={**sheet.schema, "row": pl.Int64}),
        pl.DataFrame(found, schema=PROBLEMS, orient="row"),
    )


def read_file(
    path: Path, sheets: Sequence[Sheet], *, name: str | None = None, year: int | None = None
) -> list[Table]:
    name = name or path.name
    tables = []
    for worksheet, rows in _grids(path).items():
        fits = [
            (len(names), top, sheet)
            for top, row in enumerate(rows[:30])
            for sheet in sheets
            if (names := {column.name for column in _columns(row, sheet).values()})
            and all(names & set(group) for group in sheet.signature)
        ]
        if fits:
            _, top, sheet = max(fits, key=lambda fit: fit[0])
            tables.append(Table(name, worksheet, sheet, *_read(rows, top, sheet)))
    if not tables:
        raise Refusal(N_("{file} holds no table of a known kind."), file=name)
    return tables
