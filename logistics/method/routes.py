"""Distances and places, looked up before the method runs and frozen with its inputs."""

import os

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from intake.sheets import key_of
from ledger.sources import Context, Tables
from logistics import places
from logistics.method import categories, legs
from logistics.method.categories import IS_HUB
from logistics.places.distances import OFF_THE_MAP
from logistics.places.sphere import great_circle_km
from logistics.sheets import CATEGORIES, PLACES, SHIPMENTS

col, lit = pl.col, pl.lit

ROUTES = "freight_routes"
KEY = ("mode", "origin", "destination", "via")
OSRM_SETTING = "JANGBU_OSRM_URL"

PLACE_RULES = (
    Rule(
        "place",
        pl.any_horizontal(col("place", "latitude", "longitude").is_null()),
        N_("Give the place's name, latitude and longitude."),
    ),
    Rule("latitude", col("latitude").abs() > 90, N_("A latitude is between -90 and 90.")),
    Rule("longitude", col("longitude").abs() > 180, N_("A longitude is between -180 and 180.")),
    Rule(
        "country",
        ~col("country").str.contains("^[A-Za-z]{2}$"),
        N_("Give the country as two letters, such as KR, or leave it empty."),
    ),
    Rule(
        "place",
        ~key_of(col("place")).is_first_distinct(),
        N_("{name} is listed twice. Keep one row."),
        {"name": col("place")},
    ),
)
_UNMEASURED = ~IS_HUB & col("distance_km").is_null() & (col("unit") != "item")
RULES = (
    Rule(
        "distance_km",
        _UNMEASURED & (col("origin").is_null() | col("destination").is_null()),
        N_("Give a distance, or both the origin and the destination."),
    ),
    Rule(
        "distance_km",
        _UNMEASURED & col("route_problem").is_null(),
        N_("The distance of this leg has not been measured. Give it."),
        severity=NO_FACTOR,
    ),
    Rule(
        "distance_km",
        col("distance_km") < col("great_circle_km") * 0.8 - 20,
        N_("{given!n} km is less than the straight line of {line!n} km. Check it and its unit."),
        {"given": col("distance_km"), "line": col("great_circle_km").round(0)},
        WARNING,
    ),
)


def routing(tables: Tables, context: Context) -> places.Routing:
    own = tables[PLACES.name]
    own = problems.without_stopped(own, problems.find(own, PLACES.name, PLACE_RULES))
    return places.Routing(
        own.select(
            "latitude", "longitude", name="place", country=col("country").str.to_uppercase()
        ),
        dict.fromkeys(("road", "rail", "inland_waterway"), float(context.options["detour_factor"])),
        os.environ.get(OSRM_SETTING) or None,
    )


def resolved(tables: Tables, context: Context) -> pl.DataFrame:
    """A row for each distinct leg: where its ends are and, if some row needs it, how far apart."""
    known = categories.of_year(tables[CATEGORIES.name], context.year)
    has_ends = col("origin").is_not_null() & col("destination").is_not_null()
    distinct = (
        legs.described(tables[SHIPMENTS.name], known)
        .filter(col("mode").is_not_null(), pl.coalesce("origin", "destination").is_not_null())
        .group_by(KEY)
        .agg(measure=(~IS_HUB & legs.GIVEN_KM.is_null() & has_ends).any())
    )
    how = routing(tables, context)
    found = [
        look_up(wanted, how)
        for look_up, wanted in (
            (places.measure_legs, distinct.filter("measure")),
            (places.locate, distinct.filter(~col("measure"))),
        )
        if not wanted.is_empty()
    ]
    routes = pl.concat([pl.DataFrame(schema=places.LEG_SCHEMA), *found], how="diagonal").sort(KEY)
    ends = routes.select(
        f"{end}_{axis}" for end in ("origin", "destination") for axis in ("latitude", "longitude")
    )
    lines = [None if None in at else great_circle_km(at[:2], at[2:]) for at in ends.iter_rows()]
    return routes.with_columns(col("great_circle_km").fill_null(pl.Series(lines, dtype=pl.Float64)))


def table_of(tables: Tables) -> pl.DataFrame:
    return tables.get(ROUTES, pl.DataFrame(schema=places.LEG_SCHEMA)).with_row_index("route")


def with_routes(records: pl.DataFrame, routes: pl.DataFrame) -> pl.DataFrame:
    """Fill in the distance, its type, the trade lane and the origin's region."""
    known = routes.select(
        *KEY,
        "origin_name",
        "destination_name",
        "origin_region",
        "great_circle_km",
        "detour_factor",
        "distance_source",
        "passages",
        route=pl.when(col("origin_latitude").is_not_null()).then("route"),
        route_problem=pl.when(col("problem_template").is_not_null()).then("route"),
        off_the_map=col("note_template") == OFF_THE_MAP,
        measured_km="distance_km",
        measured_type="distance_type",
        measured_lane="trade_lane",
    )
    measured = col("distance_km").is_null() & col("measured_km").is_not_null() & ~IS_HUB
    planned = pl.when(col("mode") == "air").then(lit("gcd")).otherwise(lit("sfd"))
    return (
        records.join(known, on=KEY, how="left", nulls_equal=True, maintain_order="left")
        .with_columns(
            origin=pl.coalesce("origin_name", "origin"),
            destination=pl.coalesce("destination_name", "destination"),
            distance_km=pl.when(measured).then("measured_km").otherwise("distance_km"),
            distance_source=pl.when(measured).then("distance_source"),
            distance_type=pl.when(measured)
            .then("measured_type")
            .when(col("distance_km").is_not_null())
            .then(pl.coalesce("distance_type", planned)),
            lane_from_ports=col("trade_lane").is_null() & col("measured_lane").is_not_null(),
            trade_lane=pl.when(col("mode") == "sea").then(
                pl.coalesce("trade_lane", "measured_lane")
            ),
        )
        .drop("origin_name", "destination_name", "measured_km", "measured_type", "measured_lane")
    )


def unmeasured(records: pl.DataFrame, routes: pl.DataFrame) -> pl.DataFrame:
    """The legs that need a distance, each with the reason why its route has none."""
    reasons = routes.select(pl.selectors.starts_with("problem_"), route_problem="route")
    return (
        records.filter(_UNMEASURED)
        .select("record", "route_problem")
        .join(reasons, on="route_problem")
    )
