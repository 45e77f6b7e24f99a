"""From traffic classes to registered classes, and on to factor classes. No kilometre is lost."""

from collections.abc import Mapping, Sequence
from typing import Any, Final

import polars as pl

from factors.curves import GASES
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from ledger.sources import Tables
from regional import terms
from regional.method.checks import CLASS, CLASS_LABELS, STUDY, passed, problem
from regional.sheets import CLASS_MATCHES, TRAFFIC_MATCHES
from regional.terms import CROSSING, INTERNAL, NO_EXHAUST, OUTBOUND

col, lit = pl.col, pl.lit

FACTOR_CLASS: Final = ("factor_type", "factor_size", "factor_fuel")
EMITS: Final = ~col("fuel").is_in(NO_EXHAUST)
SUBSTITUTED: Final = pl.any_horizontal(
    col(own).ne_missing(col(to)) for own, to in zip(CLASS, FACTOR_CLASS, strict=True)
)
_SPECIFICITY: Final = {"fuel": 4, "size": 2, "trips": 1}
Row = Mapping[str, Any]


def rules_for(row: Row, rules: Sequence[Row]) -> list[Row]:
    """The rules that cover a class, the most specific first. An empty cell covers anything."""
    fitting = [
        rule
        for rule in rules
        if all(rule.get(key) in (None, row.get(key)) for key in (*CLASS, "trips"))
    ]
    return sorted(fitting, key=lambda rule: -sum(n for k, n in _SPECIFICITY.items() if rule.get(k)))


def traffic_shares(tables: Tables, registered: pl.DataFrame) -> pl.DataFrame:
    """Each traffic class's registered classes, with their `class_share` of its registrations."""
    matches = tables[TRAFFIC_MATCHES.name].select(
        "traffic_class", "vehicle_type", matched_size="size", matched_fuel="fuel"
    )
    covered = [
        col(f"matched_{key}").is_null() | (col(f"matched_{key}") == col(key)) for key in CLASS[1:]
    ]
    return (
        registered.join(matches, on="vehicle_type", maintain_order="left_right")
        .filter(*covered)
        .unique(["traffic_class", *CLASS], maintain_order=True)
        .select(
            "traffic_class",
            *CLASS,
            class_share=col("vehicles") / col("vehicles").sum().over("traffic_class"),
        )
    )


def split(traffic: pl.DataFrame, shares: pl.DataFrame) -> pl.DataFrame:
    """Repeat each row of a traffic class for its registered classes, with their `class_share`."""
    unmatched = N_(
        "No registered vehicles are matched to the traffic class “{name!t}”. Match it to the "
        "nearest class that the region has."
    )
    missing = sorted(set(traffic["traffic_class"]) - set(shares["traffic_class"]))
    labels = terms.TRAFFIC_CLASSES.labels
    passed(*(problem(TRAFFIC_MATCHES.name, unmatched, name=labels[code]) for code in missing))
    return traffic.join(shares, on="traffic_class", maintain_order="left_right")


def with_remainders(registered: pl.DataFrame, crossing: pl.DataFrame) -> pl.DataFrame:
    """Add each class's `outbound_km`, and the `remainder_km` that it has left for the region."""
    outbound = (
        crossing.filter(col("flow") == OUTBOUND)
        .group_by(CLASS)
        .agg(outbound_km=(col("total_km") * col("class_share")).sum())
    )
    return (
        registered.join(outbound, on=CLASS, how="left", nulls_equal=True, maintain_order="left")
        .with_columns(col("outbound_km").fill_null(0.0))
        .with_columns(remainder_km=(col("registered_km") - col("outbound_km")).clip(lower_bound=0))
    )


def overdrawn(registered: pl.DataFrame) -> pl.DataFrame:
    """A warning for each type and size whose outbound mileage exceeds all that it drives."""
    classes = (
        registered.filter(col("outbound_km") > col("registered_km") * (1 + 1e-9))
        .group_by("vehicle_type", "size", maintain_order=True)
        .agg(col("outbound_km", "registered_km").sum(), fuels=CLASS_LABELS["fuel"])
        .with_columns(record=None)
    )
    rule = Rule(
        "",
        col("outbound_km") > 0,
        N_(
            "{type!t}, {size!t} ({fuels!t}): outbound trips drive {outbound!n} km, more than the "
            "{registered!n} km of these vehicles. They were given no internal mileage, and the "
            "excess was taken from the other classes'. Check that the flows count vehicles, not "
            "persons."
        ),
        {
            "type": CLASS_LABELS["type"],
            "size": CLASS_LABELS["size"],
            "fuels": col("fuels"),
            "outbound": col("outbound_km"),
            "registered": col("registered_km"),
        },
        WARNING,
    )
    return problems.find(classes, STUDY, [rule])


