"""A leg's intensity over the cells of the factors, and of its TOC or HOC."""

from bisect import bisect_right
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

import polars as pl

from intake.messages import N_, Message
from intake.sheets import key_of
from ledger.formulas import Book, Cells, Line
from logistics.formulas.pools import PARTS, Pools
from logistics.method import categories, fuels, stated
from logistics.method.intensity import Case, Catalogue, Intensity, Row
from logistics.sheets import CATEGORIES

Grams = tuple[float, float]
"""Well-to-wheel and tank-to-wheel, for one unit of activity."""


class _LiveCatalogue(Catalogue):
    """Its rows hold cells, so the method's own arithmetic on them comes out as formulas."""

    def __init__(self, book: Book) -> None:
        super().__init__(book.context.factors, book.context.year)
        self.book = book

    def _rows(self, table: str, **equal: Any) -> list[Row]:
        return [self.book.factors(row["cited"]) for row in super()._rows(table, **equal)]


def _grams(found: Intensity) -> Grams:
    assert found.wtw_g is not None and found.ttw_g is not None
    return found.wtw_g, found.ttw_g


def _case(line: Line) -> Case:
    return Case(line.recorded["mode"], line.recorded["region"], fuel=line.recorded["fuel"])


def _default(line: Line) -> Grams:
    if hubs := line.cited("freight_hubs"):
        return (hubs[0]["co2e_kg_per_unit"] * 1000,) * 2
    return line.factor("wtw_g_per_unit"), line.factor("ttw_g_per_unit")


def _uplifted(line: Line, grams: Grams) -> Grams:
    if not line.took("uplift"):
        return grams
    rows, factor = line.cited("freight_uplifts"), 1.0
    if line.recorded["region_factor"] != 1:
        factor *= rows[0]["region_factor"]
    if line.recorded["cold_factor"] != 1:
        factor *= rows[-1]["controlled_factor"]
    return grams[0] * factor, grams[1] * factor


def _between(grid: list[float], value: float) -> list[tuple[float, float]]:
    """Both grid points around a value, even one with no weight, which a change would give some."""
    upper = min(bisect_right(grid, value), len(grid) - 1)
    low, high = grid[upper - 1], grid[upper]
    share = (value - low) / (high - low)
    return [(low, 1 - share), (high, share)]


class Intensities:
    def __init__(self, book: Book) -> None:
        self.book, self.catalogue = book, _LiveCatalogue(book)
        self.known = categories.of_year(book.tables[CATEGORIES.name], book.context.year)
        self.category = cache(self._category)
        self._shared: dict[tuple[Any, ...], Grams] = {}

    def _category(self, name: str) -> Cells:
        record = self.known.filter(key=key_of(pl.lit(name)))["record"].item()
        return self.book.record(CATEGORIES.name, record)

    @cached_property
    def pools(self) -> Pools:
        return Pools(self.book, self.catalogue, self.known)

    def _electric_truck(self, line: Line) -> Grams:
        energy = dict.fromkeys(fuels.FIELDS) | {"fuel": "electricity", "unit": "kWh"}
        grid = fuels.factor(self.catalogue, energy, line.recorded["region"])
        return line.factor("electricity_kwh_per_tkm") * grid.wtw_kg * 1000, 0.0

    def _carrier(self, line: Line) -> Grams:
        # A split that was estimated from a comparable default keeps its ratio.
        split = (line.recorded[f"{part}_g_per_unit"] for part in PARTS)
        like = Intensity(
            "default", "default", line.recorded["unit"], None, next(split), next(split)
        )
        category = self.category(line.recorded["operation_category"])
        return _grams(stated.reported(category, _case(line), like))

    def _fuel_economy(self, line: Line) -> Grams:
        category = self.category(line.recorded["operation_category"])
        return _grams(stated.from_energy(self.catalogue, category, _case(line)))

    def _payload(self, line: Line) -> Grams:
        category = self.category(line.recorded["operation_category"])
        table = self.book.context.factors["freight_payloads"]
        ids = {(r["payload_t"], r["empty_running_pct"]): r["id"] for r in table.to_dicts()}
        loads, empties = (sorted({key[axis] for key in ids}) for axis in (0, 1))
        corners = [
            (self.book.factors(f"freight_payloads:{ids[load, empty]}"), one * other)
            for load, one in _between(loads, stated.payload_t(category))
            for empty, other in _between(empties, category["empty_running_pct"])
        ]
        wtw, ttw = (sum(row[f"{p}_g_per_tkm"] * weight for row, weight in corners) for p in PARTS)
        return wtw, ttw

    def _worked(self, line: Line, find: Callable[[Line], Grams]) -> Grams:
        """Once for all of the legs that are alike."""
        recorded, record = line.recorded, line.record
        alike = ("basis", "operation_category", "region", "fuel", "temperature", "factor_rows")
        key = (*(recorded[name] for name in alike), record["round"], record["carried_in"])
        key += (recorded["ttw_g_per_unit"],)
        if key not in self._shared:
            names = (recorded["operation_category"] or recorded["vehicle_class"], record["round"])
            params = {"name": [name for name in names if name], "unit": recorded["unit_label"]}
            template = N_("{name}: {part} intensity (g CO2e/{unit!t})")
            wtw, ttw = (
                self.book.kept(Message(template, params | {"part": part.upper()}), grams)
                for part, grams in zip(PARTS, find(line), strict=True)
            )
            self._shared[key] = wtw, ttw
        return self._shared[key]

    def of(self, line: Line) -> Grams:
        basis = line.recorded["basis"]
        if basis == "default":
            return _uplifted(line, _default(line))
        finders: dict[str, Callable[[Line], Grams]] = {
            "electric_truck": self._electric_truck,
            "carrier": self._carrier,
            "fuel_economy": self._fuel_economy,
            "payload": self._payload,
            "measured_energy": lambda line: self.pools.intensity(line),
        }
        return _uplifted(line, self._worked(line, finders[basis]))
