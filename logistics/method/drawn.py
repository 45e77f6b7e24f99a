"""Fuel that a TOC takes from the fleet's logs, or a HOC from a site's."""

from dataclasses import replace

import polars as pl

from combustion import method as combustion
from combustion.source import SOURCE as FACILITIES
from factors.units import MJ_PER_KWH
from fleet import method as fleet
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
    "city_gas": "natural_gas",
    **dict.fromkeys(("propane", "butane", "city_gas_lpg"), "lpg"),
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


def _vehicle_fuel(tables: Tables, context: Context) -> pl.DataFrame:
    """Litres are wanted here, whichever method the year reports its vehicles by."""
    result = fleet.calculate(tables, _unrounded(context))
    in_litres = col("volume_unit") == "L"
    # Charging at a site adds nothing to the inventory, but it still moves the freight.
    charged = col("whole_amount") * col("share") * MJ_PER_KWH / 1000
    gigajoules = (
        pl.when(col("fuel") == "electricity").then(charged).otherwise(col("energy_tj") * 1000)
    )
    used = result.lines.filter(col("share") > 0).select(
        "fuel",
        link=key_of(col("asset")),
        quantity=pl.when(in_litres).then("volume").otherwise(gigajoules),
        unit=pl.when(in_litres).then(lit("L")).otherwise(lit("GJ")),
        modelled=col("data_quality") != "primary",
    )
    lost = tables[FLEET.log.name].join(result.lines, on="record", how="anti")
    unknown = lost.select(link=key_of(col("vehicle")))
    return pl.concat([used, unknown], how="diagonal").with_columns(column=lit("vehicles"))


def _site_fuel(tables: Tables, context: Context) -> pl.DataFrame:
    result = combustion.calculate(tables, _unrounded(context))
    used = result.lines.filter("counted", col("method") != "refrigerant").select(
        "fuel",
        link=key_of(col("site")),
        quantity=col("energy_tj") * 1000,
        unit=lit("GJ"),
        modelled=col("data_quality") != "primary",
    )
    lost = tables[FACILITIES.log.name].join(result.lines, on="record", how="anti")
    unknown = lost.select(link=key_of(col("site")))
    return pl.concat([used, unknown], how="diagonal").with_columns(column=lit("fuel_site"))


def energy(tables: Tables, context: Context) -> pl.DataFrame:
    """The year's fuel of each plate and site named; a null quantity where a record failed."""
    links = _links(register.of_year(tables[CATEGORIES.name], context.year))
    logs = {"vehicles": _vehicle_fuel, "fuel_site": _site_fuel}
    found = [
        links.join(fuel_of(tables, context), on=["column", "link"])
        .group_by("record", "category", "name", "fuel", "unit", "modelled")
        .agg(quantity=pl.when(col("quantity").count() > 0).then(col("quantity").sum()))
        .rename({"name": "process"})
        .with_columns(col("fuel").replace(BURNED_AS))
        for column, fuel_of in logs.items()
        if column in links["column"] and SOURCES[column].log.name in tables
    ]
    empty = pl.DataFrame(schema=DRAWN_SCHEMA)
    return pl.concat([empty, *found], how="diagonal").sort("record", "process", "fuel", "modelled")


def check(tables: Tables, categories: pl.DataFrame) -> pl.DataFrame:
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
