"""What a TOC or HOC emitted: a row for each record of its energy and of its refrigerants."""

import json
from functools import partial
from typing import Any

import polars as pl

from factors.editions import cited
from intake import problems
from intake.messages import N_
from intake.problems import NO_FACTOR, Rule
from intake.sheets import fold, key_of
from ledger.lines import codes
from ledger.sheets import number_rules
from ledger.sources import Context, Tables
from logistics.method import fuels
from logistics.method.categories import FACTOR_RULES, KEY
from logistics.method.intensity import Catalogue, NoFactor, Row
from logistics.sheets import CATEGORIES, ENERGY, REFRIGERANTS

col, lit = pl.col, pl.lit

DRAWN = "freight_drawn_energy"
"""The table of fuel that categories take from other logs. Its `record` is the category's."""
DRAWN_SCHEMA = pl.Schema({**ENERGY.schema, "modelled": pl.Boolean(), "leaked": pl.Boolean()})

SCHEMA = pl.Schema(
    {
        "sheet": pl.String,
        "record": pl.Int64,
        "key": pl.String,
        "round": pl.String,
        "applies_to": pl.String,
        "process": pl.String,
        "fuel": pl.String,  # an energy carrier, or `refrigerant`
        "quantity": pl.Float64,
        "unit": pl.String,
        "wtw_kg_per_unit": pl.Float64,
        "wtw_kg": pl.Float64,
        "ttw_kg": pl.Float64,
        "modelled": pl.Boolean,
        "factor_rows": pl.String,
        "assumptions": pl.String,
    }
)
_FOUND = pl.Schema(
    {
        "wtw": pl.Float64,
        "ttw": pl.Float64,
        **dict.fromkeys(("factor_rows", "assumptions"), pl.String),
        **dict.fromkeys(("problem_column", "problem_template", "problem_params"), pl.String),
    }
)
CATEGORY_RULES = (
    Rule("category", col("category").is_null(), N_("Name the TOC or HOC.")),
    Rule(
        "category",
        col("mode").is_null(),
        N_("There is no TOC or HOC named “{name}” in this year. Add it, or mend the name."),
        {"name": col("category")},
        NO_FACTOR,
    ),
)


def with_category(records: pl.DataFrame, categories: pl.DataFrame, *more: str) -> pl.DataFrame:
    known = categories.select("key", "mode", *more)
    return records.with_columns(KEY).join(known, on="key", how="left", maintain_order="left")


def problem_of(error: NoFactor) -> dict[str, str]:
    return {
        "problem_column": error.column,
        "problem_template": error.template,
        "problem_params": json.dumps(error.params, ensure_ascii=False),
    }


def carried_problems(records: pl.DataFrame, sheet: str) -> pl.DataFrame:
    """The problems that records got from a join with their distinct cases."""
    return records.filter(col("problem_template").is_not_null()).select(
        sheet=lit(sheet),
        record="record",
        severity=lit(NO_FACTOR),
        column="problem_column",
        template="problem_template",
        params="problem_params",
    )


def _factor(catalogue: Catalogue, energy: Row) -> dict[str, Any]:
    try:
        found = fuels.factor(catalogue, energy, energy["region"])
    except NoFactor as error:
        return problem_of(error)
    return {
        "wtw": found.wtw_kg,
        "ttw": found.ttw_kg,
        "factor_rows": " ".join(found.factor_rows) or None,
        "assumptions": " ".join(found.assumptions) or None,
    }


def _energy(
    records: pl.DataFrame, sheet: str, catalogue: Catalogue
) -> tuple[pl.DataFrame, pl.DataFrame]:
    rules = [
        *number_rules(ENERGY),
        Rule("quantity", col("quantity").is_null(), N_("Give the quantity.")),
        Rule(
            "unit",
            col("unit").is_null() | col("fuel").is_null(),
            N_("Give the energy carrier and its unit."),
        ),
        Rule(
            "applies_to",
            col("applies_to").is_not_null() & col("round").is_not_null(),
            N_("A round's energy is shared by all of its freight. Leave one of the two empty."),
        ),
        *FACTOR_RULES,
        *CATEGORY_RULES,
    ]
    wrong = problems.find(records, sheet, rules)
    records = problems.without_stopped(records, wrong)
    kinds = records.select(*fuels.FIELDS, "region").unique()
    found = pl.DataFrame([_factor(catalogue, kind) for kind in kinds.to_dicts()], schema=_FOUND)
    records = records.join(
        kinds.hstack(found), on=kinds.columns, nulls_equal=True, maintain_order="left"
    )
    emitted = records.filter(col("problem_template").is_null()).with_columns(
        sheet=lit(sheet),
        wtw_kg_per_unit="wtw",
        wtw_kg=col("quantity") * col("wtw"),
        ttw_kg=col("quantity") * col("ttw"),
    )
    return emitted, problems.combine([wrong, carried_problems(records, sheet)])


