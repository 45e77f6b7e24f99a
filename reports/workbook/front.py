"""The first worksheet: the formulas' totals beside the run's, and how to read the rest."""

from collections.abc import Sequence
from typing import Any

import polars as pl
from django.utils.translation import gettext

from intake.messages import N_
from ledger.formulas import Term
from reports.workbook.lines import MEASURES, LineTable, difference
from reports.workbook.tables import Canvas

NOTES = (
    N_("Blue cells on the Inputs and Factors worksheets can be changed, and the tonnes follow."),
    N_(
        "Which figure of a record counts, and which factor rows apply, stay as Jangbu chose them. "
        "Changing a name, a date or an empty cell changes nothing here."
    ),
    N_("Do not sort the worksheets: formulas refer to rows by their position. Filtering is safe."),
)


class Front:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas, self.sheet, self.row = canvas, canvas.worksheet(gettext("Summary")), 0
        for column, width in enumerate((34, 40, 22, 22, 16)):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)

    def add(self, *cells: Any, styles: Sequence[str] = ()) -> None:
        self.canvas.write(self.sheet, self.row, cells, styles or [""] * len(cells))
        self.row += 1

    def _heading(self, first: str) -> None:
        self.add()
        titles = (gettext("By the formulas"), gettext("Jangbu's figure"), gettext("Difference"))
        self.add(first, " ", *titles, styles=["head"] * 2 + ["figure_head"] * 3)

    def _compared(self, names: Sequence[str], live: Term, run: float, total: bool = False) -> None:
        row = self.row + 1
        gap = difference(Term(live, f"C{row}"), Term(run, f"D{row}"))
        styles = ["sum"] * 2 + ["total"] * 3 if total else [""] * 2 + ["subtotal"] * 3
        self.add(*names, live, run, gap, styles=styles)
        self.canvas.mark_differences(self.sheet, f"E{row}")

    def totals(self, tables: Sequence[LineTable], summary: pl.DataFrame) -> None:
        """`summary` is the run's own, as the dashboard shows it."""
        self._heading("t CO2e")
        first, whole = self.row + 1, 0.0
        for table in tables:
            own = summary.filter(source=table.source.name)
            for scope in own["scope"].unique().sort():
                live, run = table.of_scope(scope), float(own.filter(scope=scope)["co2e_t"].sum())
                self._compared([gettext(table.source.title), f"Scope {scope}"], live, run)
                whole += float(live)
        live = Term(whole, f"SUM(C{first}:C{self.row})")
        self._compared([gettext("Total"), " "], live, float(summary["co2e_t"].sum()), total=True)
        self._heading(gettext("Other totals"))
        for table in tables:
            own = summary.filter(source=table.source.name)
            for name in (name for name in MEASURES if name in table.sums):
                rows = own.filter(scope=2) if name == "market_co2e_t" else own
                names = [gettext(table.source.title), table.columns[name][0]]
                self._compared(names, table.of_measure(name), float(rows[name].sum()))

    def closing(self, facts: Sequence[tuple[str, str]]) -> None:
        self.add()
        for note in NOTES:
            self.add(gettext(note))
        self.add()
        for fact in facts:
            self.add(*fact)
