"""The formulas that vehicles and facilities share: prices, what counts of a figure, and CO2e."""

from functools import cache, cached_property

import polars as pl

from factors import prices
from factors.fuels import PRICED_FUELS
from intake.messages import N_, Message
from ledger.formulas.book import Book, Line
from ledger.formulas.terms import Term, at_least, to_whole

_WHOLE = "whole_amount"
UNIT = {"amount_unit": N_("Unit")}
PRICE = {"price_krw_per_l": N_("Price (KRW/L)")}
ENERGY = {"energy_tj": N_("Net energy (TJ)")}
AMOUNTS = {
    "whole_amount": N_("Amount"),
    "share": N_("Share that no other record covers"),
    "counted_amount": N_("Amount counted"),
    "amount": N_("Amount after any K-ETS rounding"),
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


class Amounts:
    """`group` names, from a line's columns, the records that bear on one another; null, none.

    K-ETS rounds the year's total of each `rounded_per`.
    """

    def __init__(self, book: Book, group: pl.Expr, rounded_per: pl.Expr) -> None:
        self.book, self.group, self.rounded_per = book, group, rounded_per
        self._scales: dict[int, float] = {}

    @cached_property
    def _peers(self) -> dict[int, tuple[list[int], list[int]]]:
        """For each yearly line that counts: its group's yearly lines, and its monthly ones."""
        record, yearly = pl.col("record"), pl.col("month").is_null()
        groups = (
            self.book.lines.filter(pl.col("share") > 0, pl.col("whole_amount").is_not_null())
            .group_by(self.group)
            .agg(years=record.filter(yearly), months=record.filter(~yearly))
        )
        rows = groups.select("years", "months").iter_rows()
        return {each: (years, months) for years, months in rows for each in years}

    @cached_property
    def _rounded_with(self) -> dict[int, list[int]]:
        grouped = self.book.lines.filter("counted", self.rounded_per.is_not_null())
        groups = grouped.group_by(self.rounded_per).agg("record")["record"].to_list()
        return {each: records for records in groups for each in records}

    def _summed(self, template: str, line: Line, column: str, records: list[int]) -> Term:
        label = Message(template, {"asset": line.recorded["asset"]})
        return self.book.summed(label, self.book.of_lines(column, records))

    def _remainder(self, line: Line) -> float:
        years, months = self._peers[line.recorded["record"]]
        won = self._summed(N_("{asset}: the amount that its months count"), line, _WHOLE, months)
        whole = self._summed(N_("{asset}: the amount for the whole year"), line, _WHOLE, years)
        return self.book.unless_incomplete(at_least(0, 1 - won / whole), line.recorded["share"])

    def _rounded(self, line: Line) -> float:
        counted, records = line["counted_amount"], self._rounded_with.get(line.recorded["record"])
        if records is None:
            return to_whole(counted)
        if records[0] not in self._scales:
            template = N_("{asset}: the year's amount before rounding")
            total = self._summed(template, line, "counted_amount", records)
            self._scales[records[0]] = to_whole(total) / total if total else 1
        scaled = counted * self._scales[records[0]]
        return self.book.unless_incomplete(scaled, line.recorded["amount"])

    def fill(self, line: Line, whole_amount: float) -> Term:
        """Fill `AMOUNTS`, and give the amount that the factors apply to."""
        line[_WHOLE] = whole_amount
        share = line.recorded["share"]
        line["share"] = self._remainder(line) if line.assumed("year_remainder") else share
        line["counted_amount"] = line[_WHOLE] * line["share"]
        rounds = line.recorded["year_amount"] is not None
        line["amount"] = self._rounded(line) if rounds else line["counted_amount"]
        return line["amount"]


def fill_co2e(line: Line) -> None:
    gwp = line.cited("gwp")[0]
    line["co2e_t"] = (
        line["co2_t"]
        + line["ch4_t"] * gwp["ch4_t_co2e_per_t"]
        + line["n2o_t"] * gwp["n2o_t_co2e_per_t"]
    )
