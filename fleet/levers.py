"""What a scenario can do to vehicles. The same kilometres go through the year's own method."""

from dataclasses import replace

import polars as pl

from fleet.method.records import SCOPE_3_CATEGORIES
from fleet.sheets import FLEET
from intake.messages import N_, Refusal
from intake.sheets import Column, Kind
from ledger.levers import LOAD_FACTORS, Values, load_ratio, matching, records_of
from ledger.sources import Context, Lever, Tables

col, lit = pl.col, pl.lit

_OWN_FIGURES = ("economy_km_per_l", "co2_g_per_km", "ch4_g_per_km", "n2o_g_per_km")
_WHICH = ("vehicle_type", "size", "fuel")
_CHOSEN = ("fuel", "size", "economy_km_per_l", "economy_km_per_kwh")
_BURNS_FUEL = col("fuel") != "electricity"
_OWNERSHIP = col("category").replace_strict(
    {category: code for code, category in SCOPE_3_CATEGORIES.items()},
    default=None,
    return_dtype=pl.String,
)


def _new(name: str, label: str, *, required: bool = False) -> Column:
    return replace(FLEET.column(name), name=f"new_{name}", label=label, required=required)


def _replaced(lines: pl.DataFrame, tables: Tables, context: Context, values: Values) -> Tables:
    if lines["distance_km"].has_nulls():
        raise Refusal(N_("Some of these vehicles have no known distance. Choose fewer of them."))
    new = {name: lit(values.get(f"new_{name}")) for name in _CHOSEN}
    # Wherever they charge, it is electricity that the sites' meters do not hold yet.
    new |= {"size": pl.coalesce(new["size"], "size"), "charging": lit("off_site")}
    kept = ("vehicle_type", "distance_km", "speed_kmh")
    return {FLEET.name: records_of(FLEET, lines, *kept, ownership=_OWNERSHIP, **new)}


def _fuller(lines: pl.DataFrame, tables: Tables, context: Context, values: Values) -> Tables:
    """Both the distance and the fuel fall, so the year's method picks the figure it did before."""
    by_fuel = context.options["fleet_method"] == "fuel"
    volume, in_litres = col("volume") * load_ratio(values), col("volume_unit") == "L"
    amounts = (
        {"fuel_l": pl.when(in_litres).then(volume), "fuel_nm3": pl.when(~in_litres).then(volume)}
        if by_fuel
        else {"distance_km": col("distance_km") * load_ratio(values)}
    )
    kept = (*_WHICH, "speed_kmh", *_OWN_FIGURES)
    price = col("price_krw_per_l")
    records = records_of(FLEET, lines, *kept, ownership=_OWNERSHIP, unit_price_krw=price, **amounts)
    return {FLEET.name: records}


LEVERS = (
    Lever(
        "replace_vehicles",
        N_("Replace vehicles"),
        N_("The new vehicles drive the same distance at the same speed."),
        (
            *map(FLEET.column, _WHICH),
            Column("asset", N_("Only this plate")),
            _new("fuel", N_("New fuel"), required=True),
            _new("size", N_("New size class")),
            _new("economy_km_per_l", N_("New fuel economy")),
            _new("economy_km_per_kwh", N_("New electric economy")),
            Column("new_price", N_("New fuel's price (KRW per L, Nm3 or kWh)"), Kind.NUMBER),
        ),
        lambda values, tables: _BURNS_FUEL & matching(values, *_WHICH, "asset"),
        _replaced,
        priced_by=pl.coalesce("volume", "physical_quantity"),
    ),
    Lever(
        "fill_trucks",
        N_("Raise the load factor of trucks in the driving log"),
        N_("The same freight takes fewer trips."),
        (FLEET.column("size"), Column("asset", N_("Only this plate")), *LOAD_FACTORS),
        lambda values, tables: (
            _BURNS_FUEL & (col("vehicle_type") == "truck") & matching(values, "size", "asset")
        ),
        _fuller,
        priced_by=col("volume"),
    ),
)
