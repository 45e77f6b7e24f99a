"""The flows that cross the boundary, each with its distance, out of a whole O/D table."""

from typing import Final

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from intake.sheets import key_of
from ledger.sources import Tables
from regional import terms
from regional.method.checks import STUDY, passed, problem
from regional.method.settings import Settings
from regional.sheets import DISTANCES, FLOWS, ZONES
from regional.terms import INBOUND, OUTBOUND

col, lit = pl.col, pl.lit

EARTH_RADIUS_KM: Final = 6371.0088
_ENDS: Final = ("origin", "destination")
_PAIR: Final = {end: col(end) for end in _ENDS}
_KEYS: Final = ("origin_key", "destination_key")


def _written(table: pl.DataFrame) -> pl.DataFrame:
    """Each spelling of a zone in a table, with the first record that has it."""
    ends = [table.group_by(written=end).agg(col("record").min()) for end in _ENDS]
    return pl.concat(ends).group_by("written").agg(col("record").min()).sort("record", "written")


def _aliases(zones: pl.DataFrame) -> pl.DataFrame:
    """A zone is known by its code, and by its name unless another zone shares that."""
    zones = zones.with_columns(key=key_of(col("zone")), alias=key_of(col("name")))
    twice = Rule(
        "zone",
        ~col("key").is_first_distinct(),
        N_("The zone “{zone}” is listed more than once."),
        {"zone": col("zone")},
    )
    passed(problems.find(zones, ZONES.name, [twice]))
    named = zones.filter(col("alias").is_unique() & ~col("alias").is_in(col("key").implode()))
    return pl.concat([zones.with_columns(alias="key"), named]).select(
        "alias", "key", "latitude", "longitude", "name", "region"
    )


def _located(written: pl.DataFrame, zones: pl.DataFrame) -> pl.DataFrame:
    """Each spelling's `key` and centre. With no table of zones, every spelling is a zone."""
    found = written.with_columns(alias=key_of(col("written"))).join(
        _aliases(zones), on="alias", how="left", maintain_order="left"
    )
    return found.with_columns(key="alias") if zones.is_empty() else found


def _own_keys(zones: pl.DataFrame, settings: Settings) -> list[str]:
    own = pl.DataFrame({"zone": settings.own_zones}, schema={"zone": pl.String})
    own = own.with_columns(alias=key_of(col("zone")))
    names = zones.select("key", name=key_of(col("name")), region=key_of(col("region")))
    absent = N_(
        "No flow starts or ends in “{zone}”. In the study's settings, name the region's own zones "
        "as the flows or the table of zones write them."
    )
    shared = N_("Several zones are named “{zone}”. In the study's settings, give the zone's code.")
    found, inside = [], set[str]()
    for zone, alias in own.iter_rows():
        keys = {by: set(names.filter(col(by) == alias)["key"]) for by in ("key", "region", "name")}
        if not any(keys.values()):
            found.append(problem(STUDY, absent, zone=zone))
        elif not keys["key"] and not keys["region"] and len(keys["name"]) > 1:
            found.append(problem(STUDY, shared, zone=zone))
        inside |= keys["key"] | keys["region"] or keys["name"]
    passed(*found)
    return list(inside)


def _zones_of_flows(tables: Tables, settings: Settings) -> pl.DataFrame:
    zones = _located(_written(tables[FLOWS.name]), tables[ZONES.name])
    unknown = Rule(
        "origin",
        col("key").is_null(),
        N_("The zone “{zone}” is unknown. Correct its spelling, or add it to the table of zones."),
        {"zone": col("written")},
    )
    passed(problems.find(zones, FLOWS.name, [unknown]))
    return zones.with_columns(inside=col("key").is_in(_own_keys(zones, settings)))


def _with_ends(table: pl.DataFrame, zones: pl.DataFrame, *names: str) -> pl.DataFrame:
    for end in _ENDS:
        of_end = zones.select(col("written").alias(end), col(*names).name.prefix(f"{end}_"))
        table = table.join(of_end, on=end, how="left", maintain_order="left")
    return table


