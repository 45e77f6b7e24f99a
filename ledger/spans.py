"""Ranges of a source's records, and the marks by which an edit names the ranges that it touches."""

from collections.abc import Iterable
from typing import Final, NamedTuple

import polars as pl

ALL: Final = "all"
ASSET: Final = "asset"
RECORD: Final = "record"
LAST_NUMBER: Final = 2**63 - 1
COUNTS: Final = pl.Schema({"number": pl.Int64(), "count": pl.Int64()})


class Mark(NamedTuple):
    source: str
    by: str
    number: int


class Span(NamedTuple):
    """The records whose asset, or whose own id if they stand alone, is within these numbers."""

    by: str = ALL
    first: int = 0
    last: int = LAST_NUMBER

    @property
    def is_cut(self) -> bool:
        return self != Span(self.by)

    def holds(self, marks: Iterable[Mark]) -> bool:
        return any(self.by in (ALL, m.by) and self.first <= m.number <= self.last for m in marks)

    def cut(self, counts: pl.DataFrame, most: int) -> list["Span"]:
        """Even spans of about `most` records at most, from each number's count.

        They leave no gap, so that a new asset or record falls in one of them.
        """
        count = pl.col("count").cast(pl.Int64)
        share = (count.cum_sum() - count) * ((count.sum() + most - 1) // most) // count.sum()
        starts = counts.sort("number").filter(share.is_first_distinct())["number"][1:].to_list()
        ends = [*(start - 1 for start in starts), self.last]
        return [Span(self.by, *pair) for pair in zip([self.first, *starts], ends, strict=True)]
