"""The energy carriers of a TOC or HOC, with the factors that its run froze."""

from collections import defaultdict
from contextlib import suppress
from functools import cached_property

import polars as pl

from exchange.ileap.terms import Json, decimal
from intake.sheets import key_of
from ledger.results import Figures
from logistics.method import categories, fuels
from logistics.method.intensity import Catalogue, NoFactor, Row
from logistics.sheets import CATEGORIES, ENERGY
from logistics.source import SOURCE

_KINDS = {
    "Diesel": ("diesel", "diesel_b5", "diesel_b7", "biodiesel"),
    "HVO": ("hvo",),
    "Petrol": ("gasoline", "ethanol"),
    "CNG": ("cng", "natural_gas", "bio_cng"),
    "LNG": ("lng", "bio_lng", "lng_otto_medium_speed", "lng_otto_slow_speed"),
    "LPG": ("lpg",),
    "HFO": ("hfo", "lfo", "vlsfo", "ulsfo"),
    "MGO": ("mgo", "mdo"),
    "Aviation fuel": ("jet_fuel",),
    "Hydrogen": ("hydrogen",),
    "Electric": ("electricity",),
}
CARRIERS = {fuel: carrier for carrier, members in _KINDS.items() for fuel in members}
_USUAL = {"air": "jet_fuel", "sea": "hfo", "hub": "electricity"}
_UNITS = {"L": "l", "kg": "kg", "MJ": "MJ"}


def _shares(category: Row) -> dict[str, float]:
    """Of the emissions from the energy carriers that iLEAP has a name for."""
    weights: dict[str, float] = defaultdict(float)
    for mix in category["mixes"]:
        listed = mix["energy_shares"] or f"{mix['fuel'].removesuffix('_diesel')}=1"
        for fuel, share in (part.split("=") for part in listed.split()):
            weights[fuel] += float(share) * (mix["wtw_t"] or 1e-12)
    known = {fuel: weight for fuel, weight in weights.items() if fuel in CARRIERS and weight > 0}
    return {fuel: weight / sum(known.values()) for fuel, weight in sorted(known.items())}


class Energy:
    def __init__(self, figures: Figures) -> None:
        self.figures = figures

    @cached_property
    def _catalogue(self) -> Catalogue:
        tables = {n: self.figures.factor_table(n) for n in ("freight_fuels", "freight_grids")}
        return Catalogue(tables, self.figures.year.year)

    @cached_property
    def _stated(self) -> pl.DataFrame:
        """What categories say of their energy, the largest use first."""
        records, register = (
            self.figures.inputs(SOURCE.name, sheet.name).collect() for sheet in (ENERGY, CATEGORIES)
        )
        records = records.sort("quantity", descending=True)
        register = categories.of_year(register, self.figures.year.year)
        stated = (frame.select("category", *fuels.FIELDS) for frame in (records, register))
        return pl.concat(stated).drop_nulls("unit")

    def _factors(self, category: Row, fuel: str) -> Json | None:
        name = pl.lit(category["operation_category"], pl.String)
        own = self._stated.filter(key_of(name) == categories.KEY, fuel=fuel).head(1).to_dicts()
        published = [dict.fromkeys(fuels.FIELDS) | {"fuel": fuel, "unit": u} for u in ("kg", "MJ")]
        for energy in (*own, *published):
            with suppress(NoFactor):
                factor = fuels.factor(self._catalogue, energy, category["region"])
                base, size = fuels.SIZES[energy["unit"]]
                in_kwh = fuel == "electricity" and base == "MJ"
                size /= fuels.MJ_PER_KWH if in_kwh else 1
                return {
                    "energyCarrier": CARRIERS[fuel],
                    "energyConsumptionUnit": "kWh" if in_kwh else _UNITS[base],
                    "emissionFactorWTW": decimal(factor.wtw_kg / size),
                    "emissionFactorTTW": decimal(factor.ttw_kg / size),
                }
        return None

    def carriers(self, category: Row) -> tuple[list[Json], str]:
        """The list, whose shares add up to exactly 1, and what a reader must know about it."""
        found = [
            (factors, share)
            for fuel, share in _shares(category).items()
            if share >= 1e-6 and (factors := self._factors(category, fuel))
        ]
        note = "Energy shares are shares of emissions." if len(found) > 1 else ""
        if not found and (usual := self._factors(category, _USUAL.get(category["mode"], "diesel"))):
            found = [(usual, 1.0)]
            note = "The energy carrier is not known: the usual one is named, as iLEAP requires one."
        found.sort(key=lambda each: -each[1])
        whole = sum(share for _, share in found)
        rest = [round(share / whole, 6) for _, share in found[1:]]
        shares = (round(1 - sum(rest), 6), *rest)
        return [
            factors | {"relativeShare": decimal(share)}
            for (factors, _), share in zip(found, shares, strict=False)
        ], note
