"""The national speed curves: grams of each gas per kilometre, by vehicle class and mean speed."""

from typing import Final

import polars as pl

from factors.editions import cited

CLASS: Final = ("vehicle_type", "size", "fuel")
GASES: Final = ("co2", "ch4", "n2o")
SLOWEST_KMH: Final = 5
FASTEST_KMH: Final = 130

_a, _b, _c, _v = pl.col("a"), pl.col("b"), pl.col("c"), pl.col("speed_kmh")
SHAPES: Final = {
    "power": (_a * _v.pow(_b), pl.format("{} × v^({})", _a, _b)),
    "reciprocal": (_a + _b / _v, pl.format("{} + {} / v", _a, _b)),
    "linear": (_a * _v + _b, pl.format("{} × v + {}", _a, _b)),
    "quadratic": (_a * _v * _v + _b * _v + _c, pl.format("{} × v² + {} × v + {}", _a, _b, _c)),
}


def _by_shape(position: int) -> pl.Expr:
    shape = pl.col("shape")
    return pl.coalesce(pl.when(shape == name).then(of[position]) for name, of in SHAPES.items())


def with_curves(records: pl.DataFrame, curves: pl.DataFrame) -> pl.DataFrame:
    """Add, for each gas, `<gas>_curve_g_per_km`, `<gas>_curve` as text and `<gas>_curve_row`.

    `records` has the class's columns and `speed_kmh`. A curve holds from its `from_kmh` until the
    next one begins. Where it dips below zero it stops at zero, and `<gas>_floored` is true.
    """
    keys = [*CLASS, "speed_kmh"]
    cases = records.select(keys).unique().sort("speed_kmh")
    curves = curves.sort("from_kmh").with_columns(
        text=_by_shape(1).str.replace_all("+ -", "− ", literal=True), row=cited("vehicle_curves")
    )
    found = cases
    for gas in GASES:
        matched = cases.join_asof(
            curves.filter(pl.col("gas") == gas),
            left_on="speed_kmh",
            right_on="from_kmh",
            by=CLASS,
            check_sortedness=False,
        ).select("text", "row", value=_by_shape(0))
        floored = (matched["value"] < 0).fill_null(False)
        found = found.with_columns(
            matched["value"].clip(lower_bound=0).alias(f"{gas}_curve_g_per_km"),
            pl.when(floored)
            .then("max(0, " + matched["text"] + ")")
            .otherwise(matched["text"])
            .alias(f"{gas}_curve"),
            matched["row"].alias(f"{gas}_curve_row"),
            floored.alias(f"{gas}_floored"),
        )
    return records.join(found, on=keys, how="left", maintain_order="left")
