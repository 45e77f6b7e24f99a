"""Road vehicles' lines as a spreadsheet's formulas."""

from collections.abc import Callable
from functools import cache

import polars as pl

from combustion.formulas.emissions import electricity
from factors.curves import CLASS, GASES
from fleet.sheets import VEHICLES
from intake.messages import N_
from ledger.formulas import (
    Book,
    Cells,
    Formulas,
    Line,
    Term,
    at_least,
    from_threshold,
    fuel,
    number,
)

_SHAPES: dict[str, Callable[[Cells, Term], Term]] = {
    "power": lambda row, v: row["a"] * v.to_the(row["b"]),
    "reciprocal": lambda row, v: row["a"] + row["b"] / v,
    "linear": lambda row, v: row["a"] * v + row["b"],
    "quadratic": lambda row, v: row["a"] * v * v + row["b"] * v + row["c"],
}
_ELECTRIC = pl.col("method") == "road_electricity"
_VEHICLE = pl.concat_str("asset", _ELECTRIC, separator="\t")
_ROUNDED_PER = pl.concat_str(
    _VEHICLE, "fuel", pl.when(_ELECTRIC).then(0).otherwise("scope"), separator="\t"
)


def _by_fuel(line: Line, volume: Term) -> None:
    if line.took("energy_by_mass"):
        volume = volume * line.factor("density_kg_per_l")
    line["energy_tj"] = volume * line.factor("ncv_mj_per_unit") / 1e6
    if line.took("co2_by_factor"):
        line["co2_t"] = line["energy_tj"] * line.factor("tier_1_co2_kg_per_tj") / 1000
    else:
        line["co2_t"] = line["energy_tj"] * line.factor("carbon_t_per_tj") * 44 / 12
    for gas in ("ch4", "n2o"):
        line[f"{gas}_t"] = line["energy_tj"] * line.factor(f"{gas}_kg_per_tj") / 1000
    fuel.fill_co2e(line)


class _Writer:
    def __init__(self, book: Book) -> None:
        self.book, self.amounts = book, fuel.Amounts(book, _VEHICLE, _ROUNDED_PER)
        self.vehicles = dict(book.tables[VEHICLES.name].select("vehicle", "record").iter_rows())
        self.prices = fuel.Prices(book)
        self.curves = cache(self._curves)
        self.by_method: dict[str, Callable[[Line, Term], None]] = {
            "road_distance": self._by_distance,
            "road_fuel": _by_fuel,
            "road_k_ets": _by_fuel,
            "road_electricity": electricity,
        }

    def _given(self, line: Line, name: str) -> float:
        """The record's cell, else the vehicle's. Otherwise the method supplied the value."""
        vehicle = self.vehicles.get(line.recorded["asset"])
        registered = self.book.record(VEHICLES.name, vehicle).get(name) if vehicle else None
        cell = registered if line.record[name] is None else line.record[name]
        return cell if cell == line.recorded[name] else line.recorded[name]

    def _curves(self, cited: str) -> list[Cells]:
        """All of the curves that follow one another with the cited one, from the slowest."""
        one = self.book.factors(cited)
        table = self.book.context.factors["vehicle_curves"]
        same = table.filter(**{name: one[name] for name in (*CLASS, "gas")}).sort("from_kmh")
        return [self.book.factors(f"vehicle_curves:{name}") for name in same["id"]]

    def _on_curve(self, line: Line, gas: str) -> Term:
        cited = next(row for row in line.cited("vehicle_curves") if row["gas"] == gas)
        (slowest, *faster), speed = self.curves(cited["cited"]), line["speed_kmh"]
        grams = _SHAPES[slowest["shape"]](slowest, speed)
        for row in faster:
            grams = from_threshold(speed, row["from_kmh"], _SHAPES[row["shape"]](row, speed), grams)
        return at_least(0, grams)

    def _economy(self, line: Line) -> Term:
        national = line.cited("fuel_economies")
        name = "economy_km_per_l"
        line[name] = national[0][name] if national else self._given(line, name)
        return line[name]

    def _whole_amount(self, line: Line) -> Term:
        """In kilometres, fuel or kWh, whichever the line's method starts from."""
        record, recorded = line.record, line.recorded
        if recorded["basis"] == "charged":
            return record["electricity_kwh"]
        if line.took("kwh_from_distance"):
            return record["distance_km"] / self._given(line, "economy_km_per_kwh")
        if recorded["basis"] == "distance":
            km = record["distance_km"]
            return km / self._economy(line) if line.took("volume_from_distance") else km
        if recorded["basis"] == "cost":
            volume = self.prices.litres(line, recorded["fuel"].replace("hybrid", "gasoline"))
        else:
            given = record["fuel_nm3" if recorded["volume_unit"] == "Nm3" else "fuel_l"]
            volume = number(0) if given is None else given
        return volume * self._economy(line) if line.took("distance_from_volume") else volume

    def _by_distance(self, line: Line, km: Term) -> None:
        if line.cited("vehicle_curves"):
            line["speed_kmh"] = self._given(line, "speed_kmh")
        for gas in GASES:
            name, on_curve = f"{gas}_g_per_km", line.took(f"{gas}_curve")
            line[name] = self._on_curve(line, gas) if on_curve else self._given(line, name)
            line[f"{gas}_t"] = km * line[name] / 1e6
        fuel.fill_co2e(line)

    def __call__(self, line: Line) -> None:
        recorded = line.recorded
        if recorded["counted"]:
            amount = self.amounts.fill(line, self._whole_amount(line))
            self.by_method[recorded["method"]](line, amount)
            return
        # What is charged at a site adds nothing here, but leaves less of a yearly figure.
        if recorded["share"] and recorded["whole_amount"] is not None:
            line["whole_amount"] = self._whole_amount(line)
        line["co2e_t"] = 0


FORMULAS = Formulas(
    columns={
        **fuel.PRICE,
        "economy_km_per_l": N_("Fuel economy (km/L)"),
        **fuel.AMOUNTS,
        "speed_kmh": N_("Mean speed (km/h)"),
        "co2_g_per_km": N_("CO2 (g/km)"),
        "ch4_g_per_km": N_("CH4 (g/km)"),
        "n2o_g_per_km": N_("N2O (g/km)"),
        **fuel.ENERGY,
        **fuel.GASES,
        **fuel.CO2E,
    },
    writer=_Writer,
    shown=fuel.UNIT,
)
