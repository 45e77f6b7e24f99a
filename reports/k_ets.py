"""The K-ETS statement's summary, from a run's frozen records: its figures and its workbook."""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import metadata
from typing import Any

import xlsxwriter
from django.http import FileResponse
from django.utils.translation import gettext, ngettext

from intake import workbooks
from intake.figures import fixed, rounded
from intake.messages import N_
from jobs import documents
from jobs.models import Job
from ledger import dimensions, services, statement
from ledger.models import ReportingYear
from ledger.results import Figures
from ledger.sources import Context, Result, Source
from ledger.stores import STORES

Statement = dict[str, Any]
NOT_OFFICIAL = N_(
    "This is not the official form. It is a summary to transcribe into the statement in the "
    "national system (NGMS); check its factors against the guideline in force."
)
_TEXT = None
_SITES = (
    ("site", N_("Site"), _TEXT),
    ("scope_1_co2e_t", N_("Scope 1 (t CO2e)"), 3),
    ("scope_2_co2e_t", N_("Scope 2 (t CO2e)"), 3),
    ("total_co2e_t", N_("Total, cut to whole tonnes"), 0),
    ("fuel_tj", N_("Fuel (TJ)"), 3),
    ("electricity_tj", N_("Electricity (TJ)"), 3),
    ("heat_tj", N_("Heat (TJ)"), 3),
    ("energy_tj", N_("Energy (TJ)"), 3),
)
_ACTIVITIES = (
    ("site", N_("Site"), _TEXT),
    ("asset", N_("Vehicle or facility"), _TEXT),
    ("scope", N_("Scope"), _TEXT),
    ("method", N_("Activity and tier"), _TEXT),
    ("fuel", N_("Fuel"), _TEXT),
    ("quantity", N_("Quantity"), 3),
    ("unit", N_("Unit"), _TEXT),
    ("gross_energy_tj", N_("Energy (TJ)"), 3),
    ("co2_t", "CO2 (t)", 3),
    ("ch4_t", "CH4 (t)", 6),
    ("n2o_t", "N2O (t)", 6),
    ("co2e_t", "t CO2e", 3),
)
_REFRIGERANTS = (
    *_ACTIVITIES[:2],
    ("fuel", N_("Refrigerant"), _TEXT),
    *_ACTIVITIES[5:7],
    _ACTIVITIES[-1],
)
_BRIDGE = (("step", N_("Difference"), _TEXT), ("co2e_t", "t CO2e", 3))


@dataclass(frozen=True)
class Table:
    """What the page and the workbook both show. A cell is a value and its decimal places."""

    title: str
    heads: list[tuple[str, int | None]]
    rows: list[list[tuple[Any, int | None]]]
    totalled: bool
    paged: bool


def _table(
    title: str,
    columns: Sequence[tuple[str, str, int | None]],
    rows: Sequence[Mapping[str, Any]],
    *,
    totalled: bool = False,
    paged: bool = False,
) -> Table:
    words: dict[tuple[str, Any], str] = {}

    def cell(name: str, value: Any, places: int | None) -> tuple[Any, int | None]:
        if places is not _TEXT:
            return rounded(value, places), places
        if (name, value) not in words:
            words[name, value] = dimensions.label(name, value)
        return words[name, value], places

    heads = [(gettext(head), places) for _, head, places in columns]
    cells = [[cell(name, row[name], places) for name, _, places in columns] for row in rows]
    return Table(title, heads, cells, totalled, paged)


def tables(figures: Statement, activities: Sequence[Any] | None = None) -> list[Table]:
    """`activities` are the rows to show of the longest table, if not all."""
    activities = figures["activities"] if activities is None else activities
    sites = [*figures["sites"], figures["totals"] | {"site": gettext("Total")}]
    steps = [
        {"step": gettext(words), "co2e_t": figures["bridge"][code]}
        for code, words in statement.BRIDGE.items()
    ]
    every = (
        _table(gettext("By site"), _SITES, sites, totalled=True),
        _table(gettext("From GHG Protocol to K-ETS"), _BRIDGE, steps, totalled=True),
        _table(gettext("By facility and activity"), _ACTIVITIES, activities, paged=True),
        _table(gettext("Refrigerants, listed apart"), _REFRIGERANTS, figures["refrigerants"]),
    )
    return [table for table in every if table.rows]


