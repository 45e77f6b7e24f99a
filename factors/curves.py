"""Speed curves as data: a shape and its coefficients, never text that is evaluated."""

from typing import Final

import polars as pl

TABLE: Final = "vehicle_curves"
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


VALUE: Final = _by_shape(0)
"""A row's g/km at `speed_kmh`."""
FORMULA: Final = _by_shape(1)
COEFFICIENTS: Final = ("a", "b", "c")


def sampled(curves: pl.DataFrame) -> pl.DataFrame:
    """Each class's and gas's `g_per_km` at every whole `speed_kmh`, with the row's `id`."""
    keys = [*CLASS, "gas"]
    speeds = pl.DataFrame({"speed_kmh": range(SLOWEST_KMH, FASTEST_KMH + 1)}).cast(pl.Float64)
    return (
        speeds.join(curves.select(keys).unique(), how="cross")
        .sort("speed_kmh")
        .join_asof(
            curves.drop_nulls("from_kmh").sort("from_kmh"),
            left_on="speed_kmh",
            right_on="from_kmh",
            by=keys,
            check_sortedness=False,
        )
        .select("id", *keys, "speed_kmh", g_per_km=VALUE.clip(lower_bound=0))
    )
