"""What a study states beside its tables."""

import math
from dataclasses import dataclass
from typing import Final

DAYS: Final = 365
"""As in the paper's equations, in leap years too."""


def radius_of(area_km2: float) -> float:
    """The region is taken as a circle of its own area."""
    return math.sqrt(area_km2 / math.pi)


@dataclass(frozen=True)
class Settings:
    own_zones: tuple[str, ...]
    """Zones inside the boundary, each by its code, its name or the region that it is part of."""
    area_km2: float
    radius_km: float | None = None
    """Overrides the radius that the area gives."""
    weighting: str = "paper"
    detour: float = 1.0
    """Road kilometres for each straight-line kilometre between zone centres."""
    registered_km: float | None = None
    """A published total, to which the classes of equation 1 are scaled."""
    gwp: str = "AR5"

    @property
    def radius(self) -> float:
        return self.radius_km or radius_of(self.area_km2)
