"""The tables that only the inventory report has. They too only add up a run's summary."""

import datetime
from dataclasses import dataclass
from typing import Any

import polars as pl
from django.utils.translation import gettext

from ledger import dimensions, gases, summary
from ledger.boundary import ENTITIES, SHARES
from ledger.results import Figures
from ledger.variants import holdings_of
from reports import breakdowns
from reports.comparison import Comparison, growth

col = pl.col
SCOPES = (1, 2, 3)
CATEGORIES = range(1, 16)


@dataclass(frozen=True)
class Line:
    """A figure is None where there are no records, which is not the same as no emissions."""

    label: str
    now: float | None
    before: float | None
    style: str = ""

    @property
    def change(self) -> float | None:
        return growth(self.now, self.before)


def _sum(rows: pl.DataFrame | None, where: Any = True, measure: str = "co2e_t") -> float | None:
    chosen = None if rows is None else rows.filter(where, col("records") > 0)
    return None if chosen is None or chosen.is_empty() else float(chosen[measure].sum())


def _line(
    comparison: Comparison, label: str, where: Any, style: str = "", measure: str = "co2e_t"
) -> Line:
    now, before = (_sum(rows, where, measure) for rows in (comparison.now, comparison.before))
    return Line(label, now, before, style)


def _present(comparison: Comparison, name: str, where: Any = True) -> list[Any]:
    frames = [rows for rows in (comparison.now, comparison.before) if rows is not None]
    values = pl.concat(frames).filter(where, col("records") > 0)[name]
    return values.drop_nulls().unique().sort().to_list()


def statement(comparison: Comparison) -> list[Line]:
    """Gross emissions by scope, as KSSB No. 2 and the GHG Protocol ask for them."""
    scope = col("scope")

    def parts(name: str, within: pl.Expr) -> list[Line]:
        return [
            _line(comparison, dimensions.label(name, value), within & (col(name) == value), "part")
            for value in _present(comparison, name, within)
        ]

    market = gettext("Scope 2, market-based (not in the totals)")
    return [
        _line(comparison, gettext("Scope 1: direct emissions"), scope == 1),
        *parts("source", scope == 1),
        _line(comparison, gettext("Scope 2: bought energy, location-based"), scope == 2),
        *parts("fuel", scope == 2),
        _line(comparison, "Scope 1 + 2", scope < 3, "total"),
        _line(comparison, gettext("Scope 3: other indirect emissions"), scope == 3),
        *parts("category", scope == 3),
        _line(comparison, gettext("Total"), True, "total"),
        _line(comparison, market, scope == 2, "before", "market_co2e_t"),
    ]


def apart(comparison: Comparison) -> list[Line]:
    labels = {
        "biogenic_co2_t": gettext("Biogenic CO2 (t)"),
        "non_kyoto_co2e_t": gettext("Gases outside the Kyoto Protocol, such as R-22 (t CO2e)"),
    }
    rows = [_line(comparison, label, True, measure=name) for name, label in labels.items()]
    energy = gettext("Energy in Scope 1 and 2, gross (TJ)")
    return [*rows, _line(comparison, energy, col("scope") < 3, measure="gross_energy_tj")]


def by_entity(comparison: Comparison) -> list[dict[str, Any]]:
    def sums(entity: str) -> list[float | None]:
        own, scope = col("entity") == entity, col("scope")
        return [_sum(comparison.now, own & each) for each in (scope == 1, scope == 2, scope < 3)]

    return [{"label": gettext(text), "sums": sums(code)} for code, text in ENTITIES.labels.items()]


def by_site(comparison: Comparison) -> list[dict[str, Any]]:
    """Each site's scopes, largest first. A site of the year before alone has no figures."""

    def sums(rows: pl.DataFrame | None, *names: str) -> dict[tuple, float]:
        counted = comparison.now.clear() if rows is None else rows.filter(col("records") > 0)
        grouped = summary.by(counted, *names).select(*names, "co2e_t")
        return {row[:-1]: row[-1] for row in grouped.iter_rows()}

    scopes = sums(comparison.now, "site", "scope")
    now, before = sums(comparison.now, "site"), sums(comparison.before, "site")
    return [
        {
            "line": Line(dimensions.label("site", *site), now.get(site), before.get(site)),
            "scopes": [scopes.get((*site, scope)) for scope in SCOPES],
        }
        for site in sorted({*now, *before}, key=lambda site: (-now.get(site, 0), str(site)))
    ]


def by_gas(comparison: Comparison) -> list[dict[str, Any]]:
    """Each gas in tonnes, and as CO2e in each scope. A blend counts as the HFCs that it holds."""

    def row(label: str, tonnes: float | None, co2e: pl.Expr, style: str = "") -> dict[str, Any]:
        weighted = comparison.now.with_columns(co2e_t=co2e)
        scopes = [_sum(weighted, col("scope") == scope) for scope in SCOPES]
        sums = {"tonnes": tonnes, "scopes": scopes, "co2e_t": _sum(weighted)}
        return {"label": label, "style": style} | sums

    figures, whole = comparison.current, summary.totals(comparison.now)
    rows = [
        row(gas, whole[mass], col(co2e)) for gas, (mass, co2e) in breakdowns.gases_in(whole).items()
    ]
    if whole["hfc_t"]:
        hfcs = gases.fluorinated(comparison.now, figures.factor_table, figures.options["gwp"])
        rows += [
            hfc | {"label": hfc["gas"], "style": "part", "scopes": [hfc["co2e_t"], None, None]}
            for hfc in hfcs.filter("kyoto").to_dicts()
        ]
    rest = row(gettext("Not split by gas"), None, breakdowns.UNSPLIT)
    return [*rows, rest] if rest["co2e_t"] else rows


def holdings(figures: Figures) -> list[dict[str, Any]]:
    """The year's holdings of each site that the group did not hold whole and throughout."""
    table, year = holdings_of(figures), figures.year.year
    if table.is_empty():
        return []
    first, last = datetime.date(year, 1, 1), datetime.date(year, 12, 31)
    rows = table.select(
        "site",
        "entity",
        first=pl.max_horizontal("first_day", first),
        last=pl.min_horizontal("last_day", last),
        share=SHARES[figures.options["boundary"]],
    ).filter(col("first") <= col("last"))
    plain = (col("first") == first) & (col("last") == last) & (col("share") == 1)
    return [
        row | {"entity": dimensions.label("entity", row["entity"] or "group")}
        for row in rows.filter(~plain | (col("entity") == "investee"))
        .sort("site", "first")
        .to_dicts()
    ]


def _covered(counted: pl.DataFrame) -> list[tuple[int, list[str]]]:
    def named(scope: int, name: str) -> list[str]:
        values = counted.filter(scope=scope)[name].drop_nulls().unique().sort()
        return list(dict.fromkeys(dimensions.label(name, value) for value in values))

    return [(scope, named(scope, "category" if scope == 3 else "method")) for scope in SCOPES]


def of(comparison: Comparison) -> dict[str, Any]:
    counted = comparison.now.filter(col("records") > 0)
    covered = counted["category"].drop_nulls().unique().sort().to_list()
    return {
        "statement": statement(comparison),
        "apart": apart(comparison),
        "entities": by_entity(comparison),
        "sites": by_site(comparison),
        "site_count": counted["site"].drop_nulls().n_unique(),
        "scope_totals": [_sum(counted, col("scope") == scope) for scope in SCOPES],
        "by_gas": by_gas(comparison),
        "holdings": holdings(comparison.current),
        "covered": _covered(counted),
        "other_categories": [number for number in CATEGORIES if number not in covered],
    }
