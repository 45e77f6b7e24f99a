"""The emission factor of one unit of an energy carrier (GLEC module 1)."""

from dataclasses import dataclass, replace

from intake.messages import N_
from logistics.method.intensity import Catalogue, NoFactor, Row
from logistics.terms import ENERGY_UNITS, TRACTIONS

MJ_PER_KWH = 3.6
SIZES = {
    "L": ("L", 1.0),
    "kL": ("L", 1000.0),
    "gal": ("L", 3.785411784),
    "kg": ("kg", 1.0),
    "t": ("kg", 1000.0),
    "MJ": ("MJ", 1.0),
    "GJ": ("MJ", 1000.0),
    "kWh": ("MJ", MJ_PER_KWH),
    "MWh": ("MJ", 1000 * MJ_PER_KWH),
}
BIOFUELS = {
    **dict.fromkeys(("diesel", "hfo", "lfo", "vlsfo", "ulsfo", "mdo", "mgo"), "biodiesel"),
    "gasoline": "ethanol",
    "jet_fuel": "hvo",
    "cng": "bio_cng",
    "lng": "bio_lng",
}
FIELDS = ("fuel", "unit", "biofuel_pct", "wtw_kg_per_unit", "ttw_kg_per_unit", "electricity_basis")
"""What an energy record, or a modelled category, says about its energy carrier."""


@dataclass(frozen=True)
class Factor:
    wtw_kg: float
    ttw_kg: float
    factor_rows: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()


def _per(row: Row, base: str) -> tuple[float, float] | None:
    """WTW and TTW kilograms for a litre, a kilogram or a megajoule."""
    if base == "MJ":
        return row["wtw_g_per_mj"] / 1000, row["ttw_g_per_mj"] / 1000
    kilograms = row["density_kg_per_l"] if base == "L" else 1.0
    if kilograms is None or row["wtw_kg_per_kg"] is None:
        return None
    return row["wtw_kg_per_kg"] * kilograms, row["ttw_kg_per_kg"] * kilograms


def _amount(row: Row, base: str) -> float:
    """How much of `base` there is in a litre of a liquid, or in a kilogram of a gas."""
    kilograms = row["density_kg_per_l"] or 1.0
    return {"L": 1.0, "kg": kilograms, "MJ": kilograms * (row["ncv_mj_per_kg"] or 1.0)}[base]


def _row(catalogue: Catalogue, fuel: str, region: str) -> tuple[Row, tuple[str, ...]]:
    rows = catalogue.rows("freight_fuels", fuel=fuel)
    if not rows:
        template = N_("The freight factors have no value for {fuel!t}. Give your own factor.")
        raise NoFactor("fuel", template, fuel=TRACTIONS.labels.get(fuel, fuel))
    if own := next((row for row in rows if row["region"] == region), None):
        return own, ()
    highest = max(rows, key=lambda row: row["wtw_kg_per_kg"] or row["wtw_g_per_mj"])
    return highest, ("fuel_other_region",)


def _grid(catalogue: Catalogue, region: str) -> Row | None:
    year = catalogue.year
    rows = catalogue.rows("freight_grids", region=region)
    return next(
        (row for row in rows if (row["first_year"] or year) <= year <= (row["last_year"] or year)),
        None,
    )


def _published(catalogue: Catalogue, energy: Row, region: str) -> Factor:
    fuel, (base, size) = energy["fuel"], SIZES[energy["unit"]]
    if fuel == "electricity" and base == "MJ" and (grid := _grid(catalogue, region)):
        wtw_kg = grid["co2e_g_per_kwh"] / 1000 / MJ_PER_KWH * size
        return Factor(wtw_kg, 0.0, (grid["cited"],), ("korean_grid",))
    shares = {fuel: 1.0}
    if bio := (energy["biofuel_pct"] or 0) / 100:
        if fuel not in BIOFUELS:
            template = N_("{fuel!t} is not blended with a biofuel. Leave the share empty.")
            raise NoFactor("biofuel_pct", template, fuel=TRACTIONS.labels[fuel])
        shares = {fuel: 1 - bio, BIOFUELS[fuel]: bio}
    wtw = ttw = whole = 0.0
    rows, assumptions = [], ["biofuel_blend"] if bio else []
    for part, share in shares.items():
        row, assumed = _row(catalogue, part, region)
        if (per_unit := _per(row, base)) is None:
            raise NoFactor(
                "unit",
                N_("{fuel!t} has no factor per {unit!t}. Give it by mass or by energy."),
                fuel=TRACTIONS.labels[fuel],
                unit=ENERGY_UNITS.labels[energy["unit"]],
            )
        weight = share * _amount(row, base)
        wtw, ttw, whole = wtw + per_unit[0] * weight, ttw + per_unit[1] * weight, whole + weight
        rows.append(row["cited"])
        assumptions += assumed
    return Factor(wtw / whole * size, ttw / whole * size, tuple(rows), tuple(assumptions))


def _own(catalogue: Catalogue, energy: Row, region: str) -> Factor:
    wtw, ttw = energy["wtw_kg_per_unit"], energy["ttw_kg_per_unit"]
    if energy["fuel"] in ("electricity", "heat"):
        return Factor(wtw, 0.0, assumptions=("own_factor",))
    if ttw is not None:
        return Factor(wtw, ttw, assumptions=("own_factor",))
    like = _published(catalogue, {**energy, "unit": "MJ"}, region)
    share = like.ttw_kg / like.wtw_kg
    return Factor(wtw, wtw * share, like.factor_rows, ("own_factor", "split_estimated"))


def factor(catalogue: Catalogue, energy: Row, region: str) -> Factor:
    """For one of the record's own unit: its own factor, else the region's, else the higher one."""
    own = energy["wtw_kg_per_unit"] is not None
    found = (_own if own else _published)(catalogue, energy, region)
    if energy["fuel"] != "electricity":
        return found
    basis = "market_based" if energy["electricity_basis"] == "market" else "location_based"
    return replace(found, assumptions=(*found.assumptions, basis))
