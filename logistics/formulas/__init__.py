"""Freight's lines as a spreadsheet's formulas: a leg's activity × its intensity."""

from intake.messages import N_
from ledger.formulas import Book, Cells, Formulas, Line, Term
from logistics.formulas.intensities import Intensities
from logistics.method import tallies
from logistics.method.emissions import DRAWN
from logistics.method.legs import KILOMETRES, TONNES
from logistics.method.routes import ROUTES


def _given(record: Cells, units: dict[str, float]) -> Term | None:
    return next((record[n] * size for n, size in units.items() if record[n] is not None), None)


def _fill_load(line: Line) -> None:
    record, mass_t = line.record, _given(line.record, TONNES)
    if mass_t is not None:
        line["mass_t"] = mass_t
    if record["teu"] is not None:
        line["teu"] = record["teu"]
    elif line.took("teu_from_containers"):
        line["teu"] = record["containers"] * line.factor("teu")
    elif line.took("teu_from_mass"):
        line["teu"] = line["mass_t"] / line.factor("mass_t_per_teu")
    if line.took("mass_from_teu"):
        line["mass_t"] = line["teu"] * line.factor("mass_t_per_teu")


def _fill_distance(line: Line) -> None:
    km = _given(line.record, KILOMETRES)
    if km is None:
        km = line.book.input(ROUTES, line.recorded["route"])["distance_km"]
    line["distance_km"] = km
    km = line["distance_km"]
    if line.took("daf_to_actual"):
        km = km * line.factor("factor") + line.factor("added_km")
    elif line.took("daf_to_planned"):
        km = (km - line.factor("added_km")) / line.factor("factor")
    line["rated_km"] = km


def _activity(line: Line) -> Term:
    unit, record = line.recorded["unit"], line.record
    if unit in ("tkm", "teu_km"):
        _fill_distance(line)
        return line["mass_t" if unit == "tkm" else "teu"] * line["rated_km"]
    if unit == "container" and record["containers"] is None:
        sized = line.cited("freight_container_sizes")
        return line["teu"] / (sized[0]["teu"] if sized else 1)
    return line["mass_t"] if unit == "t" else record[f"{unit}s"]


class _Writer:
    def __init__(self, book: Book) -> None:
        self.intensities = Intensities(book)

    def __call__(self, line: Line) -> None:
        _fill_load(line)
        line["amount"] = _activity(line)
        line["wtw_g_per_unit"], line["ttw_g_per_unit"] = self.intensities.of(line)
        cleaning = 0.0
        if line.took("cleaning"):
            kilograms = line.record["tank_cleanings"] * line.factor("co2e_kg_per_cleaning")
            line["cleaning_t"] = kilograms / 1000
            cleaning = line["cleaning_t"]
        for part in ("wtw", "ttw"):
            line[f"{part}_t"] = line["amount"] * line[f"{part}_g_per_unit"] / 1e6 + cleaning
        line["wtt_t"] = line["wtw_t"] - line["ttw_t"]
        in_inventory = line["ttw_t" if line.recorded["scope"] == 1 else "wtw_t"]
        line["co2e_t"] = in_inventory if line.recorded["counted"] else 0


FORMULAS = Formulas(
    columns={
        "mass_t": N_("Mass (t)"),
        "teu": N_("TEU"),
        "distance_km": N_("Distance (km)"),
        "rated_km": N_("Distance after the DAF (km)"),
        "amount": N_("Activity"),
        "wtw_g_per_unit": N_("WTW intensity (g CO2e per unit)"),
        "ttw_g_per_unit": N_("TTW intensity (g CO2e per unit)"),
        "cleaning_t": N_("Tank cleaning (t CO2e)"),
        "wtw_t": N_("WTW (t CO2e)"),
        "ttw_t": N_("TTW (t CO2e)"),
        "wtt_t": N_("WTT (t CO2e)"),
        "co2e_t": N_("CO2e (t)"),
    },
    writer=_Writer,
    shown={"unit_label": N_("Unit")},
    tables={
        ROUTES: N_("Routes"),
        DRAWN: N_("Fuel from other logs"),
        tallies.DISTANCES: N_("Distances by TOC"),
        tallies.CARRIED: N_("Legs by TOC or HOC"),
    },
)
