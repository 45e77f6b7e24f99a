"""The summary of a K-ETS statement, and the bridge to it from the GHG Protocol's total."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Final

import polars as pl

from intake import problems
from intake.messages import N_
from ledger import lines, options
from ledger.options import REGIME
from ledger.sources import Result, Source

col = pl.col

Calculate = Callable[[Source, Mapping[str, str]], Iterable[Result]]
"""One year's records of a source, calculated under the given settings."""

BRIDGE: Final = {
    "ghg_protocol": N_("GHG Protocol total, all scopes"),
    "scope_3": N_("Scope 3 is outside the statement"),
    "refrigerants": N_("Refrigerants are listed apart"),
    "boundary": N_("Operational control as the boundary"),
    "fleet_method": N_("Vehicles by fuel, not by distance"),
    "gwp": N_("SAR warming potentials"),
    "fuel_factors": N_("The guideline's fuel factors, tiers and rounding"),
    "electricity_factors": N_("The guideline's electricity factors and rounding"),
    "truncation": N_("Each site's total cut to whole tonnes"),
    "k_ets": N_("K-ETS total"),
}
_KEYS = ("site", "asset", "scope", "method", "fuel", "physical_unit")
_SUMS = ("physical_quantity", "gross_energy_tj", "co2_t", "ch4_t", "n2o_t", "co2e_t")
_SCHEMA = {name: lines.SCHEMA[name] for name in (*_KEYS, *_SUMS)} | {"source": pl.String()}
_REPORTED_IN = {"L": "kL", "kg": "t", "Nm3": "1,000 Nm3", "kWh": "MWh", "MJ": "GJ"}
_APART = col("method") == "refrigerant"
_STATED = (col("scope") < 3) & ~_APART


class _Calculations:
    """Sums under several settings. A source is calculated again only if one of its own differs."""

    def __init__(self, sources: Sequence[Source], calculate: Calculate) -> None:
        self.sources, self.calculate = sources, calculate
        self.done: dict[tuple[str, ...], tuple[pl.DataFrame, int]] = {}

    def _of(self, source: Source, settings: Mapping[str, str]) -> tuple[pl.DataFrame, int]:
        key = (source.name, *(settings[option.name] for option in source.options))
        if key not in self.done:
            asset = col("asset") if REGIME in source.options else pl.lit(None, pl.String)
            sums, stopped = [pl.DataFrame(schema=_SCHEMA)], 0
            for result in self.calculate(source, settings):
                counted = result.lines.filter("counted", col("boundary_share") > 0)
                summed = counted.with_columns(asset=asset).group_by(_KEYS).agg(col(_SUMS).sum())
                sums.append(summed.with_columns(source=pl.lit(source.name)))
                stopped += result.problems.filter(problems.STOPS).height
            self.done[key] = pl.concat(sums), stopped
        return self.done[key]

    def sums(self, settings: Mapping[str, str]) -> pl.DataFrame:
        parts = (self._of(source, settings)[0] for source in self.sources)
        whole = pl.concat([pl.DataFrame(schema=_SCHEMA), *parts])
        keys = (*_KEYS, "source")
        return (
            whole.group_by(keys)
            .agg(col(_SUMS).sum())
            .sort("site", "scope", "source", *_KEYS[1:2], *_KEYS[3:], nulls_last=True)
        )

    def tonnes(self, settings: Mapping[str, str], *where: pl.Expr) -> float:
        return math.fsum(self.sums(settings).filter(pl.lit(True), *where)["co2e_t"])

    def stopped(self, settings: Mapping[str, str]) -> int:
        return sum(self._of(source, settings)[1] for source in self.sources)


def _sites(activities: pl.DataFrame) -> pl.DataFrame:
    tonnes, energy = col("co2e_t"), col("gross_energy_tj")
    return activities.group_by("site", maintain_order=True).agg(
        scope_1_co2e_t=tonnes.filter(scope=1).sum(),
        scope_2_co2e_t=tonnes.filter(scope=2).sum(),
        # Rounded first, so that binary noise never costs a whole tonne.
        total_co2e_t=tonnes.sum().round(6).floor().cast(pl.Int64),
        fuel_tj=energy.filter(scope=1).sum(),
        electricity_tj=energy.filter(fuel="electricity").sum(),
        heat_tj=energy.filter(fuel="heat").sum(),
        energy_tj=energy.sum(),
    )


def _as_reported(sums: pl.DataFrame) -> list[dict[str, Any]]:
    """Activity in the guideline's units, which are all a thousand of ours."""
    unit = col("physical_unit")
    return (
        sums.with_columns(
            quantity=col("physical_quantity")
            / pl.when(unit.is_in(list(_REPORTED_IN))).then(1000).otherwise(1),
            unit=unit.replace(_REPORTED_IN),
        )
        .drop("physical_quantity", "physical_unit")
        .to_dicts()
    )


def _bridge(
    calculations: _Calculations, usual: Mapping[str, str], regulated: Mapping[str, str], total: int
) -> dict[str, float]:
    """Each step is measured with those before it already taken."""
    tonnes = calculations.tonnes
    steps = {
        "ghg_protocol": tonnes(usual),
        "scope_3": 0 - tonnes(usual, col("scope") == 3),
        "refrigerants": 0 - tonnes(usual, _APART),
    }
    before = usual
    for name in ("boundary", "fleet_method", "gwp"):
        after = {**before, name: regulated.get(name, "")}
        steps[name], before = tonnes(after, _STATED) - tonnes(before, _STATED), after
    for name, scope in (("fuel_factors", 1), ("electricity_factors", 2)):
        within = (_STATED, col("scope") == scope)
        steps[name] = tonnes(regulated, *within) - tonnes(before, *within)
    return steps | {"truncation": total - tonnes(regulated, _STATED), "k_ets": total}


def of(
    sources: Sequence[Source], calculate: Calculate, chosen: Mapping[str, str]
) -> dict[str, Any]:
    """The statement, as JSON. `chosen` are the settings before any regime overrides them."""
    known = [REGIME, *(option for source in sources for option in source.options)]
    own = {option.name: chosen[option.name] for option in known if option.name in chosen}
    usual, regulated = (
        options.resolve(known, own | {REGIME.name: regime}) for regime in ("ghg_protocol", "k_ets")
    )
    calculations = _Calculations(sources, calculate)
    sums = calculations.sums(regulated)
    sites = _sites(sums.filter(_STATED))
    totals = sites.drop("site").sum().row(0, named=True)
    unregulated = [source.name for source in sources if REGIME not in source.options]
    return {
        "totals": totals,
        "sites": sites.to_dicts(),
        "activities": _as_reported(sums.filter(_STATED)),
        "refrigerants": _as_reported(sums.filter(_APART)),
        "bridge": _bridge(calculations, usual, regulated, totals["total_co2e_t"]),
        "by_other_methods_co2e_t": calculations.tonnes(
            regulated, _STATED, col("source").is_in(unregulated)
        ),
        "problems": max(calculations.stopped(usual), calculations.stopped(regulated)),
    }
