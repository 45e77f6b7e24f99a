"""Equations 2 to 5: the mileage that crosses the boundary, its part inside, and the rest."""

from dataclasses import dataclass

import polars as pl

from intake.messages import N_, Refusal
from regional.method.settings import DAYS
from regional.terms import INBOUND, OUTBOUND

col = pl.col


@dataclass(frozen=True)
class Mileage:
    """Kilometres a year."""

    radius_km: float
    registered_km: float
    outbound_km: float
    inbound_km: float
    outbound_inside_km: float
    inbound_inside_km: float
    internal_km: float

    @property
    def inside_km(self) -> float:
        return self.internal_km + self.outbound_inside_km + self.inbound_inside_km


def inside_share(radius_km: float, weighting: str) -> pl.Expr:
    """The share of each flow's kilometres that is driven inside the region.

    Equations 4 and 5 average the trips' shares over a whole direction, all classes together. A
    neighbour nearer than the radius counts wholly inside, and never for more than that.
    """
    own_share = (radius_km / col("distance_km")).clip(upper_bound=1)
    if weighting == "geometric":
        return own_share
    trips = col("trips_per_day")
    return (trips * own_share).sum().over("flow") / trips.sum().over("flow")


def with_mileage(flows: pl.DataFrame, radius_km: float, weighting: str) -> pl.DataFrame:
    """Add `total_km` and `inside_km` to flows with `flow`, `trips_per_day` and `distance_km`."""
    return (
        flows.filter(col("trips_per_day") > 0)
        .with_columns(
            total_km=DAYS * col("trips_per_day") * col("distance_km"),
            inside_share=inside_share(radius_km, weighting),
        )
        .with_columns(inside_km=col("total_km") * col("inside_share"))
    )


def balance(flows: pl.DataFrame, registered_km: float, radius_km: float) -> Mileage:
    """Sum the flows. What registered vehicles drive beyond the outbound trips is internal."""

    def total(flow: str, name: str) -> float:
        return float(flows.filter(col("flow") == flow)[name].sum())

    outbound_km = total(OUTBOUND, "total_km")
    # Equal figures may differ in their last binary digit.
    if outbound_km > registered_km * (1 + 1e-12):
        raise Refusal(
            N_(
                "Internal mileage would be negative: outbound trips drive {outbound!n} km a year, "
                "but registered vehicles only {registered!n} km. Check that the flows are vehicles "
                "a day (not persons, and not a year), and that no registered class is missing."
            ),
            outbound=outbound_km,
            registered=registered_km,
        )
    return Mileage(
        radius_km=radius_km,
        registered_km=registered_km,
        outbound_km=outbound_km,
        inbound_km=total(INBOUND, "total_km"),
        outbound_inside_km=total(OUTBOUND, "inside_km"),
        inbound_inside_km=total(INBOUND, "inside_km"),
        internal_km=max(0.0, registered_km - outbound_km),
    )
