"""Market-based electricity: a record's own contract first, then its meter's certificates."""

from collections.abc import Mapping
from functools import cache, cached_property
from typing import Any

import polars as pl

from combustion.sheets import COMBUSTION
from intake.messages import N_, Message
from intake.sheets import key_of
from ledger.formulas import Book, Line, Term, at_most, number

col = pl.col

_FACTOR = "contract_kg_co2e_per_kwh"
_METER = pl.concat_str(key_of(col("site", "asset").fill_null("")), separator="\t")


def in_year(billed: Term, line: Mapping[str, Any]) -> Term:
    """The part of a bill that falls in the line's year, by days."""
    days, of = line["days_in_year"], line["bill_days"]
    return billed if days == of else billed * days / of


def _grid_kg_per_kwh(line: Line) -> Term:
    gwp = line.cited("gwp")[0]
    others = (
        line.factor(f"{gas}_kg_per_mwh") * gwp[f"{gas}_t_co2e_per_t"] for gas in ("ch4", "n2o")
    )
    return line.factor("co2_t_per_mwh") + sum(others) / 1000


class Contracts:
    def __init__(self, book: Book) -> None:
        self.book, self.certified = book, cache(self._certified)

    @cached_property
    def _lines(self) -> pl.DataFrame:
        return self.book.lines.filter(method="electricity").with_columns(meter=_METER)

    @cached_property
    def _meters(self) -> dict[int, str]:
        return dict(self._lines.select("record", "meter").iter_rows())

    def _certified(self, meter: str) -> tuple[float, float]:
        """The share of a meter's uncontracted kWh that its certificates cover, and their factor."""
        book, lines = self.book, self._lines.filter(meter=meter)
        kwh, kilograms = [], []
        for line in lines.filter(col("assumptions").str.contains("certificate")).to_dicts():
            record = book.record(COMBUSTION.name, line["record"])
            kwh.append(in_year(record["covered_kwh"], line))
            kilograms += [kwh[-1] * record[_FACTOR]] if record[_FACTOR] is not None else []
        used = lines.filter("counted")["record"]
        name = {"name": [part for part in lines.select("site", "asset").row(0) if part]}

        def summed(template: str, terms: list[Term]) -> Term:
            return book.summed(Message(template, name), terms)

        held = summed(N_("{name}: certificates (kWh)"), kwh)
        emitted = summed(N_("{name}: the certificates' emissions (kg CO2e)"), kilograms)
        drawn = summed(N_("{name}: electricity used (kWh)"), book.of_lines("amount", used))
        contracted = summed(
            N_("{name}: electricity under contract (kWh)"), book.of_lines("contracted_kwh", used)
        )
        return at_most(1, held / (drawn - contracted)), emitted / held

    def fill(self, line: Line, billed: Term) -> None:
        record, kwh = line.record, line["amount"]
        if record["instrument"]:
            in_part = record["covered_kwh"] is not None and billed > 0
            line["contracted_kwh"] = kwh * (
                at_most(1, record["covered_kwh"] / billed) if in_part else 1
            )
        if not line.took("market_based"):
            line["market_co2e_t"] = line["co2e_t"]
            return
        covered = line["contracted_kwh"] if record["instrument"] else 0
        kilograms = number(covered) * record[_FACTOR] if record[_FACTOR] is not None else 0
        if line.took("certified"):
            share, factor = self.certified(self._meters[line.recorded["record"]])
            certified = (kwh - covered) * share
            covered, kilograms = covered + certified, kilograms + certified * factor
        line["covered_kwh"] = covered
        uncovered = (kwh - line["covered_kwh"]) * _grid_kg_per_kwh(line)
        line["market_co2e_t"] = (uncovered + kilograms) / 1000
