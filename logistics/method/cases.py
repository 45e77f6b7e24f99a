"""Each distinct case gets its intensity once, in ISO 14083's order of preference."""

from contextlib import suppress
from dataclasses import fields
from typing import Any

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from logistics.method import defaults, stated
from logistics.method.emissions import problem_of
from logistics.method.intensity import Case, Catalogue, Intensity, NoFactor, Row
from logistics.sheets import CATEGORIES
from logistics.terms import ACTIVITY_UNITS

col = pl.col

KEY = (*(field.name for field in fields(Case)), "key")
VALUES: dict[str, Any] = {
    **dict.fromkeys(("base_g_per_unit", "region_factor", "cold_factor"), pl.Float64),
    **dict.fromkeys(("energy_per_100km", "payload_t", "empty_running_pct"), pl.Float64),
    **dict.fromkeys(("energy_per_tkm", "wtw_kg_per_energy"), pl.Float64),
    "energy_unit": pl.String,
}
"""The intermediate values that the intensities' steps print."""
_FOUND = pl.Schema(
    {
        **dict.fromkeys(("basis", "data_quality", "unit", "intensity_distance_type"), pl.String),
        **dict.fromkeys(("wtw_g_per_unit", "ttw_g_per_unit", "default_g_per_unit"), pl.Float64),
        **dict.fromkeys(("used_fuel", "used_class"), pl.String),
        **dict.fromkeys(("case_steps", "case_rows", "case_assumptions"), pl.String),
        **dict.fromkeys(("problem_column", "problem_template", "problem_params"), pl.String),
        **VALUES,
    }
)
PLAUSIBLE = (0.6, 2.0)
"""An intensity outside these multiples of the default deserves a second look."""


def comparable_default(catalogue: Catalogue, case: Case) -> Intensity | None:
    with suppress(NoFactor):
        return defaults.pick(catalogue, case)
    return None


def intensity_of(catalogue: Catalogue, case: Case, category: Row | None) -> Intensity:
    if category is None:
        return defaults.pick(catalogue, case)
    if category["broken"]:
        template = N_("{name} has a problem in its own data. Mend it there.")
        raise NoFactor("category", template, name=category["category"])
    if category["has_energy"]:
        unit, distance_type = category["activity_unit"], category["pool_distance_type"]
        return Intensity("measured_energy", "primary", unit, distance_type, None, None)
    uncooled = case.temperature == "controlled" and category["temperature"] != "controlled"
    why = ["temperature_ignored"] if uncooled else []
    if category["stated"] == "carrier":
        return stated.reported(category, case, comparable_default(catalogue, case)).assuming(*why)
    if category["stated"] == "fuel_economy":
        return stated.from_energy(catalogue, category, case).assuming(*why)
    if category["stated"] == "payload":
        return stated.from_payload(catalogue, category, case)
    return defaults.pick(catalogue, case).assuming("category_without_data")


def default_g(catalogue: Catalogue, case: Case, unit: str) -> float | None:
    default = comparable_default(catalogue, case)
    if default is None or default.wtw_g is None:
        return None
    if (default.unit, unit) == ("teu_km", "tkm"):
        average = catalogue.row("freight_teu_masses", id="average")
        return default.wtw_g / average["mass_t_per_teu"] if average else None
    return default.wtw_g if default.unit == unit else None


def _resolved(catalogue: Catalogue, row: Row, categories: dict[str, Row]) -> dict[str, Any]:
    case = Case(**{name: row[name] for name in KEY[:-1]})
    try:
        found = intensity_of(catalogue, case, categories.get(row["key"]))
    except NoFactor as error:
        return problem_of(error)
    return {
        "basis": found.basis,
        "data_quality": found.data_quality,
        "unit": found.unit,
        "intensity_distance_type": found.distance_type,
        "wtw_g_per_unit": found.wtw_g,
        "ttw_g_per_unit": found.ttw_g,
        "default_g_per_unit": default_g(catalogue, case, found.unit) if row["key"] else None,
        "used_fuel": found.fuel,
        "used_class": found.vehicle_class or case.vehicle_class,
        "case_steps": " ".join(found.steps) or None,
        "case_rows": " ".join(dict.fromkeys(found.factor_rows)) or None,
        "case_assumptions": " ".join(dict.fromkeys(found.assumptions)) or None,
        **found.values,
    }


def haul_km(catalogue: Catalogue, planned_km: pl.Expr) -> pl.Expr:
    starts = {row["from_km"] or 0.0 for row in catalogue.rows(defaults.TABLE, mode="air")}
    bands = [pl.when(planned_km >= start).then(start) for start in sorted(starts, reverse=True)]
    return pl.when(col("mode") == "air").then(pl.coalesce(*bands, 0.0))


def with_intensities(
    legs: pl.DataFrame, categories: pl.DataFrame, catalogue: Catalogue
) -> pl.DataFrame:
    by_key: dict[str, Row] = {row["key"]: row for row in categories.iter_rows(named=True)}
    cases = legs.select(KEY).unique()
    found = [_resolved(catalogue, row, by_key) for row in cases.iter_rows(named=True)]
    cases = cases.hstack(pl.DataFrame(found, schema=_FOUND)).with_row_index("case")
    return legs.join(cases, on=KEY, how="left", nulls_equal=True, maintain_order="left")


def implausible(lines: pl.DataFrame, categories: pl.DataFrame) -> pl.DataFrame:
    """One warning for a category whose intensity is far from its legs' defaults (module 5, 5.2)."""
    weight = col("amount") / col("amount").sum()
    compared = (
        lines.lazy()
        .filter(col("default_g_per_unit").is_not_null(), col("amount") > 0)
        .group_by("key")
        .agg(
            col("unit", "basis").first(),
            used=(col("wtw_g_per_unit") * weight).sum(),
            default=(col("default_g_per_unit") * weight).sum(),
        )
        .collect()
        .join(categories, on="key", suffix="_stated")
        .sort("record")
    )
    values = {
        "name": col("category"),
        "used": col("used").round_sig_figs(4),
        "default": col("default").round_sig_figs(4),
        "unit": ACTIVITY_UNITS.label("unit"),
    }
    burns_fuel = (col("mode") != "hub") & (col("basis") == "carrier")
    rules = [
        Rule(
            "wtw_intensity",
            col("used") < col("default") * PLAUSIBLE[0],
            N_(
                "{name} comes to {used!n} g CO2e per {unit!t}, far below the default of "
                "{default!n}. Check that it is well-to-wheel, that it includes empty running, that "
                "the mass leaves out the container, and that no fuel is missing."
            ),
            values,
            WARNING,
        ),
        Rule(
            "wtw_intensity",
            col("used") > col("default") * PLAUSIBLE[1],
            N_(
                "{name} comes to {used!n} g CO2e per {unit!t}, far above the default of "
                "{default!n}. Check its unit, and that all of its activity is counted."
            ),
            values,
            WARNING,
        ),
        Rule(
            "ttw_intensity",
            burns_fuel & (col("ttw_intensity") == col("wtw_intensity")),
            N_("{name} has the same TTW and WTW value, so energy provision seems to be missing."),
            {"name": col("category")},
            WARNING,
        ),
    ]
    return problems.find(compared, CATEGORIES.name, rules)
