"""Fuel that a TOC takes from the fleet's logs, or a HOC from a site's."""

from dataclasses import replace

import polars as pl

from combustion.source import SOURCE as FACILITIES
from fleet.source import SOURCE as FLEET
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, WARNING, Rule
from intake.sheets import key_of
from ledger.sources import Context, Tables
from logistics.method import categories as register
from logistics.method.emissions import DRAWN, DRAWN_SCHEMA
from logistics.sheets import CATEGORIES

col, lit = pl.col, pl.lit

SOURCES = {"vehicles": FLEET, "fuel_site": FACILITIES}
"""The source that each of a category's two links draws on."""
BURNED_AS = {
    "hybrid": "gasoline",
    **dict.fromkeys(("kerosene", "bunker_a"), "lfo"),
    **dict.fromkeys(("bunker_b", "bunker_c"), "hfo"),
    **dict.fromkeys(("propane", "butane", "city_gas_lpg"), "lpg"),
    "city_gas": "natural_gas",
}
"""The nearest of GLEC's fuels, for those that it does not list."""
DRAWS = col("vehicles").is_not_null() | col("fuel_site").is_not_null()


def _links(categories: pl.DataFrame) -> pl.DataFrame:
    """A row for each plate and each site that a category names."""
    plates = categories.select(
        "record",
        "category",
        column=lit("vehicles"),
        name=col("vehicles").str.extract_all("[^,;\n]+"),
    ).explode("name")
    sites = categories.select("record", "category", column=lit("fuel_site"), name="fuel_site")
    return (
        pl.concat([plates, sites])
        .with_columns(col("name").str.strip_chars(), link=key_of(col("name")))
        .filter(col("link") != "")
        .unique(["record", "column", "link"], maintain_order=True)
    )


def _unrounded(context: Context) -> Context:
    options = {**context.options, "fleet_method": "fuel", "regime": "ghg_protocol"}
    return replace(context, options=options)


def _with_failures(
    used: pl.DataFrame, log: pl.DataFrame, lines: pl.DataFrame, link: str
) -> pl.DataFrame:
    failed = log.join(lines, on="record", how="anti").select(link=key_of(col(link)))
    return pl.concat([used, failed], how="diagonal")


def _vehicle_fuel(tables: Tables, context: Context) -> pl.DataFrame:
    """Litres are wanted here, whichever method the year reports its vehicles by."""
    lines = FLEET.method(tables, _unrounded(context)).lines
    # A vehicle that charges on site is not `counted`, yet the electricity is its own.
    charged, in_litres = col("method") == "road_electricity", col("volume_unit") == "L"
    used = lines.filter(col("share") > 0).select(
        link=key_of(col("asset")),
        fuel=pl.when(charged).then(lit("electricity")).otherwise("fuel"),
        quantity=pl.when(charged)
        .then(col("whole_amount") * col("share"))
        .when(in_litres)
        .then("volume")
        .otherwise(col("energy_tj") * 1000),
        unit=pl.when(charged).then(lit("kWh")).when(in_litres).then(lit("L")).otherwise(lit("GJ")),
        modelled=col("data_quality") != "primary",
    )
    return _with_failures(used, tables[FLEET.log.name], lines, "vehicle")


def _site_fuel(tables: Tables, context: Context) -> pl.DataFrame:
    """GLEC has no factor for bought heat, so that keeps the one that the inventory gave it."""
    lines = FACILITIES.method(tables, _unrounded(context)).lines
    method = col("method")
    as_metered = method.is_in(["electricity", "refrigerant"])
    used = lines.filter("counted").select(
        "fuel",
        link=key_of(col("site")),
        quantity=pl.when(as_metered).then("physical_quantity").otherwise(col("energy_tj") * 1000),
        unit=pl.when(as_metered).then("physical_unit").otherwise(lit("GJ")),
        modelled=col("data_quality") != "primary",
        leaked=method == "refrigerant",
        wtw_kg_per_unit=pl.when(method == "heat").then(
            (col("co2e_t") / col("energy_tj")).fill_nan(0).round(9)
        ),
    )
    return _with_failures(used, tables[FACILITIES.log.name], lines, "site")


def energy(tables: Tables, context: Context) -> pl.DataFrame:
    """The year's fuel of each plate and site named; a null quantity where a record failed."""
    if DRAWN in tables and not any(source.log.name in tables for source in SOURCES.values()):
        return tables[DRAWN]
    empty = pl.DataFrame(schema=DRAWN_SCHEMA)
    if tables[CATEGORIES.name].is_empty():
        return empty
    links = _links(register.of_year(tables[CATEGORIES.name], context.year))
    logs = {"vehicles": _vehicle_fuel, "fuel_site": _site_fuel}
    found = [
        links.filter(column=column)
        .join(fuel_of(tables, context), on="link")
        .rename({"name": "process"})
        for column, fuel_of in logs.items()
        if column in links["column"] and SOURCES[column].log.name in tables
    ]
    kind = (
        "record",
        "category",
        "process",
        "fuel",
        "unit",
        "modelled",
        "leaked",
        "wtw_kg_per_unit",
    )
    summed = (
        pl.concat([empty, *found], how="diagonal")
        .with_columns(col("fuel").replace(BURNED_AS), col("leaked").fill_null(False))
        .group_by(kind)
        .agg(quantity=pl.when(~col("quantity").has_nulls()).then(col("quantity").sum()))
    )
    return pl.concat([empty, summed], how="diagonal").sort(kind)


def check(tables: Tables, categories: pl.DataFrame) -> pl.DataFrame:
    if categories.filter(DRAWS).is_empty():
        return problems.combine([])
    drawn = tables.get(DRAWN, pl.DataFrame(schema=DRAWN_SCHEMA))
    found = drawn.group_by("record", name="process").agg(failed=col("quantity").is_null().any())
    links = _links(categories).join(found, on=["record", "name"], how="left", maintain_order="left")
    name = {"name": col("name")}
    absent = N_("The year's logs hold no fuel for {name}.")
    frames = []
    for column in SOURCES:
        rules = [
            Rule(
                column,
                ~col("link").is_first_distinct(),
                N_("The fuel of {name} already goes to another TOC or HOC."),
                name,
            ),
            Rule(
                column,
                col("failed"),
                N_("Some logged fuel of {name} could not be calculated. Mend it in that log."),
                name,
                NO_FACTOR,
            ),
            Rule(column, col("failed").is_null().all().over("record"), absent, name, NO_FACTOR),
            Rule(column, col("failed").is_null(), absent, name, WARNING),
        ]
        frames.append(problems.find(links.filter(column=column), CATEGORIES.name, rules))
    return problems.combine(frames)


def that_matter(found: pl.DataFrame, used: pl.DataFrame) -> pl.DataFrame:
    """A category that carried nothing in a year needs no fuel in it."""
    in_use = col("record").is_in(used["record"].implode())
    return found.filter(in_use | (col("severity") == problems.ERROR))
