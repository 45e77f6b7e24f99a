"""The national speed curves: grams of each gas per kilometre, by vehicle class and mean speed."""

import polars as pl

from factors.curves import CLASS, FORMULA, GASES, VALUE
from factors.editions import cited


def with_curves(records: pl.DataFrame, curves: pl.DataFrame) -> pl.DataFrame:
    """Add, for each gas, `<gas>_curve_g_per_km`, `<gas>_curve` as text and `<gas>_curve_row`.

    `records` has the class's columns and `speed_kmh`. A curve holds from its `from_kmh` until the
    next one begins. Where it dips below zero it stops at zero, and `<gas>_floored` is true.
    """
    keys = [*CLASS, "speed_kmh"]
    cases = records.select(keys).unique().sort("speed_kmh")
    curves = curves.sort("from_kmh").with_columns(
        text=FORMULA.str.replace_all("+ -", "− ", literal=True), row=cited("vehicle_curves")
    )
    found = cases
    for gas in GASES:
        matched = cases.join_asof(
            curves.filter(pl.col("gas") == gas),
            left_on="speed_kmh",
            right_on="from_kmh",
            by=CLASS,
            check_sortedness=False,
        ).select("text", "row", value=VALUE)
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
