"""ISO 14083 as the GLEC Framework v3 applies it: activity × intensity, for each leg of a chain."""

from dataclasses import dataclass

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from intake.sheets import key_of
from ledger import lines
from ledger.sources import Context, Result, Tables
from logistics.method import allocation, amounts, cases, drawn, emissions, legs, routes, tallies
from logistics.method import categories as register
from logistics.method.allocation import Sharing
from logistics.method.explanation import explained
from logistics.method.intensity import Catalogue
from logistics.sheets import ACTIVITY, CATEGORIES, ENERGY, PLACES, REFRIGERANTS, SHIPMENTS
from logistics.terms import ACTIVITY_UNITS

col, lit = pl.col, pl.lit

INTERMEDIATE = (
    *("leg", "origin", "destination", "route", "customer", "carrier", "ownership"),
    *("operation_category", "region", "vehicle_class", "temperature", "trade_lane", "hub_type"),
    *("mass_t", "teu", "t_per_teu", "containers", "teu_per_container", "items"),
    *("distance_km", "distance_type", "distance_source", "great_circle_km", "detour_factor"),
    *("passages", "tkm", "daf_factor", "daf_added_km", "rated_km", "amount", "unit", "unit_label"),
    *cases.VALUES,
    *allocation.VALUES,
    *("weight_label", "energy_shares", "wtw_g_per_unit", "ttw_g_per_unit"),
    *("tank_cleanings", "kg_per_cleaning", "cleaning_t", "wtt_t", "ttw_t", "wtw_t"),
)
METHODS = {
    "measured_energy": "freight_primary",
    "carrier": "freight_carrier",
    "default": "freight_default",
}
_MEASURED = col("basis") == "measured_energy"


@dataclass(frozen=True)
class Working:
    """A calculation, with what the page of a TOC or HOC shows of it."""

    result: Result
    categories: pl.DataFrame
    sharing: Sharing
    balance: pl.DataFrame
    catalogue: Catalogue
    region: str
    tables: Tables

    def records_of(self, key: str) -> pl.DataFrame:
        """The `sheet` and `record` of each of a category's own records."""
        return pl.concat(
            self.tables[sheet.name]
            .filter(key == register.KEY)
            .select(sheet=lit(sheet.name), record="record")
            for sheet in (ENERGY, REFRIGERANTS, ACTIVITY)
        )


def prepare(tables: Tables, context: Context) -> Tables:
    """Add all that comes from elsewhere, so that the method needs no gazetteer and no other log."""
    others = {sheet.name for source in drawn.SOURCES.values() for sheet in source.sheets}
    return {name: table for name, table in tables.items() if name not in others} | {
        routes.ROUTES: routes.resolved(tables, context),
        emissions.DRAWN: drawn.energy(tables, context),
    }


def _sifted(records: pl.DataFrame, found: list[pl.DataFrame], new: pl.DataFrame) -> pl.DataFrame:
    found.append(new)
    return problems.without_stopped(records, new)


def _checked(records: pl.DataFrame, found: list[pl.DataFrame], *rules: Rule) -> pl.DataFrame:
    return _sifted(records, found, problems.find(records, SHIPMENTS.name, rules))


def _located(
    records: pl.DataFrame, tables: Tables, catalogue: Catalogue, context: Context
) -> pl.DataFrame:
    records = legs.with_load(records, context.factors)
    records = amounts.with_dafs(
        routes.with_routes(records, routes.table_of(tables)), context.factors
    )
    region_source = (
        pl.when(col("region").is_not_null())
        .then(None)
        .when(col("origin_region").is_not_null())
        .then(lit("region_from_origin"))
        .otherwise(lit("region_from_settings"))
    )
    return records.with_columns(
        allocation.CONDITION,
        region=pl.coalesce("region", "origin_region", lit(context.options["freight_region"])),
        region_source=region_source,
        haul_km=cases.haul_km(catalogue, amounts.PLANNED_KM),
        round=key_of(col("round")),
    ).drop("origin_region", "via", "category_mode", "container_size")