def _listed_distances(tables: Tables, flows: pl.DataFrame) -> pl.DataFrame:
    """Distances by pair of zones. One direction serves for both unless each is given."""
    listed = tables[DISTANCES.name].filter(col("distance_km") > 0)
    listed = _with_ends(listed, _located(_written(listed), tables[ZONES.name]), "key")
    back = dict(zip(_KEYS, reversed(_KEYS), strict=True))
    both = pl.concat(
        [listed.with_columns(back=False), listed.rename(back).with_columns(back=True)],
        how="diagonal",
    ).join(flows, on=_KEYS, how="semi", maintain_order="left")
    differs = Rule(
        "distance_km",
        col("distance_km") != col("distance_km").first().over(*_KEYS, "back"),
        N_("An earlier row gives another distance from {origin} to {destination}."),
        _PAIR,
    )
    passed(problems.find(both, DISTANCES.name, [differs]).unique(maintain_order=True))
    return both.unique(_KEYS, keep="first").select(*_KEYS, listed_km="distance_km")


def _great_circle_km() -> pl.Expr:
    lat1, lat2 = (col(f"{end}_latitude").radians() for end in _ENDS)
    across = (col("destination_longitude") - col("origin_longitude")).radians()
    haversine = ((lat2 - lat1) / 2).sin() ** 2 + lat1.cos() * lat2.cos() * (across / 2).sin() ** 2
    return 2 * EARTH_RADIUS_KM * haversine.sqrt().clip(upper_bound=1).arcsin()


_FIRST_OF_PAIR = pl.struct(*_KEYS, "distance_km").is_first_distinct()
_RULES: Final = (
    Rule(
        "distance_km",
        _FIRST_OF_PAIR & (col("distance_km").fill_null(0) == 0),
        N_(
            "The distance from {origin} to {destination} is unknown or zero. Give it, or give both "
            "zones' centres."
        ),
        _PAIR,
    ),
    Rule(
        "trips_per_day",
        ~pl.struct(*_KEYS, "traffic_class", "trips_per_day", "distance_km").is_first_distinct(),
        N_("The flow from {origin} to {destination} repeats an earlier row. Both were counted."),
        _PAIR,
        WARNING,
    ),
    Rule(
        "traffic_class",
        (col("traffic_class") == "truck")
        & col("traffic_class").is_first_distinct()
        & col("traffic_class").str.starts_with("truck_").any(),
        N_(
            "The flows give trucks both by size and all together, and both were counted. If one is "
            "the other's total, remove it."
        ),
        severity=WARNING,
    ),
)


def crossings(tables: Tables, settings: Settings) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The outbound and inbound flows, and warnings.

    Trips within the region are already in the registered mileage. Through traffic is left out.
    """
    zones = _zones_of_flows(tables, settings)
    inside = zones.filter("inside")["written"].implode()
    leaves, arrives = (col(end).is_in(inside) for end in _ENDS)
    flows = tables[FLOWS.name].filter(leaves != arrives, col("trips_per_day") > 0)
    flows = _with_ends(flows, zones, "key", "latitude", "longitude")
    flows = flows.join(
        _listed_distances(tables, flows), on=_KEYS, how="left", maintain_order="left"
    ).with_columns(
        flow=pl.when(leaves).then(lit(OUTBOUND)).otherwise(lit(INBOUND)),
        distance_km=pl.coalesce("distance_km", "listed_km", _great_circle_km() * settings.detour),
        distance_basis=pl.when(col("distance_km").is_not_null())
        .then(lit("given"))
        .when(col("listed_km").is_not_null())
        .then(lit("table"))
        .otherwise(lit("centres")),
    )
    one_way = N_("The flows hold no “{flow!t}”. Check that both directions were imported.")
    warnings = passed(
        problems.find(flows, FLOWS.name, _RULES),
        *(
            problem(FLOWS.name, one_way, WARNING, flow=terms.FLOWS.labels[flow])
            for flow in (OUTBOUND, INBOUND)
            if flow not in flows["flow"]
        ),
    )
    kept = ("traffic_class", "trips_per_day", "distance_km", "distance_basis")
    return flows.select("record", "flow", *_ENDS, *kept), warnings
