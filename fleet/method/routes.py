"""The two routes from a driving record to tonnes: by distance (WinCL) and by fuel (IPCC)."""

from dataclasses import dataclass

import polars as pl

from factors.curves import GASES
from factors.fuels import ROAD_FUELS
from fleet.sheets import SIZES, VEHICLE_TYPES
from intake.messages import N_
from intake.problems import NO_FACTOR, Rule
from ledger.lines import codes

col, lit = pl.col, pl.lit

_IS_CNG = col("fuel") == "cng"
_COUNTED = col("counted")
_ECONOMY = col("economy_km_per_l")
_FUEL = {"fuel": ROAD_FUELS.label("fuel")}
_CLASS = _FUEL | {"type": VEHICLE_TYPES.label("vehicle_type"), "size": SIZES.label("size")}

FIGURES = {
    "distance": col("distance_km"),
    "fuel": pl.when(_IS_CNG).then(pl.max_horizontal("fuel_nm3", "fuel_l")).otherwise("fuel_l"),
    "cost": col("cost_krw"),
}
# Litres of a compressed gas are no measure of it, and a zero in Nm3 beside them is a blank.
_CNG_VOLUME = pl.when(col("fuel_nm3") > 0).then("fuel_nm3").when(FIGURES["fuel"] == 0).then(0.0)
VOLUMES = {
    "distance": col("distance_km") / _ECONOMY,
    "fuel": pl.when(_IS_CNG).then(_CNG_VOLUME).otherwise("fuel_l"),
    "cost": col("cost_krw") / col("price_krw_per_l"),
}
DISTANCES = {
    "distance": col("distance_km"),
    "fuel": VOLUMES["fuel"] * _ECONOMY,
    "cost": VOLUMES["cost"] * _ECONOMY,
}

BY_DISTANCE = col("basis") == "distance"
BY_COST = col("basis") == "cost"


@dataclass(frozen=True)
class Route:
    method: str
    priority: tuple[str, ...]
    amounts: dict[str, pl.Expr]
    """Each kind of figure, in the unit that this route calculates from."""
    amount_unit: pl.Expr
    tonnes: tuple[pl.Expr, ...]
    """Of CO2, CH4 and N2O."""
    converts_by_economy: pl.Expr
    cng_needs: str
    lacks_factor: Rule
    steps: pl.Expr
    factor_rows: pl.Expr
    assumptions: pl.Expr

    def rules(self) -> list[Rule]:
        """Why a record that counts could not be calculated."""
        unconverted = _COUNTED & col("whole_amount").is_null()
        return [
            Rule("fuel", unconverted & _IS_CNG, self.cng_needs, severity=NO_FACTOR),
            Rule(
                "unit_price_krw",
                unconverted & BY_COST & col("price_krw_per_l").is_null(),
                N_("No price of {fuel!t} is known for this period. Give a unit price."),
                _FUEL,
                NO_FACTOR,
            ),
            self.lacks_factor,
            Rule(
                "economy_km_per_l",
                unconverted,
                N_(
                    "The national table has no fuel economy for this class ({type!t}, {size!t}, "
                    "{fuel!t}). Give the vehicle's own."
                ),
                _CLASS,
                NO_FACTOR,
            ),
        ]


def _if_any(joined: pl.Expr) -> pl.Expr:
    """No codes are null, not an empty code among those they are joined to."""
    return pl.when(joined != "").then(joined)


_FROM_SUPPLIER = [col(f"{gas}_from_supplier") for gas in GASES]
_USES_CURVE = ~pl.all_horizontal(_FROM_SUPPLIER)
_FLOORED = pl.any_horizontal(~col(f"{gas}_from_supplier") & col(f"{gas}_floored") for gas in GASES)
_ROAD_SPEED = _USES_CURVE & ~col("speed_measured")

DISTANCE = Route(
    method="road_distance",
    priority=("distance", "fuel", "cost"),
    amounts=DISTANCES,
    amount_unit=lit("km"),
    tonnes=tuple(col("counted_km") * col(f"{gas}_g_per_km") / 1e6 for gas in GASES),
    converts_by_economy=~BY_DISTANCE,
    cng_needs=N_(
        "CNG has no national fuel economy or price. Give the distance, or the volume in Nm3 with "
        "the vehicle's own fuel economy."
    ),
    lacks_factor=Rule(
        "fuel",
        _COUNTED & pl.any_horizontal(col(f"{gas}_g_per_km").is_null() for gas in GASES),
        N_(
            "The national table has no curve for this class ({type!t}, {size!t}, {fuel!t}). Choose "
            "the nearest class that it has, or give the supplier's factors for all three gases."
        ),
        _CLASS,
        NO_FACTOR,
    ),
    steps=codes(
        *((~col(f"{gas}_from_supplier"), f"{gas}_curve") for gas in GASES),
        "co2_by_distance ch4_by_distance n2o_by_distance co2e",
    ),
    factor_rows=_if_any(
        codes(*((~col(f"{gas}_from_supplier"), col(f"{gas}_curve_row")) for gas in GASES))
    ),
    assumptions=_if_any(
        codes(
            (_ROAD_SPEED & col("road").is_null(), "road_unstated"),
            (_ROAD_SPEED & (col("road") == "urban"), "urban_speed"),
            (_ROAD_SPEED & (col("road") == "highway"), "highway_speed"),
            (pl.any_horizontal(_FROM_SUPPLIER), "supplier_factor"),
            (_FLOORED, "curve_floored"),
        )
    ),
)

_BY_MASS = col("density_kg_per_l").is_not_null()
_FUEL_FACTORS = ("mj_per_volume", *(f"{gas}_kg_per_tj" for gas in GASES))
FUEL = Route(
    method="road_fuel",
    priority=("fuel", "cost", "distance"),
    amounts=VOLUMES,
    amount_unit=col("volume_unit"),
    tonnes=tuple(col("energy_tj") * col(f"{gas}_kg_per_tj") / 1000 for gas in GASES),
    converts_by_economy=BY_DISTANCE,
    cng_needs=N_(
        "CNG has no national fuel economy or price. Give the volume in Nm3 (the column fuel_nm3), "
        "or the distance with the vehicle's own fuel economy."
    ),
    lacks_factor=Rule(
        "fuel",
        _COUNTED & pl.any_horizontal(col(name).is_null() for name in _FUEL_FACTORS),
        N_(
            "No calorific value for {fuel!t} applies in {year}. Choose an edition of the fuel "
            "factors in the year's settings."
        ),
        _FUEL | {"year": col("date").dt.year()},
        NO_FACTOR,
    ),
    steps=codes(
        (_BY_MASS, "energy_by_mass"),
        (~_BY_MASS, "energy"),
        (col("carbon_t_per_tj").is_not_null(), "co2_by_fuel"),
        (col("carbon_t_per_tj").is_null(), "co2_by_factor"),
        "ch4_by_fuel n2o_by_fuel co2e",
    ),
    factor_rows=col("fuel_rows"),
    assumptions=_if_any(codes((_BY_MASS, "lpg_density"), col("supplier_assumption"))),
)

ROUTES = {"distance": DISTANCE, "fuel": FUEL}
