"""The GLEC Framework's four year-on-year KPIs (section 2, chapter 1, part 4)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl

from logistics.reporting import totals
from logistics.terms import MODES


@dataclass(frozen=True)
class Change:
    """This year's tonnes against last year's intensity × this year's activity."""

    last_t: float
    this_t: float
    last_activity: float
    this_activity: float

    @property
    def baseline_t(self) -> float | None:
        """None when either year has no activity, so that there is no intensity to compare."""
        if not (self.last_activity and self.this_activity):
            return None
        return self.last_t / self.last_activity * self.this_activity

    @property
    def change_t(self) -> float | None:
        return None if self.baseline_t is None else self.this_t - self.baseline_t

    @property
    def change(self) -> float | None:
        return self.this_t / self.baseline_t - 1 if self.baseline_t else None


@dataclass(frozen=True)
class Kpis:
    absolute: Change
    relative: Change
    by_proxy: Change
    by_mode: dict[str, Change]


def measures(lines: pl.LazyFrame) -> dict[str, Any]:
    """What is compared of a year."""
    modes = totals.by(lines, "mode")
    return {"total": totals.total(lines), "modes": modes, "shipped_t": totals.shipped_t(lines)}


def year_on_year(
    last: Mapping[str, Any], this: Mapping[str, Any], proxies: Sequence[float] | None = None
) -> Kpis:
    """From two years' `measures`. `proxies` are their measures of business; else tonnes shipped."""
    before, now = last["total"], this["total"]
    tonnes = (before["wtw_t"], now["wtw_t"])
    years = [{row["mode"]: row for row in year["modes"]} for year in (last, this)]

    def of_mode(mode: str, column: str) -> list[float]:
        return [year[mode][column] if mode in year else 0.0 for year in years]

    return Kpis(
        Change(*tonnes, 1, 1),
        Change(*tonnes, before["tkm"], now["tkm"]),
        Change(*tonnes, *(proxies or (last["shipped_t"], this["shipped_t"]))),
        {
            mode: Change(
                *of_mode(mode, "wtw_t"), *of_mode(mode, "hub_t" if mode == "hub" else "tkm")
            )
            for mode in MODES.labels
            if any(mode in year for year in years)
        },
    )
