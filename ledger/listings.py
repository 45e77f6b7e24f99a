"""A run's lines and problems a page at a time: from its indexes, or else from its files."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from intake.sheets import key_of
from ledger import dimensions, indexes, summary
from ledger.results import Figures

col = pl.col


def _conditions(query: Mapping[str, Any]) -> list[pl.Expr]:
    found = []
    for name in summary.DIMENSIONS:
        if value := query.get(name):
            column = col(name).cast(pl.String)
            found.append(column.is_null() if value == dimensions.NONE else column == value)
    if asset := query.get("asset"):
        found.append(key_of(col("asset")).str.contains(key_of(pl.lit(asset)), literal=True))
    if assumption := query.get("assumption"):
        found.append(col("assumptions").str.split(" ").list.contains(assumption))
    if factor := query.get("factor"):
        found.append(col("factor_rows").str.split(" ").list.contains(factor))
    if table := query.get("table"):
        found.append((" " + col("factor_rows")).str.contains(f" {table}:", literal=True))
    if (through := str(query.get("through"))) in map(str, range(1, 13)):
        found.append(col("month") <= int(through))
    if query.get("compared"):
        found.append(col(indexes.COMPARED))
    return found


@dataclass(frozen=True)
class Lines:
    """The lines that an address chooses, of those that the reader may see."""

    figures: Figures
    query: Mapping[str, Any]

    @cached_property
    def _chosen(self) -> list[pl.Expr]:
        own = [] if self.figures.sites is None else [self.figures.visible]
        return [*own, *_conditions(self.query)]

    @cached_property
    def _chosen_by(self) -> set[str]:
        return {name for each in self._chosen for name in each.meta.root_names()}

    def _index(self, name: str) -> pl.LazyFrame | None:
        """Cut down by each condition that it has the columns for."""
        if (index := self.figures.digest.get(name)) is None:
            return None
        known = set(index.collect_schema())
        return index.filter(True, *(c for c in self._chosen if set(c.meta.root_names()) <= known))

    @cached_property
    def _groups(self) -> pl.DataFrame | None:
        groups = self._index(indexes.GROUPS)
        return None if groups is None else groups.select("lines", "co2e_t", "part").collect()

    def _read(self, figures: Figures) -> pl.LazyFrame:
        return figures.lines().with_columns(indexes.WITH_COMPARED).filter(True, *self._chosen)

    @cached_property
    def all(self) -> pl.LazyFrame:
        """In no order, from the partitions that can hold any."""
        if self._groups is None:
            return self._read(self.figures)
        parts = set(self._groups["part"].explode().drop_nulls().unique())
        if "asset" in self._chosen_by and (assets := self._index(indexes.ASSETS)) is not None:
            parts &= set(assets.select("part").unique().collect().to_series())
        return self._read(self.figures.only(parts))

    def totals(self) -> tuple[int, float]:
        """How many there are, and their tonnes."""
        if self._groups is not None and self._chosen_by <= {*summary.DIMENSIONS, indexes.COMPARED}:
            return self._groups.select(col("lines", "co2e_t").sum()).row(0)
        return self.all.select(pl.len(), col("co2e_t").sum()).collect().row(0)

    def _head(self, sort: str) -> pl.LazyFrame | None:
        if not self._chosen:
            return self._index(indexes.head_name(sort))
        cut = next((cut for cut in indexes.CUTS if self._chosen_by <= set(cut)), None)
        if cut is None or sort != indexes.LARGEST_FIRST:
            return None
        return self._index(indexes.head_name(sort, cut))

    def listed(self, sort: str, start: int, stop: int) -> pl.DataFrame:
        """A stretch of one of `indexes.SORTS`, with the columns that the page lists."""
        ordered = self._head(sort) if stop <= indexes.DEPTH else None
        if ordered is None:
            ordered = indexes.in_order(self.all.select(indexes.LISTED), sort)
        return ordered.slice(start, stop - start).collect()

    def slice(self, offset: int, length: int) -> pl.LazyFrame:
        """A stretch in the records' order, with all the common columns."""
        spans = self._index(indexes.SPANS) if self._chosen_by <= {"source"} else None
        if spans is None:
            lines = self.all
        else:
            end = col("rows").cum_sum()
            met = spans.with_columns(end=end, start=end - col("rows")).filter(
                col("end") > offset, col("start") < offset + length
            )
            lines, offset = self._within(met.collect(), offset)
        ordered = lines.drop(indexes.COMPARED).sort("source", "record", maintain_order=True)
        return ordered.slice(offset, length)

    def _within(self, spans: pl.DataFrame, offset: int) -> tuple[pl.LazyFrame, int]:
        """The lines of some consecutive spans, and the offset among them."""
        bounds = spans.group_by("source").agg(col("first").min(), col("last").max(), "part")
        lines = [
            self._read(self.figures.only(parts)).filter(col("record").is_between(first, last))
            for _source, first, last, parts in bounds.iter_rows()
        ]
        none = self._read(self.figures.only(()))
        return pl.concat([none, *lines]), offset - sum(spans["start"][:1])


@dataclass(frozen=True)
class Problems:
    """Those that the reader may see, in the order of `Figures.problems`."""

    figures: Figures

    def slice(self, offset: int, length: int) -> pl.LazyFrame:
        figures = self.figures
        head = figures.digest.get(indexes.PROBLEMS) if offset + length <= indexes.DEPTH else None
        if head is not None:
            return head.filter(figures.visible).slice(offset, length)
        if (spans := figures.digest.get(indexes.PROBLEM_SPANS)) is not None:
            figures = figures.only(spans.select("part").unique().collect().to_series())
        return figures.problems().slice(offset, length)


def around(figures: Figures, source: str, record: int) -> Figures:
    """The run, cut down to the partitions that can hold a record's line or problems."""
    spans = [figures.digest.get(name) for name in (indexes.SPANS, indexes.PROBLEM_SPANS)]
    if len(known := [each for each in spans if each is not None]) < len(spans):
        return figures
    found = pl.concat(known).filter(col("first") <= record, col("last") >= record, source=source)
    return figures.only(found.select("part").collect().to_series())
