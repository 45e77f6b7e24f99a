"""A source's worksheet of lines: what each is, its formulas, and the run's figure beside them."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any

from django.utils.translation import gettext

from intake.messages import N_
from intake.sheets import period_label
from ledger.dimensions import TITLES
from ledger.formulas import Book, Line, Term
from ledger.formulas.holdings import Holdings
from ledger.sources import Source
from reports.workbook.tables import Canvas, Table

MEASURES = (
    *("co2_t", "ch4_t", "n2o_t", "hfc_co2e_t"),
    *("market_co2e_t", "biogenic_co2_t", "non_kyoto_co2e_t"),
)
"""What the summary adds up beside CO2e, where a source has the column."""
_NAMING = ("site", "department", "asset", "fuel", "scope", "basis")


def difference(term: Term, recorded: Term) -> Term:
    """Rounded to a milligram, below which two calculators' last digits differ."""
    return Term(round(term - recorded, 9) + 0.0, f"ROUND({term.text}-{recorded.text},9)")


class LineTable(Table):
    def __init__(self, canvas: Canvas, source: Source, rows: int) -> None:
        assert source.formulas is not None
        self.source, self.formulas = source, source.formulas
        columns = {
            "record": (gettext("Record"), "name", 9),
            "date": (gettext("Date"), "", 11),
            **{name: (str(TITLES[name]), "name", 7 if name == "scope" else 15) for name in _NAMING},
            "counted": (gettext("Counted"), "", 9),
            **{name: (gettext(title), "", 12) for name, title in self.formulas.shown.items()},
            **{
                name: (gettext(title), "tonnes" if name.endswith("_t") else "figure", 14)
                for name, title in self.formulas.columns.items()
            },
            "boundary_share": (gettext("Share within the boundary"), "figure", 11),
            "reported": (gettext("Reported (t CO2e)"), "tonnes", 16),
            "recorded": (gettext("Jangbu's figure (t CO2e)"), "tonnes", 16),
            "difference": (gettext("Difference"), "tonnes", 14),
        }
        title = gettext("Lines – %(source)s") % {"source": gettext(source.title)}
        super().__init__(canvas, title, columns, rows)
        self.sums: dict[str | int, float] = defaultdict(float)
        """What the formulas come to: CO2e by scope, and the other measures by name."""
        self._word: Callable[[str], str] = cache(gettext)
        for sheet, (_, first, last) in zip(
            self.sheets, self.ranges(0, rows - 1, "difference"), strict=True
        ):
            cells = f"{self.near(first, 'difference')}:{self.near(last, 'difference')}"
            canvas.mark_differences(sheet, cells)
            sheet.autofilter(0, 0, last - first + 1, len(columns) - 1)

    def _naming(self, recorded: Mapping[str, Any]) -> dict[str, Any]:
        words = {"fuel": self.source.fuels.labels, "basis": self.source.bases.labels}
        return {
            "counted": self._word(N_("Yes") if recorded["counted"] else N_("No")),
            "date": period_label(recorded["date"], recorded["period"]),
            **{n: self._word(of[recorded[n]]) for n, of in words.items() if recorded[n] in of},
            **{n: self._word(recorded[n]) for n in self.formulas.shown if recorded[n]},
        }

    def extend(self, book: Book, after_each: Callable[[], None]) -> None:
        fill, holdings = self.formulas.writer(book), Holdings(book)
        for recorded in book.lines.iter_rows(named=True):
            record = book.record(self.source.log.name, recorded["record"])
            line = Line(book, recorded, record, partial(self.near, self.length))
            fill(line)
            line["boundary_share"] = holdings.share(recorded)
            line["reported"] = line["co2e_t"] * line["boundary_share"]
            run = Term(recorded["co2e_t"], line.address("recorded"))
            line["difference"] = difference(line["reported"], run)
            cells = {name: recorded[name] for name in ("record", *_NAMING)}
            cells |= {"recorded": recorded["co2e_t"], **self._naming(recorded), **line.formulas}
            self.add([cells.get(name) for name in self.columns])
            self._count(line)
            after_each()

    def _count(self, line: Line) -> None:
        values = line.formulas
        self.sums[line.recorded["scope"]] += float(values["reported"])
        for name in MEASURES:
            if name in values:
                self.sums[name] += float(values[name]) * float(values["boundary_share"])

    def _summed(self, value: float, pattern: str, *columns: str) -> Term:
        each = zip(*(self.ranges(0, self.length - 1, name) for name in columns), strict=True)
        return Term(value, "+".join(pattern.format(*(r[0] for r in ranges)) for ranges in each))

    def of_scope(self, scope: int) -> Term:
        return self._summed(self.sums[scope], f"SUMIF({{}},{scope},{{}})", "scope", "reported")

    def of_measure(self, name: str) -> Term:
        return self._summed(self.sums[name], "SUMPRODUCT({},{})", name, "boundary_share")
