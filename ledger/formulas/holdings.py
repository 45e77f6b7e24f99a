"""A line's share within the organisational boundary, over the cells of the equity shares."""

import calendar
import datetime
from collections.abc import Mapping
from typing import Any

import polars as pl

from intake.sheets import MONTH, YEAR, key_of
from ledger.boundary import HOLDINGS
from ledger.formulas.book import Book


def _last_day(line: Mapping[str, Any]) -> datetime.date:
    first = line["date"]
    ends = {
        YEAR: first.replace(month=12, day=31),
        MONTH: first.replace(day=calendar.monthrange(first.year, first.month)[1]),
    }
    return line["last_day"] or ends.get(line["period"], first)


class Holdings:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.of_site: dict[str, list[str]] = {}
        held = book.context.factors.get(HOLDINGS)
        if held is not None and book.context.options["boundary"] == "equity_share":
            key = key_of(pl.col("site")).alias("key")
            names = pl.int_range(1, pl.len() + 1)
            sites = book.lines.select("site").unique().with_columns(key)
            for site, _, name in sites.join(held.select(key, name=names), on="key").iter_rows():
                self.of_site.setdefault(site, []).append(f"{HOLDINGS}:{name}")

    def share(self, line: Mapping[str, Any]) -> float:
        """Under control it is a constant: a holding is then wholly in or wholly out."""
        if line["site"] not in self.of_site or not line["open_days"]:
            return line["boundary_share"]
        share, first, last = 0.0, line["date"], _last_day(line)
        for holding in map(self.book.factors, sorted(self.of_site[line["site"]])):
            start, end = holding["first_day"] or first, holding["last_day"] or last
            days = (min(last, end) - max(first, start)).days + 1
            if days == line["open_days"]:
                return holding["equity_pct"] / 100
            if days > 0:
                share += holding["equity_pct"] / 100 * days / line["open_days"]
        return share
