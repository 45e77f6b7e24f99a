"""All that a TOC or HOC needs to know of its legs, so that they can be calculated in parts.

Where a year's legs are in several parts, each part is given the tally of them all. The part that
has the tally and no legs reports the problems of the categories and their own records.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ledger.sources import Tables
from logistics.method import allocation

col = pl.col

DISTANCES = "freight_category_distances"
CARRIED = "freight_category_legs"
_ALIKE = (*allocation.KEY, "basis", "unit", "wtw_g_per_unit", "default_g_per_unit")


def _summed(legs: pl.DataFrame) -> pl.DataFrame:
    return legs.group_by(_ALIKE, maintain_order=True).agg(col("amount").sum())


def _agreed(legs: pl.DataFrame) -> pl.DataFrame:
    return legs.group_by("key").agg(col("all_actual").all()).sort("key")


def distances(legs: pl.DataFrame) -> pl.DataFrame:
    """For each category in use, whether every distance of its legs is an actual one."""
    return _agreed(
        legs.select("key", all_actual=col("distance_type") == "actual").drop_nulls("key")
    )


def carried(legs: pl.DataFrame) -> pl.DataFrame:
    """The `amount` of each category's legs that share an intensity."""
    return _summed(legs.select(*_ALIKE, "amount").drop_nulls("key"))


@dataclass(frozen=True)
class Tally:
    distances: pl.DataFrame
    carried: pl.DataFrame

    @classmethod
    def of_all(cls, parts: Sequence["Tally"]) -> "Tally":
        return cls(
            _agreed(pl.concat(part.distances for part in parts)),
            _summed(pl.concat(part.carried for part in parts)),
        )

    def agrees_with(self, whole: "Tally") -> bool:
        """Whether its amounts are on the kinds of distance that all the legs together imply."""
        return self.distances.join(whole.distances, on=["key", "all_actual"], how="anti").is_empty()

    @property
    def tables(self) -> Tables:
        return {DISTANCES: self.distances, CARRIED: self.carried}
