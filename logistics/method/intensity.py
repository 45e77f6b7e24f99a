"""What every way of finding an intensity takes and gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from factors.editions import Factors

Row = Mapping[str, Any]

PER_DISTANCE = ("tkm", "teu_km")
"""The activity units that have a distance in them."""


@dataclass(frozen=True)
class Case:
    """All that a leg says which bears on its intensity. A million legs are a few hundred cases."""

    mode: str
    region: str
    vehicle_class: str | None = None
    vessel_size: float | None = None
    fuel: str | None = None
    load_type: str | None = None
    temperature: str | None = None
    trade_lane: str | None = None
    hub_type: str | None = None
    haul_km: float | None = None
    """For air: where the leg's band of distance starts."""


@dataclass(frozen=True)
class Intensity:
    basis: str
    data_quality: str
    unit: str
    distance_type: str | None
    """The kind of distance that the activity under the intensity was measured in."""
    wtw_g: float | None
    """Per unit. None where it comes from sharing out a category's own emissions."""
    ttw_g: float | None
    fuel: str | None = None
    vehicle_class: str | None = None
    steps: tuple[str, ...] = ()
    factor_rows: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    """The intermediate values that its steps print."""

    def assuming(self, *codes: str) -> "Intensity":
        return replace(self, assumptions=(*self.assumptions, *codes))


class NoFactor(Exception):  # noqa: N818
    def __init__(self, column: str, template: str, **params: Any) -> None:
        super().__init__(template)
        self.column, self.template, self.params = column, template, params


class Catalogue:
    """The factor tables as rows. Each has `cited`: how a line names it."""

    def __init__(self, factors: Factors, year: int) -> None:
        self.factors, self.year = factors, year
        self.rows = cache(self._rows)

    def _rows(self, table: str, **equal: Any) -> list[Row]:
        if equal:
            return [row for row in self.rows(table) if equal.items() <= row.items()]
        return [row | {"cited": f"{table}:{row['id']}"} for row in self.factors[table].to_dicts()]

    def row(self, table: str, **equal: Any) -> Row | None:
        return next(iter(self.rows(table, **equal)), None)
