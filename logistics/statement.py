"""All that the freight page and the freight report show, from one run."""

import re
from functools import cache
from typing import Any

import polars as pl
from django.utils import timezone
from django.utils.translation import gettext

from accounts.models import Membership
from factors import citations, wording
from factors.editions import families
from ledger.models import ReportingYear
from ledger.results import Figures
from logistics import maps, sums
from logistics.method.allocation import CONDITION
from logistics.models import ReportNotes
from logistics.reporting import conformity, kpis, totals
from logistics.reporting.selection import Selection
from logistics.source import SOURCE
from logistics.sums import MOST_ROWS

col = pl.col

_DEFAULT = col("basis") == "default"
_MODEL = ("operation_category", "basis", "vehicle_class", "fuel", "energy_per_100km")
_PARAMETERS = ("energy_per_tkm", "energy_unit", "payload_t", "empty_running_pct")


def _kpis(
    figures: Figures, now: sums.Sums, selection: Selection, membership: Membership | None
) -> dict[str, Any]:
    year = figures.year.year
    before = ReportingYear.objects.select_related("current_run").filter(year=year - 1).first()
    earlier = Figures.of(before, membership)
    if selection.shipment or earlier is None or not sums.has_freight(earlier):
        return {}
    last = sums.measures(earlier, selection)
    if not last["total"]["legs"]:
        return {}
    notes = ReportNotes.objects.filter(year__in=(year - 1, year), proxy_amount__gt=0).order_by(
        "year"
    )
    whole = not selection.is_service and figures.sites is None
    own = whole and len(notes) == 2 and notes[0].proxy_unit == notes[1].proxy_unit
    proxies = [float(note.proxy_amount or 0) for note in notes] if own else None
    return {
        "kpis": kpis.year_on_year(last, now, proxies),
        "proxy_unit": notes[1].proxy_unit if own else gettext("t shipped"),
        "last_year": year - 1,
        "year_is_open": selection.whole_year and timezone.localdate().year <= year,
        "last_year_incomplete": last["incomplete"],
    }


def overview(
    figures: Figures, selection: Selection, membership: Membership | None = None
) -> dict[str, Any]:
    """Empty for a year without freight."""
    if not sums.has_freight(figures):
        return {}
    measures, breakdowns = sums.measures(figures, selection), sums.breakdowns(figures, selection)
    notes = ReportNotes.objects.filter(year=figures.year.year).first()
    findings = conformity.examine(
        breakdowns.pop("gaps"),
        selection,
        year=figures.year.year,
        today=timezone.localdate(),
        justified=bool(notes and notes.omissions.strip()),
    )
    return {
        "selection": selection,
        "notes": notes,
        "most_rows": MOST_ROWS,
        "missing": [message.text(gettext) for message in findings.missing],
        "omissions": [message.text(gettext) for message in findings.omissions],
        "total": measures["total"],
        "modes": [row for row in measures["modes"] if row["mode"] != "hub"],
        "all_hubs": next((row for row in measures["modes"] if row["mode"] == "hub"), None),
        "map": maps.drawn(breakdowns.pop("routes")),
        **breakdowns,
        **_kpis(figures, measures, selection, membership),
    }


def _numbers_in_order(text: str) -> str:
    """So that table 2 comes before table 16."""
    return re.sub(r"\d+", lambda number: number[0].zfill(6), text)


def _sources(figures: Figures, lines: pl.LazyFrame) -> list[str]:
    """The publications and tables that the cited factor rows come from."""
    cited: dict[str, list[str]] = {}
    for row in totals.by_code(lines, "factor_rows"):
        table, _, name = row["code"].partition(":")
        cited.setdefault(table, []).append(name)
    rows = (
        figures.factor_table(t).filter(col("id").is_in(ids))["source"] for t, ids in cited.items()
    )
    works = {source.partition(";")[0] for sources in rows for source in sources}
    return sorted(map(citations.in_words, works), key=_numbers_in_order)


def _defaults(figures: Figures, lines: pl.LazyFrame) -> totals.Rows:
    """The default intensities in use, each named by what its factor row is for."""
    first_row = col("factor_rows").str.extract(r"^(\S+)").alias("factor_row")
    used = totals.intensities(lines.filter(_DEFAULT).with_columns(first_row), "mode", "factor_row")
    tables = cache(figures.factor_table)
    for each in used:
        table, _, name = each["factor_row"].partition(":")
        row = tables(table).row(by_predicate=col("id") == name, named=True)
        each["title"] = wording.row_title(families()["freight"].tables[table], row | {"mode": None})
    return used


def supporting(figures: Figures, selection: Selection) -> dict[str, Any]:
    """What the standard calls supporting information: how each figure was arrived at."""
    of_year = figures.lines_of(SOURCE.name)
    assert of_year is not None
    lines = of_year.filter(selection.covers())
    modelled = lines.filter(col("method") == "freight_modelled")
    used = set(lines.select(col("method").unique()).collect().to_series())
    handling = figures.factor_table("freight_hubs").filter(
        hub_type="transshipment", temperature="ambient"
    )
    return {
        "unrecorded_hubs_t": totals.transfers_without_hub(lines)[1]
        * float(handling["co2e_kg_per_unit"].sum())
        / 1000,
        "elements": totals.in_order(lines).head(MOST_ROWS * 2).collect().to_dicts(),
        "categories": totals.intensities(
            lines.filter(col("operation_category").is_not_null(), ~_DEFAULT).with_columns(
                CONDITION
            ),
            *("operation_category", "mode", "condition", "basis", "data_quality"),
        ),
        "models": totals.intensities(modelled, *_MODEL, *_PARAMETERS),
        "defaults": _defaults(figures, lines),
        "sources": _sources(figures, lines),
        "methods": [
            (gettext(step.title), gettext(step.formula))
            for code, step in SOURCE.methods.items()
            if code in used
        ],
        "assumptions": [
            row | {"text": gettext(SOURCE.assumptions[row["code"]])}
            for row in totals.by_code(lines, "assumptions")
        ],
        "dafs": lines.filter(col("rated_km") != col("distance_km"))
        .select("mode", "daf_factor", "daf_added_km")
        .unique()
        .sort("mode")
        .collect()
        .to_dicts(),
    }