def _refrigerants(
    records: pl.DataFrame, sheet: str, context: Context
) -> tuple[pl.DataFrame, pl.DataFrame]:
    gases = context.factors["freight_refrigerants"].select(
        gas="id", table_gwp="gwp_kg_co2e_per_kg", gas_row=cited("freight_refrigerants")
    )
    leakage = context.factors["freight_leakage"].select(
        "loss_kg_per_year", equipment="id", leakage_row=cited("freight_leakage")
    )
    names = {name: fold(name) for name in records["refrigerant"].drop_nulls().unique()}
    gas = col("refrigerant").replace(names).str.replace(r"^(?:hfc|hcfc|hfo|r)?(\d)", "r${1}")
    by_default = col("lost_kg").is_null()
    records = (
        records.with_columns(gas=gas)
        .join(gases, on="gas", how="left", maintain_order="left")
        .join(leakage, on="equipment", how="left", maintain_order="left")
        .with_columns(
            quantity=pl.coalesce("lost_kg", col("units") * col("loss_kg_per_year")),
            wtw_kg_per_unit=pl.coalesce("gwp", "table_gwp"),
        )
    )
    rules = [
        *number_rules(REFRIGERANTS),
        Rule(
            "lost_kg",
            col("quantity").is_null(),
            N_("Give the amount topped up, or the equipment and the number of units."),
        ),
        Rule(
            "date",
            by_default & (col("period") != "year"),
            N_("Default leakage is for a whole year. Give only the year as the date."),
        ),
        *CATEGORY_RULES,
        Rule(
            "refrigerant",
            col("wtw_kg_per_unit").is_null(),
            N_(
                "“{name}” is not in the table of refrigerants. Write it as R-134a, or give its GWP."
            ),
            {"name": col("refrigerant")},
            NO_FACTOR,
        ),
    ]
    wrong = problems.find(records, sheet, rules)
    kilograms = col("quantity") * col("wtw_kg_per_unit")
    emitted = problems.without_stopped(records, wrong).with_columns(
        sheet=lit(sheet),
        round=lit(None, pl.String),
        process="refrigerant",
        fuel=lit("refrigerant"),
        unit=lit("kg"),
        wtw_kg=kilograms,
        ttw_kg=kilograms,
        modelled=lit(False),
        factor_rows=codes((col("gwp").is_null(), col("gas_row")), (by_default, col("leakage_row"))),
        assumptions=codes(
            (by_default, "default_leakage"), (col("gwp").is_not_null(), "own_factor")
        ),
    )
    return emitted, wrong


def _keys_stopped(records: pl.DataFrame, found: pl.DataFrame) -> pl.Series:
    stopped = found.filter(problems.STOPS)["record"].implode()
    return records.filter(col("record").is_in(stopped))["key"]


def prepared(
    tables: Tables, categories: pl.DataFrame, catalogue: Catalogue, context: Context
) -> tuple[pl.DataFrame, pl.Series, pl.DataFrame]:
    """The emissions; the keys of categories of which some are missing; and the problems."""
    located = categories.with_columns(col("region").fill_null(context.options["freight_region"]))

    logged = tables.get(DRAWN, pl.DataFrame(schema=DRAWN_SCHEMA)).drop_nulls("quantity")
    top_ups = logged.filter("leaked").select(
        "record", "category", refrigerant="fuel", lost_kg="quantity"
    )
    topped_up = pl.concat([REFRIGERANTS.frame(), top_ups], how="diagonal")
    burned = partial(_energy, catalogue=catalogue)
    leaked = partial(_refrigerants, context=context)
    emitted, incomplete, found = [SCHEMA.to_frame()], [pl.Series("key", [], pl.String)], []
    for table, sheet, calculate in (
        (tables[ENERGY.name].with_columns(modelled=lit(False)), ENERGY, burned),
        (logged.filter(~col("leaked")), CATEGORIES, burned),
        (tables[REFRIGERANTS.name], REFRIGERANTS, leaked),
        (topped_up, CATEGORIES, leaked),
    ):
        if table.is_empty():
            continue
        records = with_category(table, located, "region")
        rows, wrong = calculate(records, sheet.name)
        rows = rows.with_columns(round=key_of(col("round")))
        emitted.append(rows.select(SCHEMA.names()).cast(SCHEMA))
        incomplete.append(_keys_stopped(records, wrong))
        found.append(wrong)
    return pl.concat(emitted), pl.concat(incomplete).drop_nulls(), problems.combine(found)
