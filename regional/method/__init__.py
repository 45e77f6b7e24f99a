"""Bae and Kim's (2014) road inventory of a region, from the mileage driven inside its boundary."""

from dataclasses import asdict, dataclass, field
from typing import Final

import polars as pl

from factors.editions import Factors
from fleet import source as fleet
from intake import problems
from intake.messages import Refusal
from ledger import options
from ledger.sources import Context, Tables
from regional.method import checks, comparison, emissions, matching, mileage, roads
from regional.method.crossings import crossings
from regional.method.registered import registered_mileage
from regional.method.sensitivity import sensitivity
from regional.method.settings import Settings
from regional.sheets import PUBLISHED

col = pl.col

VERSION: Final = 1
"""Raised whenever the same inputs and factors would give different figures."""
FAMILIES: Final = ("road", "fuels", "gwp")


@dataclass
class Inventory:
    steps: dict[str, pl.DataFrame] = field(default_factory=dict)
    """Each step's table, as far as the calculation came: `registered`, `crossings`, `mileage`,
    `traffic`, `classes`, `matched`, `lines`, `approaches`, `comparison` and `sensitivity`."""
    problems: pl.DataFrame = field(default_factory=lambda: problems.combine([]))

    def note(self, found: pl.DataFrame) -> None:
        self.problems = problems.combine([self.problems, found])


def _mileage(inventory: Inventory, tables: Tables, settings: Settings) -> None:
    steps = inventory.steps
    steps["registered"] = registered_mileage(tables, settings)
    flows, warnings = crossings(tables, settings)
    inventory.note(warnings)
    steps["crossings"] = flows = mileage.with_mileage(flows, settings.radius, settings.weighting)
    registered_km = float(steps["registered"]["registered_km"].sum())
    try:
        balance = mileage.balance(flows, registered_km, settings.radius)
    except Refusal as refusal:
        found = checks.problem(checks.STUDY, refusal.message.template, **refusal.message.params)
        raise checks.Unworkable(found) from refusal
    steps["mileage"] = pl.DataFrame([asdict(balance) | {"inside_km": balance.inside_km}])
    steps["traffic"] = (
        flows.group_by("flow", "traffic_class", maintain_order=True)
        .agg(col("trips_per_day", "total_km", "inside_km").sum())
        .sort("flow", descending=True, maintain_order=True)
    )


def _matched(inventory: Inventory, tables: Tables, context: Context) -> comparison.Basis:
    steps = inventory.steps
    shares = matching.traffic_shares(tables, steps["registered"])
    crossing = matching.split(steps["traffic"], shares)
    steps["registered"] = registered = matching.with_remainders(steps["registered"], crossing)
    inventory.note(matching.overdrawn(registered))
    curves = context.factors["vehicle_curves"]
    steps["classes"] = classes = matching.factor_classes(tables, registered, crossing, curves)
    matching.check_curves(classes)
    inside = matching.inside_by_class(registered, crossing, steps["mileage"]["internal_km"].item())
    steps["matched"] = matching.with_factor_classes(inside, classes)
    return comparison.Basis(tables, context, registered, shares, classes, roads.road_shares(tables))


def _emissions(inventory: Inventory, basis: comparison.Basis, settings: Settings) -> None:
    steps, context = inventory.steps, basis.context
    driven = emissions.driven(roads.by_road(steps["matched"], basis.road_shares), context)
    starts = emissions.cold_starts(basis.tables, basis.registered, context)
    lines = pl.concat([emissions.explained(driven), starts], how="diagonal")
    steps["lines"] = lines = lines.with_row_index("line", 1)
    steps["approaches"], found = comparison.other_approaches(basis)
    inventory.note(found)
    published = basis.tables[PUBLISHED.name]
    steps["comparison"] = comparison.summary(lines, steps["approaches"], published)
    steps["sensitivity"] = sensitivity(lines, steps["crossings"], settings, context)


def calculate(tables: Tables, settings: Settings, factors: Factors, year: int) -> Inventory:
    """Every step of a study. With a wrong input there are problems, and no `lines`."""
    # The fleet's lookups read its options, and a study takes their defaults.
    chosen = options.resolve(fleet.SOURCE.options, {"gwp": settings.gwp})
    inventory, context = Inventory(), Context(year, chosen, factors)
    try:
        inventory.note(checks.check_inputs(tables))
        _mileage(inventory, tables, settings)
        _emissions(inventory, _matched(inventory, tables, context), settings)
    except checks.Unworkable as stopped:
        inventory.note(stopped.problems)
    return inventory