def _with_state(
    categories: pl.DataFrame,
    distances: pl.DataFrame,
    emitted: pl.DataFrame,
    stated: pl.DataFrame,
    incomplete: pl.Series,
) -> pl.DataFrame:
    """Add whether each category can be used, and the kind of distance under its own intensity."""
    all_actual = distances.filter("all_actual").join(stated, on="key", how="anti")["key"]
    implied = (
        pl.when(col("key").is_in(all_actual.implode()))
        .then(lit("actual"))
        .when(col("mode") == "air")
        .then(lit("gcd"))
        .otherwise(lit("sfd"))
    )
    burned = emitted.filter(col("fuel") != "refrigerant")["key"].implode()
    return categories.with_columns(
        broken=col("broken") | col("key").is_in(incomplete.implode()),
        has_energy=col("key").is_in(burned),
        leaks=col("key").is_in(emitted["key"].implode()),
        types_energy=col("key").is_in(emitted.filter(sheet=ENERGY.name)["key"].implode()),
        pool_distance_type=pl.when(~register.IS_HUB).then(pl.coalesce("distance_type", implied)),
    )


_CATEGORY_WARNINGS = (
    Rule(
        "category",
        col("leaks") & ~col("has_energy"),
        N_("{name} has refrigerant losses but no energy, so they are left out. Add its energy."),
        {"name": col("category")},
        WARNING,
    ),
    Rule(
        "ownership",
        col("types_energy") & (drawn.DRAWS | (col("ownership") == "own")),
        N_(
            "The energy entered for {name} is in the freight report but not in the company "
            "inventory. Make sure that it is also in the vehicle or facility logs."
        ),
        {"name": col("category")},
        WARNING,
    ),
)


_MAY_BE_ELECTRIC = (
    (col("fuel") == "unspecified")
    & col("mode").is_in(["rail", "pipeline", "cable_car", "hub"])
    & (col("wtt_t") > 0)
)
_BUYS_ENERGY = (
    col("fuel").is_in(["electricity", "heat"])
    | col("energy_shares").str.contains("(?:electricity|heat)=")
    | _MAY_BE_ELECTRIC
)
_UNLOGGED_ELECTRICITY = Rule(
    "ownership",
    (col("ownership") == "own_unlogged") & col("counted") & _BUYS_ENERGY,
    N_(
        "Any electricity or bought heat that this leg used is missing from Scope 2 unless it is "
        "in the vehicle or facility logs. Enter it there."
    ),
    severity=WARNING,
)


def _with_pools(records: pl.DataFrame, pools: pl.DataFrame) -> pl.DataFrame:
    """Only a category with measured energy has pools, and all of its legs draw on them."""
    return records.join(
        pools, on=allocation.KEY, how="left", nulls_equal=True, maintain_order="left"
    ).with_columns(
        wtw_g_per_unit=pl.coalesce("pool_wtw_g", "wtw_g_per_unit"),
        ttw_g_per_unit=pl.coalesce("pool_ttw_g", "ttw_g_per_unit"),
    )


def _emissions(
    records: pl.DataFrame, categories: pl.DataFrame, catalogue: Catalogue
) -> pl.DataFrame:
    cleaning = catalogue.row("freight_tank_cleaning")
    kg_per_cleaning = lit(cleaning and cleaning["co2e_kg_per_cleaning"], pl.Float64)
    draws = col("key").is_in(categories.filter(drawn.DRAWS)["key"].implode()).fill_null(False)
    ownership = pl.coalesce("ownership", pl.when(draws).then(lit("own")), lit("hired_upstream"))
    records = records.with_columns(
        ownership=ownership,
        ownership_unstated=col("ownership").is_null() & ~draws,
        counted=(ownership != "own") & ~draws,
        kg_per_cleaning=kg_per_cleaning,
        cleaning_t=col("tank_cleanings").fill_null(0.0) * kg_per_cleaning / 1000,
    ).with_columns(
        wtw_t=col("amount") * col("wtw_g_per_unit") / 1e6 + col("cleaning_t"),
        ttw_t=col("amount") * col("ttw_g_per_unit") / 1e6 + col("cleaning_t"),
        scope=pl.when(col("ownership").str.starts_with("own")).then(1).otherwise(3),
    )
    modelled = col("pool_modelled") | (col("distance_source") == "detour")
    in_inventory = pl.when(col("scope") == 1).then("ttw_t").otherwise("wtw_t")
    return records.with_columns(
        lines.MONTH,
        asset="shipment",
        operation_category="category",
        category=col("ownership").replace_strict(
            {"hired_upstream": 4, "hired_downstream": 9}, default=None, return_dtype=pl.Int8
        ),
        fuel=pl.coalesce("pool_fuel", "used_fuel", lit("unspecified")),
        vehicle_class="used_class",
        method=col("basis").replace_strict(METHODS, default="freight_modelled"),
        data_quality=pl.when(modelled & (col("data_quality") == "primary"))
        .then(lit("modelled"))
        .otherwise("data_quality"),
        unit_label=ACTIVITY_UNITS.label("unit"),
        weight_label=pl.coalesce("weight_label", ACTIVITY_UNITS.label("unit")),
        wtt_t=col("wtw_t") - col("ttw_t"),
        co2e_t=pl.when("counted").then(in_inventory).otherwise(0.0),
        activity=pl.when("counted").then("tkm").otherwise(0.0),
    )


