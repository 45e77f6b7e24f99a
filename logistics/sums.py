"""A run's freight added up for a report. The whole year's sums are kept as a digest."""

import datetime
import json
from collections.abc import Callable, Iterator
from typing import Any

import polars as pl

from ledger.digesting import Maker
from ledger.digests import Digest
from ledger.results import Figures
from logistics.method.routes import ROUTES
from logistics.reporting import conformity, kpis, totals
from logistics.reporting.selection import Selection
from logistics.sheets import SHIPMENTS
from logistics.source import SOURCE

col = pl.col

MOST_ROWS = 25
MOST_ROUTES = 12
MOST_DIGESTED_LEGS = 2_000_000
"""Chains run across partitions, so all legs are held at once. More would not fit in a worker."""
_HUB = col("mode") == "hub"

Sums = dict[str, Any]


def _lines(figures: Figures) -> pl.LazyFrame:
    lines = figures.lines_of(SOURCE.name)
    assert lines is not None
    return lines


def _routes(figures: Figures, lines: pl.LazyFrame) -> totals.Rows:
    """Those with the most emissions."""
    key = ["mode", "origin", "destination", "passages"]
    largest = lines.filter(~_HUB, col("route").is_not_null()).group_by(key).agg(col("wtw_t").sum())
    routes = figures.inputs(SOURCE.name, ROUTES).with_columns(
        origin="origin_name", destination="destination_name"
    )
    found = largest.join(routes.unique(key, keep="first"), on=key, nulls_equal=True)
    return found.sort("wtw_t", descending=True).head(MOST_ROUTES).collect().to_dicts()


def _measures(figures: Figures, selection: Selection) -> Sums:
    stopped = figures.problems().filter(col("severity") != "warning", sheet=SHIPMENTS.name)
    found = kpis.measures(_lines(figures).filter(selection.covers()))
    return found | {"incomplete": stopped.head(1).collect().height}


def _breakdowns(figures: Figures, selection: Selection) -> Sums:
    of_year = _lines(figures)
    lines = of_year.filter(selection.covers())
    records = figures.inputs(SOURCE.name, SHIPMENTS.name).filter(figures.visible)
    return {
        "gaps": conformity.gaps(of_year, records, figures.problems(), selection),
        "hubs": totals.by(
            lines.filter(_HUB).with_columns(place=pl.coalesce("origin", "destination")),
            *("place", "hub_type", "operation_category"),
            most=MOST_ROWS,
        ),
        "distances": totals.by(lines.filter(col("tkm") > 0), "distance_type", "distance_source"),
        "energy": totals.by_energy_carrier(lines),
        "qualities": totals.by(lines, "data_quality"),
        "bases": totals.by(lines, "data_quality", "basis"),
        "ownerships": totals.by(lines, "ownership"),
        "customers": totals.by(lines, "customer", most=MOST_ROWS),
        "chains": totals.largest_chains(lines, MOST_ROWS),
        "routes": _routes(figures, lines),
    }


_ADDERS: dict[str, Callable[[Figures, Selection], Sums]] = {
    "measures": _measures,
    "breakdowns": _breakdowns,
}


def _parts(figures: Figures) -> dict[int, Any]:
    parts = enumerate(figures.run.manifest["parts"])
    return {number: part for number, part in parts if part["source"] == SOURCE.name}


def has_freight(figures: Figures) -> bool:
    return bool(_parts(figures))


def _digest(figures: Figures) -> Digest:
    """It follows from the freight's files alone, and so outlasts a change to other records."""
    return Digest(figures.year, list(_parts(figures).values()))


def _with_date(row: dict[str, Any]) -> dict[str, Any]:
    return row | {"date": datetime.date.fromisoformat(row["date"])} if "date" in row else row


def _added(name: str, figures: Figures, selection: Selection) -> Sums:
    whole = figures.sites is None and not selection.is_service
    if whole and (kept := _digest(figures).content(name)):
        return json.loads(kept, object_hook=_with_date)
    return _ADDERS[name](figures.only(_parts(figures)), selection)


def measures(figures: Figures, selection: Selection) -> Sums:
    """`kpis.measures`, and whether any leg could not be calculated."""
    return _added("measures", figures, selection)


def breakdowns(figures: Figures, selection: Selection) -> Sums:
    return _added("breakdowns", figures, selection)


def _wanted(figures: Figures) -> Digest | None:
    legs = figures.summary.filter(source=SOURCE.name)["records"].sum()
    return _digest(figures) if has_freight(figures) and legs <= MOST_DIGESTED_LEGS else None


def _make(figures: Figures) -> Iterator[tuple[str, bytes]]:
    for name in _ADDERS:
        sums = _added(name, figures, Selection())
        yield name, json.dumps(sums, default=datetime.date.isoformat).encode()


MAKER = Maker(_wanted, tuple(_ADDERS), _make)
