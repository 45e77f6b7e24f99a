"""Units of fuel and energy, and their size in the unit that factors are given for."""

from decimal import Decimal

import polars as pl

from intake.messages import N_
from intake.sheets import Term, Vocabulary

UNITS = Vocabulary(
    (
        Term("L", N_("L"), ("리터", "ℓ", "litre", "litres", "liter", "liters", "ltr", "lt")),
        Term("kL", N_("kL"), ("킬로리터", "㎘", "kilolitre", "kiloliter", "kilolitres")),
        Term("kg", N_("kg"), ("킬로그램", "㎏", "kilogram", "kilograms", "kgs")),
        Term("t", N_("t"), ("톤", "ton", "tons", "tonne", "tonnes", "MT")),
        Term("Nm3", N_("Nm3"), ("노멀루베",)),
        Term("m3", N_("m3"), ("세제곱미터", "루베", "입방미터")),
        Term("kWh", N_("kWh"), ("킬로와트시",)),
        Term("MWh", N_("MWh"), ("메가와트시",)),
        Term("MJ", N_("MJ"), ("메가줄",)),
        Term("GJ", N_("GJ"), ("기가줄",)),
        Term("TJ", N_("TJ"), ("테라줄",)),
        Term("Mcal", N_("Mcal"), ("메가칼로리",)),
        Term("Gcal", N_("Gcal"), ("기가칼로리",)),
    )
)
MJ_PER_KWH = 3.6
_SIZES = {
    "L": {"L": 1.0, "kL": 1000.0, "m3": 1000.0},
    "kg": {"kg": 1.0, "t": 1000.0},
    # A gas bill's cubic metres have been corrected for temperature and pressure.
    "Nm3": {"Nm3": 1.0, "m3": 1.0},
    "MJ": {"MJ": 1.0, "GJ": 1e3, "TJ": 1e6, "Mcal": 4.1868, "Gcal": 4186.8}
    | {"kWh": MJ_PER_KWH, "MWh": 3600.0},
}
_SIZES["kWh"] = {unit: mj / MJ_PER_KWH for unit, mj in _SIZES["MJ"].items()}


def size(unit: pl.Expr, base: pl.Expr) -> pl.Expr:
    """How many of the `base` unit make one `unit`; null if it is of another kind."""
    return pl.coalesce(
        pl.when(base == name).then(unit.replace_strict(of, default=None, return_dtype=pl.Float64))
        for name, of in _SIZES.items()
    )


def converted(quantity: Decimal, unit: str, to: str) -> Decimal | None:
    """None if the two units are not of the same kind."""
    for sizes in _SIZES.values():
        if unit in sizes and to in sizes:
            return quantity * Decimal(str(sizes[unit])) / Decimal(str(sizes[to]))
    return None
