"""From a line's amount to its tonnes, for each of the sites' methods."""

from collections.abc import Callable

from ledger.formulas import Line, Term, fuel


def _own(line: Line, name: str) -> Term | None:
    """A measured value, where the method takes one. A zero is a spreadsheet's blank."""
    return (line.record[f"own_{name}"] or None) if line.assumed("own_values") else None


def _oxidation(line: Line) -> float:
    if line.recorded["tier"] == "1":
        return 1
    if stated := line.cited("k_ets_oxidation"):
        at_power_plant = line.recorded["sector"] == "energy"
        return stated[0]["power_plant_oxidation" if at_power_plant else "oxidation"]
    return line.record["oxidation"] or 1


def _co2(line: Line) -> Term:
    if line.took("co2"):
        return line["energy_tj"] * line.factor("carbon_t_per_tj") * 44 / 12
    name, tier = "co2_kg_per_tj", line.recorded["tier"]
    factor = _own(line, name) or line.factor(f"tier_{tier}_{name}" if tier else name)
    return line["energy_tj"] * factor / 1000


def burned(line: Line, amount: Term) -> None:
    ncv = _own(line, "ncv_mj_per_unit") or line.factor("ncv_mj_per_unit")
    line["energy_tj"] = amount * ncv / 1e6
    co2 = _co2(line) * _oxidation(line)
    if line.took("biogenic"):
        stated, used = line.record["biogenic_pct"], line.recorded["biogenic_pct"]
        line["all_co2_t"] = co2
        line["biogenic_co2_t"] = line["all_co2_t"] * ((stated if stated == used else used) / 100)
        co2 = line["all_co2_t"] - line["biogenic_co2_t"]
    line["co2_t"] = co2
    gases = line.cited("stationary_gases")
    for gas in ("ch4", "n2o"):
        name = f"{gas}_kg_per_tj"
        line[f"{gas}_t"] = line["energy_tj"] * (_own(line, name) or gases[0][name]) / 1000
    fuel.fill_co2e(line)


def heat(line: Line, megajoules: Term) -> None:
    line["energy_tj"] = megajoules / 1e6
    for gas in ("co2", "ch4", "n2o"):
        own = line.record[f"own_{gas}_kg_per_tj"]
        factor = line.factor(f"{gas}_kg_per_tj") if own is None else own
        line[f"{gas}_t"] = line["energy_tj"] * factor / 1000
    fuel.fill_co2e(line)


def electricity(line: Line, kwh: Term) -> None:
    line["co2_t"] = kwh / 1000 * line.factor("co2_t_per_mwh")
    for gas in ("ch4", "n2o"):
        line[f"{gas}_t"] = kwh / 1e6 * line.factor(f"{gas}_kg_per_mwh")
    fuel.fill_co2e(line)


def leaked(line: Line, kilograms: Term) -> None:
    parts = list(zip(line.cited("refrigerant_parts"), line.cited("refrigerant_gases"), strict=True))
    for column, kyoto in (("hfc_co2e_t", True), ("non_kyoto_co2e_t", False)):
        weighted = [
            part["mass_pct"] / 100 * gas["gwp_t_co2e_per_t"]
            for part, gas in parts
            if (gas["kind"] == "hfc") == kyoto
        ]
        line[column] = kilograms / 1000 * sum(weighted) if weighted else 0
    line["co2e_t"] = line["hfc_co2e_t"]


_BURNING = ("liquid_fuel", "gaseous_fuel", "solid_fuel", *(f"k_ets_tier_{n}" for n in (1, 2, 3)))
BY_METHOD: dict[str, Callable[[Line, Term], None]] = {
    **dict.fromkeys(_BURNING, burned),
    "heat": heat,
    "electricity": electricity,
    "refrigerant": leaked,
}
