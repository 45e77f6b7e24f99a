"""One category of a calculation: what it emitted and carried, and the resulting intensities."""

from dataclasses import dataclass, field
from typing import Any

import polars as pl

from intake.problems import NO_FACTOR
from intake.sheets import key_of
from logistics.method import Working, allocation, cases
from logistics.method.emissions import problem_of
from logistics.method.intensity import Case, NoFactor, Row
from logistics.sheets import CATEGORIES
from logistics.terms import ACTIVITY_UNITS

col = pl.col

Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Profile:
    category: Row
    """The row that applies in the year."""
    emitted: Rows
    carried: Rows
    balance: Row | None
    intensities: Rows = field(default_factory=list)
    problems: Rows = field(default_factory=list)


def _case(category: Row, region: str, temperature: str | None) -> Case:
    stated = {name: category[name] for name in ("vehicle_class", "fuel", "hub_type")}
    return Case(category["mode"], category["region"] or region, temperature=temperature, **stated)


def _measured(working: Working, key: str) -> Rows:
    """One intensity for each temperature and, on a ferry, each kind of vehicle; rounds as one."""
    sharing = working.sharing.without_rounds()
    conditions = sharing.weights.filter(key=key).select("key", "condition").unique()
    vehicles = (
        sharing.stated.filter("by_peq", col("amount") > 0, key=key)
        .select(carried_in="traffic")
        .unique()
    )
    if vehicles.is_empty():
        vehicles = pl.DataFrame({"carried_in": [None]}, schema={"carried_in": pl.String})
    wanted = conditions.join(vehicles, how="cross").with_columns(round=pl.lit(None, pl.String))
    found = sharing.intensities(wanted.select(allocation.KEY)).drop_nulls("pool_wtw_g")
    return [
        row
        | {"wtw_g_per_unit": row["pool_wtw_g"], "ttw_g_per_unit": row["pool_ttw_g"]}
        | {name: (row[f"pool_{name}"] or "").split() for name in ("steps", "assumptions")}
        for row in found.sort("condition", "carried_in").iter_rows(named=True)
    ]


def _intensities(working: Working, category: Row) -> Rows:
    catalogue = working.catalogue
    case = _case(category, working.region, category["temperature"])
    found = cases.intensity_of(catalogue, case, category)
    common = {
        "operation_category": category["category"],
        "unit_label": ACTIVITY_UNITS.labels[found.unit],
        **{name: getattr(found, name) for name in ("basis", "data_quality", "distance_type")},
    }
    if found.wtw_g is None:
        rows = _measured(working, category["key"])
    else:
        figures = {"wtw_g_per_unit": found.wtw_g, "ttw_g_per_unit": found.ttw_g}
        codes = {"steps": found.steps, "assumptions": found.assumptions}
        rows = [{"condition": category["temperature"], **found.values, **figures, **codes}]
    return [
        common
        | row
        | {"weight_label": row.get("weight_label") or common["unit_label"]}
        | {"data_quality": "modelled" if row.get("pool_modelled") else found.data_quality}
        | {
            "default_g": cases.default_g(
                catalogue, _case(category, working.region, row["condition"]), found.unit
            )
        }
        for row in rows
    ]


def profile(working: Working, name: str) -> Profile:
    category = working.categories.filter(col("key") == key_of(pl.lit(name))).row(0, named=True)
    key, sharing = category["key"], working.sharing
    found = working.result.problems.filter(
        ((col("sheet") == CATEGORIES.name) & (col("record") == category["record"]))
        | pl.struct("sheet", "record").is_in(working.records_of(key).to_struct().implode())
    ).to_dicts()
    try:
        intensities = _intensities(working, category)
    except NoFactor as error:
        problem = {
            name.removeprefix("problem_"): value for name, value in problem_of(error).items()
        }
        intensities, found = [], found or [problem | {"severity": NO_FACTOR}]
    emitted = (
        sharing.emitted.filter(key=key)
        .group_by("process", "fuel", "unit", "applies_to", "wtw_kg_per_unit", maintain_order=True)
        .agg(col("quantity", "wtw_kg", "ttw_kg").sum(), rounds=col("round").drop_nulls().n_unique())
    )
    stated = sharing.stated.filter(key=key).group_by("traffic", "condition", maintain_order=True)
    carried = stated.agg(col("count", "amount", "weight").sum())
    return Profile(
        category,
        emitted.to_dicts(),
        carried.with_columns(share=col("weight") / col("weight").sum()).fill_nan(None).to_dicts(),
        next(working.balance.filter(key=key).iter_rows(named=True), None),
        intensities,
        found,
    )