def inside_by_class(
    registered: pl.DataFrame, crossing: pl.DataFrame, internal_km: float
) -> pl.DataFrame:
    """The kilometres inside the boundary as `class_km`, by flow and registered class."""
    internal = registered.filter(col("remainder_km") > 0).select(
        *CLASS,
        flow=lit(INTERNAL),
        flow_km=lit(internal_km),
        class_share=col("remainder_km") / col("remainder_km").sum(),
    )
    crossing = crossing.select("flow", "traffic_class", *CLASS, "class_share", flow_km="inside_km")
    return (
        pl.concat([internal, crossing], how="diagonal")
        .select("flow", "traffic_class", *CLASS, "flow_km", "class_share")
        .with_columns(class_km=col("flow_km") * col("class_share"))
    )


def factor_classes(
    tables: Tables, registered: pl.DataFrame, crossing: pl.DataFrame, curves: pl.DataFrame
) -> pl.DataFrame:
    """Each registered class's factor class, for internal trips and for any that cross."""
    rules = tables[CLASS_MATCHES.name].to_dicts()
    needed = pl.concat(
        [
            registered.select(*CLASS, trips=lit(INTERNAL)),
            crossing.select(*CLASS, trips=lit(CROSSING)).unique(maintain_order=True),
        ]
    )
    rows = []
    for row in needed.iter_rows(named=True):
        fitting = rules_for(row, rules)
        matched = {
            to: next((rule[to] for rule in fitting if rule[to]), row[own])
            for own, to in zip(CLASS, FACTOR_CLASS, strict=True)
        }
        rows.append(row | matched)
    classes = pl.DataFrame(rows, schema=dict.fromkeys((*needed.columns, *FACTOR_CLASS), pl.String))
    known = classes_with_curves(curves)
    has_curve = [row in known for row in classes.select(FACTOR_CLASS).iter_rows()]
    return classes.with_columns(unmatched=EMITS & ~pl.Series(has_curve, dtype=pl.Boolean))


def classes_with_curves(curves: pl.DataFrame) -> set[tuple[str, ...]]:
    complete = curves.filter(col("gas").n_unique().over(CLASS) == len(GASES))
    return set(complete.select(CLASS).iter_rows())


def check_curves(classes: pl.DataFrame) -> None:
    itself = Rule(
        "",
        col("unmatched") & ~SUBSTITUTED,
        N_("{type!t}, {size!t}, {fuel!t} has no national curve. Match it to a class that has one."),
        CLASS_LABELS,
        NO_FACTOR,
    )
    its_match = Rule(
        "",
        col("unmatched"),
        N_(
            "{type!t}, {size!t}, {fuel!t} counts as {to_type!t}, {to_size!t}, {to_fuel!t}, which "
            "has no national curve. Match it to a class that has one."
        ),
        CLASS_LABELS
        | {
            "to_type": terms.VEHICLE_TYPES.label("factor_type"),
            "to_size": terms.SIZES.label("factor_size"),
            "to_fuel": terms.FUELS.label("factor_fuel"),
        },
        NO_FACTOR,
    )
    distinct = classes.unique([*CLASS, *FACTOR_CLASS], maintain_order=True)
    passed(
        problems.find(distinct.with_columns(record=None), CLASS_MATCHES.name, [itself, its_match])
    )


def with_factor_classes(rows: pl.DataFrame, classes: pl.DataFrame) -> pl.DataFrame:
    trips = pl.when(col("flow") == INTERNAL).then(lit(INTERNAL)).otherwise(lit(CROSSING))
    return rows.with_columns(trips=trips).join(
        classes.drop("unmatched"),
        on=[*CLASS, "trips"],
        how="left",
        nulls_equal=True,
        maintain_order="left",
    )