@dataclass(frozen=True)
class _Rated:
    """The legs with their amounts, before any category's emissions are shared out."""

    records: pl.DataFrame
    categories: pl.DataFrame
    emitted: pl.DataFrame
    stated: pl.DataFrame
    tally: tallies.Tally
    found: list[pl.DataFrame]


def _rated(tables: Tables, catalogue: Catalogue, context: Context) -> _Rated:
    categories, wrong = register.prepared(tables, context)
    emitted, no_energy, of_energy = emissions.prepared(tables, categories, catalogue, context)
    stated, no_activity, of_activity = allocation.stated_activity(
        tables[ACTIVITY.name], categories, context.factors
    )
    of_links = drawn.check(tables, categories)
    unlinked = categories.join(of_links.filter(problems.STOPS), on="record", how="semi")["key"]
    of_places = problems.find(tables[PLACES.name], PLACES.name, routes.PLACE_RULES)
    found = [of_places, wrong, of_energy, of_activity]

    records = _checked(legs.described(tables[SHIPMENTS.name], categories), found, *legs.RULES)
    records = _located(records, tables, catalogue, context)
    distances = tables.get(tallies.DISTANCES, tallies.distances(records))
    used = pl.concat([distances["key"], emitted["key"], stated["key"]]).implode()
    found.append(drawn.that_matter(of_links, categories.filter(col("key").is_in(used))))
    incomplete = pl.concat([no_energy, no_activity, unlinked])
    categories = _with_state(categories, distances, emitted, stated, incomplete)
    records = cases.with_intensities(records, categories, catalogue)
    records = _sifted(records, found, emissions.carried_problems(records, SHIPMENTS.name))
    records = _checked(records.drop(pl.selectors.starts_with("problem_")), found, *routes.RULES)
    unmeasured = routes.unmeasured(records, routes.table_of(tables))
    records = _sifted(records, found, emissions.carried_problems(unmeasured, SHIPMENTS.name))
    records = _checked(amounts.with_amounts(records), found, *amounts.RULES)
    tally = tallies.Tally(distances, tables.get(tallies.CARRIED, tallies.carried(records)))
    return _Rated(records, categories, emitted, stated, tally, found)


def tally(tables: Tables, context: Context) -> tallies.Tally:
    return _rated(tables, Catalogue(context.factors, context.year), context).tally


def work(tables: Tables, context: Context) -> Working:
    catalogue = Catalogue(context.factors, context.year)
    rated = _rated(tables, catalogue, context)
    categories, carried, found = rated.categories, rated.tally.carried, rated.found
    usable = categories.filter("has_energy", ~col("broken"))
    measured = carried.filter(_MEASURED)
    sharing = Sharing.of(rated.emitted.join(usable, on="key", how="semi"), rated.stated, measured)
    pools = sharing.intensities(measured.select(allocation.KEY).unique())
    records = _checked(_with_pools(rated.records, pools), found, *allocation.LEG_RULES)
    carried = _with_pools(carried.with_columns(ttw_g_per_unit=lit(None, pl.Float64)), pools)
    balance = sharing.balance(carried)
    found += [
        problems.find(categories, CATEGORIES.name, _CATEGORY_WARNINGS),
        allocation.imbalances(balance, categories),
        cases.implausible(carried.drop_nulls("wtw_g_per_unit"), categories),
    ]
    records = _checked(_emissions(records, categories, catalogue), found, _UNLOGGED_ELECTRICITY)
    reported = problems.combine(found)
    if tallies.CARRIED in tables and tables[SHIPMENTS.name].height:
        reported = reported.filter(sheet=SHIPMENTS.name)
    result = Result(lines.finish(explained(records), INTERMEDIATE), reported)
    return Working(
        result, categories, sharing, balance, catalogue, context.options["freight_region"], tables
    )


def calculate(tables: Tables, context: Context) -> Result:
    return work(tables, context).result
