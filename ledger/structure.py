"""Holdings with the buying and selling taken out, so that years compare like for like.

Opening and closing a site is growth and decline, not a change of structure, and stays.
"""

import datetime
from typing import Any

import polars as pl

Holding = dict[str, Any]
_CONTROLS = ("operational_control", "financial_control")


def _span(holding: Holding) -> tuple[datetime.date, datetime.date]:
    return holding["first_day"] or datetime.date.min, holding["last_day"] or datetime.date.max


def _least(holdings: list[Holding], first: datetime.date, last: datetime.date) -> Holding:
    """One site's smallest holding between two days, for all of the site's life."""
    earliest, latest = min(holdings, key=_span), max(holdings, key=_span)
    opened = earliest["first_day"] if earliest["began"] == "opened" else None
    closed = latest["last_day"] if latest["ended"] == "closed" else None
    first, last = (
        min(max(day, opened or day), closed or datetime.date.max) for day in (first, last)
    )
    days = [(min(last, _span(h)[1]) - max(first, _span(h)[0])).days + 1 for h in holdings]
    during = [holding for holding, count in zip(holdings, days, strict=True) if count > 0]
    unbroken = sum(count for count in days if count > 0) > (last - first).days
    return {
        **max(during or holdings, key=_span),
        "first_day": opened,
        "began": opened and "opened",
        "last_day": closed,
        "ended": closed and "closed",
        "equity_pct": min(holding["equity_pct"] for holding in during) if unbroken else 0.0,
        **{
            control: "yes" if unbroken and all(h[control] == "yes" for h in during) else "no"
            for control in _CONTROLS
        },
    }


def held_throughout(
    holdings: pl.DataFrame, first: datetime.date, last: datetime.date
) -> pl.DataFrame:
    if holdings.is_empty():
        return holdings
    sites = holdings.sort("site").partition_by("site")
    return pl.DataFrame([_least(site.to_dicts(), first, last) for site in sites], holdings.schema)


def acquired(holdings: pl.DataFrame, first_year: int, last_year: int) -> list[str]:
    """The sites that were first held in these years, by purchase, and are still held."""
    if holdings.is_empty():
        return []
    first = holdings.sort("first_day").unique("site", keep="first")
    bought = first.filter(
        pl.col("began").ne_missing("opened"),
        pl.col("first_day").dt.year().is_between(first_year, last_year),
    )
    kept = holdings.filter((pl.col("last_day").dt.year() >= last_year).fill_null(True))
    return bought.join(kept, on="site", how="semi")["site"].to_list()
