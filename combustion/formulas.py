"""Facilities' lines as a spreadsheet's formulas."""

import polars as pl

from intake.sheets import key_of
from ledger.formulas import Book, Formulas, Line, Term, fuel

_FACILITY = pl.struct(key_of(pl.col("site")), key_of(pl.col("asset")), "fuel")


def _whole_amount(line: Line, prices: fuel.Prices) -> Term:
    if line.recorded["basis"] == "cost":
        return prices.litres(line, line.recorded["fuel"])
    return line.record["quantity"] * (1000 if line.recorded["unit"] in ("kL", "t") else 1)


class _Writer:
    def __init__(self, book: Book) -> None:
        self.shares, self.prices = fuel.Shares(book, _FACILITY), fuel.Prices(book)

    def __call__(self, line: Line) -> None:
        if not line.recorded["counted"]:
            fuel.fill_uncounted(line)
            return
        amount = self.shares.fill(line, _whole_amount(line, self.prices))
        line["energy_tj"] = amount * line.factor("ncv_mj_per_unit") / 1e6
        carbon = line["energy_tj"] * line.factor("carbon_t_per_tj")
        line["co2_t"] = carbon * 44 / 12 * (line.record["oxidation"] or 1)
        fuel.fill_other_gases(line)
        fuel.fill_co2e(line)


FORMULAS = Formulas(
    columns={**fuel.PRICE, **fuel.AMOUNTS, **fuel.ENERGY, **fuel.GASES, **fuel.CO2E},
    writer=_Writer,
    shown=fuel.UNIT,
)
