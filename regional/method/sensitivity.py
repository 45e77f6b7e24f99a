"""How the total moves with the two things that a study knows least: the radius and the speeds."""

from typing import Final

import polars as pl

from factors.curves import FASTEST_KMH, SLOWEST_KMH
from ledger.sources import Context
from regional.method import emissions
from regional.method.matching import FACTOR_CLASS
from regional.method.mileage import inside_share
from regional.method.settings import Settings, radius_of
from regional.terms import COLD_START, WEIGHTINGS

col = pl.col

RADIUS_CHANGES: Final = (-0.5, -0.25, 0.25, 0.5)
SPEED_CHANGES: Final = (-0.2, -0.1, 0.1, 0.2)
_SCHEMA: Final = pl.Schema(
    dict.fromkeys(("varied", "weighting"), pl.String())
    | dict.fromkeys(("change", "radius_km", "co2e_t"), pl.Float64())
)
_STREAM: Final = ("flow", "traffic_class")


def _by_boundary(
    lines: pl.DataFrame, flows: pl.DataFrame, cases: list[tuple[float, str]]
) -> tuple[float, ...]:
    """The total for each radius and weighting, which only rescale each flow and class."""
    streams = lines.group_by(_STREAM, maintain_order=True).agg(
        tonnes_per_km=col("co2e_t").sum() / col("distance_km").sum()
    )
    flows = flows.join(streams, on=_STREAM, maintain_order="left")
    moved = flows.select(
        ((inside_share(*case) * col("total_km") - col("inside_km")) * col("tonnes_per_km"))
        .sum()
        .alias(str(number))
        for number, case in enumerate(cases)
    )
    return tuple(float(lines["co2e_t"].sum()) + change for change in moved.row(0))


def _by_speed(lines: pl.DataFrame, context: Context) -> list[float]:
    """The total with every speed changed, as far as the curves reach."""
    is_start = col("flow") == COLD_START
    cases = (
        lines.filter(~is_start)
        .select("fuel", *FACTOR_CLASS, "speed_kmh", "distance_km")
        .join(pl.DataFrame({"change": SPEED_CHANGES}), how="cross", maintain_order="left_right")
        .with_columns((col("speed_kmh") * (1 + col("change"))).clip(SLOWEST_KMH, FASTEST_KMH))
    )
    totals = emissions.driven(cases, context).group_by("change").agg(col("co2e_t").sum())
    return (totals.sort("change")["co2e_t"] + lines.filter(is_start)["co2e_t"].sum()).to_list()


def sensitivity(
    lines: pl.DataFrame, flows: pl.DataFrame, settings: Settings, context: Context
) -> pl.DataFrame:
    """A row for each case: what was `varied`, by what `change`, and the total's `effect`."""
    radius, weighting = settings.radius, settings.weighting
    other = next(code for code in WEIGHTINGS.labels if code != weighting)
    cases: list[tuple[str, str, float | None, float]] = [
        ("radius", weighting, change, radius * (1 + change)) for change in RADIUS_CHANGES
    ]
    if settings.radius_km:
        derived = radius_of(settings.area_km2)
        cases.append(("area", weighting, derived / radius - 1, derived))
    cases.append(("weighting", other, None, radius))
    totals = _by_boundary(lines, flows, [(case[3], case[1]) for case in cases])
    cases += [("speed", weighting, change, radius) for change in SPEED_CHANGES]
    rows = [
        (*case, total)
        for case, total in zip(cases, (*totals, *_by_speed(lines, context)), strict=True)
    ]
    base = float(lines["co2e_t"].sum())
    effect = col("co2e_t") / base - 1 if base else pl.lit(None, pl.Float64)
    return pl.DataFrame(rows, schema=_SCHEMA, orient="row").with_columns(effect=effect)
