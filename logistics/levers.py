"""What a scenario can do to freight. The legs that stand in go through the method like any."""

from dataclasses import replace

import polars as pl

from intake.messages import N_
from intake.sheets import Column, Kind
from ledger.levers import LOAD_FACTORS, Values, load_ratio, matching, records_of
from ledger.sources import Context, Lever, Tables
from logistics.method.stated import UNITS
from logistics.sheets import CARRIER, CATEGORIES, DISTANCE, FUEL, MODE, PLACES, SHIPMENTS
from logistics.terms import MODES

col, lit = pl.col, pl.lit

_ENDS = ("origin", "destination")
_OVERLAND = ("road", "rail")
_LOAD = ("mass_t", "teu", "temperature", "region", "ownership")
_MOVING = MODES.only("road", "rail", "sea", "inland_waterway", "air")
_WHICH = (replace(MODE, vocabulary=_MOVING), *map(SHIPMENTS.column, _ENDS), CARRIER)
_PRICES = (
    Column("price", N_("Freight rate now"), Kind.NUMBER, unit="KRW/tkm"),
    Column("new_price", N_("New freight rate"), Kind.NUMBER, unit="KRW/tkm"),
)
_IN_GRAMS = {unit: code for code, (unit, grams) in UNITS.items() if grams == 1}


def _on_the_lane(values: Values, tables: Tables) -> pl.Expr:
    """A place may be named as it was typed, or as the line shows it."""

    def at(end: str) -> pl.Expr:
        typed = tables[SHIPMENTS.name].filter(matching(values, end))["record"]
        return matching(values, end) | col("record").is_in(typed.implode())

    ends = [at(end) for end in _ENDS if end in values]
    return pl.all_horizontal(col("mode") != "hub", matching(values, "mode", "carrier"), *ends)


def _shifted(lines: pl.DataFrame, tables: Tables, context: Context, values: Values) -> Tables:
    mode = values["new_mode"]
    typed = tables[SHIPMENTS.name].select("record", *_ENDS)
    lines = lines.drop(_ENDS).join(typed, on="record", how="left", maintain_order="left")
    same_ends = not any(f"new_{end}" in values for end in _ENDS)
    same_way = col("mode").is_in(_OVERLAND if mode in _OVERLAND else [mode]) & same_ends
    given_km = lit(values.get("new_distance_km"), pl.Float64)
    main = records_of(
        SHIPMENTS,
        lines,
        *_LOAD,
        mode=lit(mode),
        fuel=lit(values.get("new_fuel")),
        distance_km=pl.coalesce(given_km, pl.when(same_way).then("distance_km")),
        distance_type=pl.when(same_way & given_km.is_null()).then("distance_type"),
        **{end: pl.coalesce(lit(values.get(f"new_{end}")), end) for end in _ENDS},
    )
    off_the_road = lines.filter((col("mode") == "road") & (mode != "road"))
    hub = records_of(
        SHIPMENTS, off_the_road, *_LOAD, mode=lit("hub"), hub_type=lit("transshipment")
    )
    feeder = records_of(
        SHIPMENTS,
        lines if values.get("new_road_km") else lines.clear(),
        *_LOAD,
        mode=lit("road"),
        vehicle_class=pl.when(col("mode") == "road").then("vehicle_class"),
        distance_km=lit(values.get("new_road_km")),
    )
    return {PLACES.name: tables[PLACES.name], SHIPMENTS.name: pl.concat([main, hub, hub, feeder])}


def _fuller(lines: pl.DataFrame, tables: Tables, context: Context, values: Values) -> Tables:
    """Each leg moves to a TOC with its present intensity × the ratio of trips, on the same DAF."""
    planned = pl.when(col("mode") == "air").then(lit("gcd")).otherwise(lit("sfd"))
    stated = {
        "wtw_intensity": col("wtw_g_per_unit") * load_ratio(values),
        "ttw_intensity": col("ttw_g_per_unit") * load_ratio(values),
        "intensity_unit": col("unit").replace_strict(_IN_GRAMS),
        "rated_as": pl.when(col("rated_km") > col("distance_km"))
        .then(lit("actual"))
        .when(col("rated_km") < col("distance_km"))
        .then(planned)
        .otherwise("distance_type"),
    }
    lines = lines.with_columns(**stated).with_columns(
        toc=pl.struct("mode", *stated).rank("dense").cast(pl.String)
    )
    tocs = lines.unique("toc").select(
        "mode", *list(stated)[:3], category="toc", distance_type="rated_as"
    )
    kept = ("mode", "items", "distance_km", "distance_type", "tank_cleanings")
    return {
        CATEGORIES.name: CATEGORIES.frame(tocs.to_dicts()),
        SHIPMENTS.name: records_of(SHIPMENTS, lines, *_LOAD, *kept, category=col("toc")),
    }


LEVERS = (
    Lever(
        "shift_lane",
        N_("Shift a freight lane"),
        N_(
            "The freight takes the new mode's default intensity, and is handled at two hubs if it "
            "leaves the road. Between road and rail it keeps its distance; otherwise that is "
            "measured. Legs whose fuel is in the driving log are left alone."
        ),
        (
            *_WHICH,
            replace(_WHICH[0], name="new_mode", label=N_("New mode"), required=True),
            replace(FUEL, name="new_fuel"),
            Column("new_origin", N_("From the station or port")),
            Column("new_destination", N_("To the station or port")),
            replace(DISTANCE, name="new_distance_km", label=N_("New distance")),
            replace(DISTANCE, name="new_road_km", label=N_("By road at both ends, in all")),
            *_PRICES,
        ),
        _on_the_lane,
        _shifted,
        priced_by=col("activity"),
    ),
    Lever(
        "fill_freight",
        N_("Raise the load factor of freight"),
        N_("The same freight takes fewer trips."),
        (*_WHICH, *LOAD_FACTORS, *_PRICES),
        _on_the_lane,
        _fuller,
        priced_by=col("activity"),
    ),
)
