"""Units of fuel, and their size in the unit that calorific values are given for."""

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
    )
)
_SIZES = {"L": ("L", 1.0), "kL": ("L", 1000.0), "kg": ("kg", 1.0), "t": ("kg", 1000.0)}


def base_unit(unit: pl.Expr) -> pl.Expr:
    bases = {code: base for code, (base, _) in _SIZES.items()}
    return unit.replace_strict(bases, default=None, return_dtype=pl.String)


def size(unit: pl.Expr) -> pl.Expr:
    sizes = {code: factor for code, (_, factor) in _SIZES.items()}
    return unit.replace_strict(sizes, default=None, return_dtype=pl.Float64)


def converted(quantity: Decimal, unit: str, to: str) -> Decimal:
    """Between two units of the same kind."""
    return quantity * Decimal(str(_SIZES[unit][1])) / Decimal(str(_SIZES[to][1]))
