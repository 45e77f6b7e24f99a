"""What sites burn, buy and leak, as a spreadsheet's formulas."""

import polars as pl

from combustion.formulas import emissions
from combustion.formulas.contracts import Contracts, in_year
from factors.suppliers import OWN_FUELS
from intake.messages import N_
from intake.sheets import key_of
from ledger.formulas import Book, Formulas, Line, Term, fuel

_FACILITY = pl.concat_str(
    key_of(pl.col("site").fill_null("")), key_of(pl.col("asset")), "fuel", separator="\t"
)


def _gross_value(line: Line) -> Term:
    """The national one, moved in proportion where a supplier gives the net one."""
    supplied = [row for row in line.cited(OWN_FUELS.name) if row["ncv_mj_per_unit"] is not None]
    if not supplied:
        return line.factor("gcv_mj_per_unit")
    name, tables = supplied[0]["fuel"], line.book.context.factors
    table = "fuels" if name in tables["fuels"]["id"] else "coal_and_biomass"
    national = line.book.factors(f"{table}:{name}")
    return (
        national["gcv_mj_per_unit"] * supplied[0]["ncv_mj_per_unit"] / national["ncv_mj_per_unit"]
    )


class _Writer:
    def __init__(self, book: Book) -> None:
        self.amounts = fuel.Amounts(book, _FACILITY, rounded_per=_FACILITY)
        self.prices, self.contracts = fuel.Prices(book), Contracts(book)

    def _billed(self, line: Line) -> Term:
        if line.recorded["basis"] == "cost":
            return self.prices.litres(line, line.recorded["fuel"])
        given = line.record["quantity"] * (line.recorded["unit_size"] or 1)
        if line.took("from_billed_energy"):
            return given / _gross_value(line)
        return given * line.factor("density_kg_per_l") if line.took("mass_from_litres") else given

    def __call__(self, line: Line) -> None:
        if not line.recorded["counted"]:
            line["co2e_t"] = 0
            return
        method, billed = line.recorded["method"], self._billed(line)
        amount = self.amounts.fill(line, in_year(billed, line.recorded))
        emissions.BY_METHOD[method](line, amount)
        if method == "electricity":
            self.contracts.fill(line, billed)
        elif method == "heat":
            line["market_co2e_t"] = line["co2e_t"]


FORMULAS = Formulas(
    columns={
        **fuel.PRICE,
        **fuel.AMOUNTS,
        **fuel.ENERGY,
        "all_co2_t": N_("All CO2 (t)"),
        "biogenic_co2_t": N_("Biogenic CO2, reported apart (t)"),
        **fuel.GASES,
        "hfc_co2e_t": N_("HFCs (t CO2e)"),
        "non_kyoto_co2e_t": N_("HCFCs, reported apart (t CO2e)"),
        "contracted_kwh": N_("Under the record's own contract (kWh)"),
        "covered_kwh": N_("Under contracts and certificates (kWh)"),
        "market_co2e_t": N_("Scope 2, market-based (t CO2e)"),
        **fuel.CO2E,
    },
    writer=_Writer,
    shown=fuel.UNIT,
)
