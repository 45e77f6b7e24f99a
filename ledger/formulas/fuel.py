"""The formulas that vehicles and facilities share: prices, what counts of a figure, and CO2e."""

from functools import cache, cached_property

import polars as pl

from factors import prices
from factors.fuels import PRICED_FUELS
from intake.messages import N_, Message
from ledger.formulas.book import Book, Line
from ledger.formulas.terms import Term, at_least

UNIT = {"amount_unit": N_("Unit")}
PRICE = {"price_krw_per_l": N_("Price (KRW/L)")}
ENERGY = {"energy_tj": N_("Net energy (TJ)")}
AMOUNTS = {
    "whole_amount": N_("Amount"),
    "share": N_("Share that no other record covers"),
    "counted_amount": N_("Amount counted"),
}
GASES = {"co2_t": N_("CO2 (t)"), "ch4_t": N_("CH4 (t)"), "n2o_t": N_("N2O (t)")}
CO2E = {"co2e_t": N_("CO2e (t)")}


class Prices:
    def __init__(self, book: Book) -> None:
        self.book, self.mean = book, cache(self._mean)

    def _mean(self, fuel: str) -> Term:
        book, context = self.book, self.book.context
        fixed = context.options["prices"] == "methodology"
        rows = prices.rows_of_months(context.factors, fuel, year=context.year, fixed=fixed)
        params = {"fuel": PRICED_FUELS.labels[fuel]}
        label = Message(N_("Mean price of {fuel!t} over the year (KRW/L)"), params)
        return book.kept(label, sum(book.factors(row)["price_krw_per_l"] for row in rows) / 12)

    def litres(self, line: Line, fuel: str) -> Term:
        """A cost at the record's own price, else the month's, else the mean of the year's."""
        price = line.record["unit_price_krw"]
        if not price:
            yearly = line.assumed("price_year_mean")
            price = self.mean(fuel) if yearly else line.factor("price_krw_per_l")
        line["price_krw_per_l"] = price
        return line.record["cost_krw"] / line["price_krw_per_l"]


class Shares:
    """`group` tells, from a line's columns, within what records bear on one another."""

    def __init__(self, book: Book, group: pl.Expr) -> None:
        self.book, self.group = book, group

    @cached_property
    def _peers(self) -> dict[int, tuple[list[int], list[int]]]:
        """For each yearly line that counts: its group's yearly lines, and its monthly ones."""
        record, yearly = pl.col("record"), pl.col("month").is_null()
        groups = (
            self.book.lines.filter("counted")
            .group_by(self.group)
            .agg(years=record.filter(yearly), months=record.filter(~yearly))
        )
        rows = groups.select("years", "months").iter_rows()
        return {each: (years, months) for years, months in rows for each in years}

    def _remainder(self, line: Line) -> float:
        book, (years, months) = self.book, self._peers[line.recorded["record"]]
        params = {"asset": line.recorded["asset"]}
        in_months = Message(N_("{asset}: the amount that its months count"), params)
        in_year = Message(N_("{asset}: the amount for the whole year"), params)
        won = book.summed(in_months, book.of_lines("whole_amount", months))
        whole = book.summed(in_year, book.of_lines("whole_amount", years))
        return book.unless_incomplete(at_least(0, 1 - won / whole), line.recorded["share"])

    def fill(self, line: Line, whole_amount: float) -> Term:
        """Fill `AMOUNTS`, and give the amount that counts."""
        line["whole_amount"] = whole_amount
        share = line.recorded["share"]
        line["share"] = self._remainder(line) if line.assumed("year_remainder") else share
        line["counted_amount"] = line["whole_amount"] * line["share"]
        return line["counted_amount"]


def fill_uncounted(line: Line) -> None:
    """A cross-check adds nothing, whatever its figure."""
    line["share"] = 0
    line["co2e_t"] = line["share"]


def fill_other_gases(line: Line) -> None:
    for gas in ("ch4", "n2o"):
        line[f"{gas}_t"] = line["energy_tj"] * line.factor(f"{gas}_kg_per_tj") / 1000


def fill_co2e(line: Line) -> None:
    gwp = line.cited("gwp")[0]
    line["co2e_t"] = (
        line["co2_t"]
        + line["ch4_t"] * gwp["ch4_t_co2e_per_t"]
        + line["n2o_t"] * gwp["n2o_t_co2e_per_t"]
    )
