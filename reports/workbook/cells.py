"""The cells that lines refer to: inputs, the factors that were used, and workings."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from typing import Any

import polars as pl
from django.utils.translation import gettext

from factors.columns import meaning
from factors.editions import Factors, families
from factors.prices import OWN_PRICES
from factors.suppliers import OWN_FUELS
from intake.fields import in_language, label_of
from intake.messages import Message
from intake.sheets import Kind, Sheet, period_text
from ledger.boundary import HOLDINGS
from ledger.formulas import Book, Cells, Term, number
from ledger.sources import Context, Tables
from reports.workbook.tables import Canvas, Table


class InputTable(Table):
    """One of a source's tables, from all partitions, without the columns that are never filled."""

    def __init__(
        self, canvas: Canvas, title: str, sheet: Sheet | None, parts: Sequence[pl.LazyFrame]
    ) -> None:
        whole = pl.concat(parts, how="diagonal_relaxed")
        filled, types = whole.count().collect(), whole.collect_schema()
        self._known = {column.name: column for column in sheet.columns} if sheet else {}
        labels = {name: str(label_of(column)) for name, column in self._known.items()}
        labels["record"] = gettext("Record")
        columns = {
            name: (labels.get(name, name), "input" if dtype == pl.Float64 else "name", 15)
            for name, dtype in types.items()
            if filled[name].item() and not (sheet and name == "period")
        }
        title = gettext("Inputs – %(table)s") % {"table": title}
        super().__init__(canvas, title, columns, whole.select(pl.len()).collect().item())

    def _worded(self, name: str) -> pl.Expr:
        column = self._known.get(name)
        if column and column.kind is Kind.DATE:
            return period_text(name)
        if column and column.vocabulary:
            return pl.col(name).replace(
                {c: gettext(w) for c, w in column.vocabulary.labels.items()}
            )
        return pl.col(name)

    def extend(self, part: pl.DataFrame) -> int:
        """Add a partition's rows, and give the position of its first."""
        first = self.length
        for row in part.select(self._worded(name) for name in self.columns).iter_rows():
            self.add(row)
        return first


class FactorTable(Table):
    """A row for each factor, added when a formula first refers to it."""

    def __init__(self, canvas: Canvas, factors: Factors) -> None:
        columns = {
            "table": (gettext("Table"), "", 34),
            "row": (gettext("Row"), "", 42),
            "column": (gettext("Factor"), "", 30),
            "value": (gettext("Value"), "input", 14),
            "unit": (gettext("Unit"), "", 14),
            "name": (gettext("Column"), "", 24),
            "source": (gettext("Source"), "", 100),
        }
        super().__init__(canvas, gettext("Factors"), columns, rows=1)
        self._factors = factors
        self._titles = {
            name: in_language(table.title)
            for family in families().values()
            for name, table in family.tables.items()
        }
        self._titles |= {
            OWN_FUELS.name: in_language(OWN_FUELS.title),
            OWN_PRICES: gettext("Own fuel price"),
            HOLDINGS: gettext("Organisational boundary"),
        }
        self.row = cache(self._row)
        self._rows = cache(self._by_id)

    def _by_id(self, table: str) -> dict[str, dict[str, Any]]:
        rows = enumerate(self._factors[table].iter_rows(named=True), 1)
        return {str(row.get("id", position)): row for position, row in rows}

    def _row(self, cited: str) -> Cells:
        table, _, name = cited.partition(":")
        row = self._rows(table)[name]
        title = self._titles.get(table, table)
        label = f"{name} {row['site']}" if row.get("site") else name

        @cache
        def address(column: str) -> str:
            known = meaning(column)
            factor = [in_language(known.title), row[column], known.unit or None, column]
            added = self.add([title, label, *factor, row.get("source")])
            return self.address(added, "value")

        return Cells(row | {"cited": cited}, address)


def workings_table(canvas: Canvas) -> Table:
    columns = {
        "label": (gettext("Shared value"), "", 80),
        "value": (gettext("Value"), "figure", 20),
    }
    return Table(canvas, gettext("Workings"), columns)


class Partition(Book):
    """Making one writes its inputs. Its lines are to follow those already in `own`."""

    def __init__(
        self,
        context: Context,
        tables: Tables,
        lines: pl.DataFrame,
        *,
        log: str,
        inputs: Mapping[str, InputTable],
        own: Table,
        factors: FactorTable,
        workings: Table,
    ) -> None:
        self.context, self.tables, self.lines = context, tables, lines
        self.incomplete = lines.height < tables[log].height
        self._inputs, self._own, self._factors, self._workings = inputs, own, factors, workings
        self._first = {name: inputs[name].extend(t) for name, t in tables.items() if t.height}
        self._first_line = own.length
        self._positions = cache(self._by_record)

    def _by_record(self, table: str | None) -> dict[int, int]:
        records = (self.tables[table] if table else self.lines)["record"]
        return {record: position for position, record in enumerate(records)}

    def input(self, table: str, position: int) -> Cells:
        address = partial(self._inputs[table].address, self._first[table] + position)
        return Cells(self.tables[table].row(position, named=True), address)

    def record(self, table: str, record: int) -> Cells:
        return self.input(table, self._positions(table)[record])

    def factors(self, cited: str) -> Cells:
        return self._factors.row(cited)

    def kept(self, label: Message, value: float) -> Term:
        added = self._workings.add([label.text(gettext), number(value)])
        return Term(value, self._workings.address(added, "value"))

    def of_lines(self, column: str, records: Iterable[int]) -> list[Term]:
        spans: list[list[int]] = []
        for position in sorted(self._positions(None)[record] for record in records):
            if spans and spans[-1][1] == position - 1:
                spans[-1][1] = position
            else:
                spans.append([position, position])
        offset, values = self._first_line, self.lines[column]
        return [
            Term(
                float(values[first - offset : last - offset + 1].sum()),
                f"SUM({cells})" if first < last else self._own.address(first, column),
            )
            for span in spans
            for cells, first, last in self._own.ranges(span[0] + offset, span[1] + offset, column)
        ]
