"""Intensities that a category states or models, where it has no measured energy."""

from bisect import bisect_right

from intake.messages import N_
from logistics.method import fuels
from logistics.method.defaults import uplifted
from logistics.method.intensity import Case, Catalogue, Intensity, NoFactor, Row

SHORT_TON_T = 0.90718474
MILE_KM = 1.609344
UNITS = {
    "g_per_tkm": ("tkm", 1.0),
    "kg_per_tkm": ("tkm", 1000.0),
    "g_per_ton_mile": ("tkm", 1 / (SHORT_TON_T * MILE_KM)),
    "g_per_teu_km": ("teu_km", 1.0),
    "kg_per_t": ("t", 1000.0),
    "kg_per_container": ("container", 1000.0),
    "g_per_item": ("item", 1.0),
}
"""The activity unit under each unit of intensity, and its size in grams for one of that."""


def _distance_type(category: Row, case: Case) -> str | None:
    """A carrier's figure rests on actual distance unless it says otherwise (module 5, annex 3)."""
    if case.mode == "hub":
        return None
    return category["distance_type"] or ("gcd" if case.mode == "air" else "actual")


def reported(category: Row, case: Case, default: Intensity | None) -> Intensity:
    unit, grams = UNITS[category["intensity_unit"]]
    wtw_g = category["wtw_intensity"] * grams
    why = [] if category["data_quality"] else ["quality_unstated"]
    if category["ttw_intensity"] is not None:
        ttw_g = category["ttw_intensity"] * grams
    elif case.fuel == "electricity":
        ttw_g = 0.0
    else:
        ttw_g = wtw_g * ((default.ttw_g or 0) / default.wtw_g if default and default.wtw_g else 1)
        why.append("split_estimated")
    if category["distance_type"] is None and _distance_type(category, case) == "actual":
        why.append("carrier_actual_distance")
    return Intensity(
        "carrier",
        category["data_quality"] or "modelled",
        unit,
        _distance_type(category, case),
        wtw_g,
        ttw_g,
        fuel=case.fuel,
        steps=("reported",),
        assumptions=tuple(why),
        values={"base_g_per_unit": wtw_g},
    )


def payload_t(category: Row) -> float:
    return category["payload_t"] or category["capacity_t"] * category["load_factor_pct"] / 100


def from_energy(catalogue: Catalogue, category: Row, case: Case) -> Intensity:
    """Energy over all kilometres, laden and empty, for each tonne-kilometre of the laden ones."""
    factor = fuels.factor(catalogue, category, case.region)
    per_tkm, values, steps = category["energy_per_tkm"], {}, ["by_energy"]
    if per_tkm is None:
        values = {
            "energy_per_100km": category["energy_per_100km"],
            "payload_t": payload_t(category),
            "empty_running_pct": category["empty_running_pct"],
        }
        laden = 1 - values["empty_running_pct"] / 100
        per_tkm = values["energy_per_100km"] / 100 / (values["payload_t"] * laden)
        steps.insert(0, "by_economy")
    wtw_g = per_tkm * factor.wtw_kg * 1000
    values |= {
        "energy_per_tkm": per_tkm,
        "energy_unit": category["unit"],
        "wtw_kg_per_energy": factor.wtw_kg,
        "base_g_per_unit": wtw_g,
    }
    return Intensity(
        "fuel_economy",
        category["data_quality"] or "modelled",
        "tkm",
        category["distance_type"] or "actual",
        wtw_g,
        per_tkm * factor.ttw_kg * 1000,
        fuel=category["fuel"],
        steps=tuple(steps),
        factor_rows=factor.factor_rows,
        assumptions=factor.assumptions,
        values=values,
    )


def _neighbours(grid: list[float], value: float) -> dict[float, float]:
    """The two grid points around a value, each with its weight."""
    upper = min(bisect_right(grid, value), len(grid) - 1)
    low, high = grid[upper - 1], grid[upper]
    share = (value - low) / (high - low)
    return {point: weight for point, weight in ((low, 1 - share), (high, share)) if weight}


def from_payload(catalogue: Catalogue, category: Row, case: Case) -> Intensity:
    """Module 5's table for an articulated truck, interpolated on both axes and never beyond."""
    rows = {(r["payload_t"], r["empty_running_pct"]): r for r in catalogue.rows("freight_payloads")}
    payloads, empties = (sorted({key[axis] for key in rows}) for axis in (0, 1))
    payload, empty = payload_t(category), category["empty_running_pct"]
    if not (rows and payloads[0] <= payload <= payloads[-1] and empty <= empties[-1]):
        raise NoFactor(
            "category",
            N_(
                "The payload table covers loads of 8 to 28 t and up to 50% empty running. Give "
                "{name} its energy per 100 km."
            ),
            name=category["category"],
        )
    corners = [
        (rows[load, running], one * other)
        for load, one in _neighbours(payloads, payload).items()
        for running, other in _neighbours(empties, empty).items()
    ]
    wtw_g, ttw_g = (
        sum(row[f"{part}_g_per_tkm"] * weight for row, weight in corners) for part in ("wtw", "ttw")
    )
    found = Intensity(
        *("payload", "modelled", "tkm", "actual", wtw_g, ttw_g),
        fuel="diesel_b5",
        steps=("by_payload",),
        factor_rows=tuple(row["cited"] for row, _ in corners),
        assumptions=("payload_table",),
        values={"payload_t": payload, "empty_running_pct": empty, "base_g_per_unit": wtw_g},
    )
    return uplifted(catalogue, found, {"weight_class": "heavy"}, case)