def cautions(figures: Statement) -> list[str]:
    notes = []
    if figures["problems"]:
        text = ngettext(
            "These totals are incomplete: %(count)s record could not be calculated.",
            "These totals are incomplete: %(count)s records could not be calculated.",
            figures["problems"],
        )
        notes.append(text % {"count": fixed(figures["problems"], 0)})
    if figures["by_other_methods_co2e_t"]:
        text = gettext(
            "%(tonnes)s t CO2e of own freight rests on transport intensities, which K-ETS does not "
            "take, and has no energy figure. Log its fuel instead."
        )
        notes.append(text % {"tonnes": fixed(figures["by_other_methods_co2e_t"], 3)})
    if any(site["site"] is None for site in figures["sites"]):
        notes.append(gettext("Some records name no site. The statement needs one for each."))
    return notes


@documents.maker("k_ets")
def _make(year: int) -> bytes:
    stored = ReportingYear.objects.select_related("current_run").get(year=year)
    figures = Figures.of(stored)
    assert figures is not None
    manifest = figures.run.manifest
    factors = {name: figures.factor_table(name) for name in manifest["factors"]}

    def calculate(source: Source, settings: Mapping[str, str]) -> Iterator[Result]:
        for frozen in figures.partitions(source.name):
            yield source.calculate(frozen, Context(year, settings, factors))

    sources = [STORES[name].source for name in manifest["methods"]]
    return json.dumps(statement.of(sources, calculate, stored.options)).encode()


def obtain(year: ReportingYear) -> Statement | Job:
    """The figures, or the job to wait for. They are never made from a run behind the data."""
    if year.current_run is None or not year.is_current:
        return services.awaited_recalculation(year)
    basis = [year.current_run.sha256, year.options, metadata.version("jangbu")]
    order = documents.Order("k_ets", {"year": year.year}, basis, "en", "k-ets.json", year.lane)
    outcome = documents.obtain(order)
    if isinstance(outcome, Job):
        return outcome
    with outcome.file_to_stream as file:  # type: ignore[union-attr]
        return json.load(file)


def _write(book: Any, table: Table, heading: Sequence[str]) -> None:
    sheet = book.add_worksheet(table.title[:31])
    sheet.write_string(0, 0, heading[0], book.add_format({"bold": True, "font_size": 13}))
    sheet.write_column(1, 0, heading[1:])
    top = len(heading) + 1
    for column, (head, places) in enumerate(table.heads):
        look = (
            {"align": "left"}
            if places is _TEXT
            else {"align": "right", "num_format": "#,##0" + ("." + "0" * places if places else "")}
        )
        plain, total = book.add_format(look), book.add_format(look | {"bold": True, "top": 1})
        sheet.write_string(top, column, head, book.add_format(look | workbooks.HEAD))
        for number, row in enumerate(table.rows, 1):
            value = row[column][0] if places is _TEXT else float(row[column][0])
            last = table.totalled and number == len(table.rows)
            sheet.write(top + number, column, value, total if last else plain)
        texts = (head, *(str(row[column][0]) for row in table.rows))
        sheet.set_column(
            column, column, min(60, 3 + max(len(t.encode("cp949", "replace")) for t in texts))
        )
    sheet.freeze_panes(top + 1, 0)
    sheet.repeat_rows(top)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)


def workbook(year: ReportingYear, figures: Statement) -> FileResponse:
    title = gettext("Summary for the K-ETS statement")
    heading = [
        f"{year.organisation} · {year} · {title}",
        gettext(NOT_OFFICIAL),
        f"{year.get_status_display()} · {gettext('Run')} {year.current_run}",
        *cautions(figures),
    ]
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, workbooks.OPTIONS) as book:
        for table in tables(figures):
            _write(book, table, heading)
    return workbooks.download(buffer.getvalue(), f"{year.organisation.slug}-k-ets-{year}.xlsx")
