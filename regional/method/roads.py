"""Kilometres by road type, each at the mean speed of its speed class."""

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import Rule
from ledger.sources import Tables
from regional import terms
from regional.method.checks import CLASS_LABELS, passed, problem, share_rule, with_total
from regional.sheets import ROAD_MATCHES, ROAD_SHARES, SPEEDS

col = pl.col

NO_SPEED = Rule(
    "road",
    col("speed_kmh").is_null(),
    N_("“{road!t}” has no speed. Give it one, or match it to a speed class that has one."),
    {"road": terms.ROADS.label("road")},
)


def road_speeds(tables: Tables) -> pl.DataFrame:
    """Each road type's `speed_class` and speed. One that was surveyed itself needs no match."""
    speeds = tables[SPEEDS.name].select("speed_class", "speed_kmh")
    matched = tables[ROAD_MATCHES.name].select("road", "speed_class").join(speeds, on="speed_class")
    own = speeds.select(col("speed_class").alias("road"), "speed_class", "speed_kmh")
    return pl.concat([own, matched]).unique("road", keep="first")


def road_shares(tables: Tables) -> pl.DataFrame:
    """`road_share` and speed by road type, for a vehicle type (`shares_of`) or for all (null)."""
    shares = with_total(tables[ROAD_SHARES.name], "share", ["vehicle_type"]).join(
        road_speeds(tables), on="road", how="left", maintain_order="left"
    )
    whole = share_rule(
        "share",
        ["vehicle_type"],
        N_("The traffic shares of {type!t} sum to {total!n}, not to 1 (or 100%)."),
        type=CLASS_LABELS["type"].fill_null(N_("all vehicles")),
    )
    used = shares.filter(col("share") > 0)
    passed(
        problems.find(shares, ROAD_SHARES.name, [whole]),
        problems.find(used, ROAD_SHARES.name, [NO_SPEED]),
    )
    return used.select(
        "road",
        "speed_class",
        "speed_kmh",
        shares_of="vehicle_type",
        road_share=col("share") / col("share_total"),
    )


def by_road(rows: pl.DataFrame, shares: pl.DataFrame) -> pl.DataFrame:
    """Split `class_km` into `distance_km` by the shares of its type, its factor's, or all."""
    listed = shares["shares_of"].drop_nulls().implode()
    rows = rows.with_columns(
        shares_of=pl.coalesce(
            pl.when(col(name).is_in(listed)).then(name) for name in ("vehicle_type", "factor_type")
        )
    )
    if not shares["shares_of"].has_nulls():
        missing = N_("No traffic shares cover “{type!t}”. Add its rows, or rows with no type.")
        types = rows.filter(col("shares_of").is_null()).select(CLASS_LABELS["type"]).to_series()
        passed(*(problem(ROAD_SHARES.name, missing, type=label) for label in sorted(set(types))))
    return rows.join(
        shares, on="shares_of", nulls_equal=True, maintain_order="left_right"
    ).with_columns(distance_km=col("class_km") * col("road_share"))
