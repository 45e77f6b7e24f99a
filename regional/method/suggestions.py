"""The nearest class with a curve, offered to a user who must match a class that has none."""

from typing import Any, Final

import polars as pl

from regional.method.checks import CLASS
from regional.method.matching import FACTOR_CLASS, Row, classes_with_curves

_RANKS: Final = {"mini": 0, "small": 1, "medium": 2, "large": 3}
_BUS_RANK: Final = 5
_LIKE: Final = {"lpg": "gasoline", "hybrid": "gasoline", "gasoline": "lpg", "cng": "lpg"}


def _remoteness(row: Row, to: tuple[str, ...]) -> tuple[float, tuple[str, ...]]:
    """Another fuel counts for a little more than one step in size."""
    _, size, fuel = to
    steps = abs(_RANKS.get(size, _BUS_RANK) - _RANKS.get(row["factor_size"], _BUS_RANK))
    by_size = steps or (0.5 if size != row["factor_size"] else 0)
    by_fuel = {_LIKE.get(row["factor_fuel"]): 1.2, row["factor_fuel"]: 0}.get(fuel, 1.4)
    return by_size + by_fuel, to


def suggested_matches(classes: pl.DataFrame, curves: pl.DataFrame) -> list[dict[str, Any]]:
    """Rows for the matching table. A class with no size, or of another type, has no nearest."""
    known, rows = classes_with_curves(curves), []
    for row in classes.filter("unmatched", pl.col("factor_size").is_not_null()).to_dicts():
        of_type = [to for to in known if to[0] == row["factor_type"]]
        if of_type:
            _, nearest = min(_remoteness(row, to) for to in of_type)
            matched = dict(zip(FACTOR_CLASS, nearest, strict=True))
            rows.append({name: row[name] for name in (*CLASS, "trips")} | matched)
    for_any_trip = [row | {"trips": None} for row in rows]
    return [
        general if for_any_trip.count(general) > 1 else row
        for index, (row, general) in enumerate(zip(rows, for_any_trip, strict=True))
        if general not in for_any_trip[:index]
    ]
