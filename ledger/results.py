"""Reading a run, cut down to the sites that the reader may see."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import polars as pl

from accounts.models import Membership
from intake import bulk, problems
from intake.messages import N_, Refusal
from ledger import indexes, lines, summary
from ledger.digests import Digest
from ledger.models import ReportingYear, Run, Summary
from ledger.sources import Tables
from ledger.storage import Shelf

SUMMARY = "summary"


@dataclass(frozen=True)
class Figures:
    year: ReportingYear
    run: Run
    sites: tuple[str, ...] | None = None
    """As they were named when the run was made; None for the whole organisation."""
    parts: frozenset[int] | None = None
    """The only partitions whose files are read, by their place in the manifest; None for all."""

    @classmethod
    def of(
        cls, year: ReportingYear | None, membership: Membership | None = None
    ) -> "Figures | None":
        if year is None or year.current_run is None:
            return None
        run = year.current_run
        if membership is None or not membership.limited:
            return cls(year, run)
        own = (str(site.pk) for site in membership.sites.all())
        return cls(year, run, tuple(run.sites[site] for site in own if site in run.sites))

    def only(self, parts: Iterable[int]) -> "Figures":
        return replace(self, parts=frozenset(parts))

    @cached_property
    def digest(self) -> Digest:
        return Digest(self.year, self.run.sha256)

    @property
    def _shelf(self) -> Shelf:
        return self.year.shelf

    @property
    def visible(self) -> pl.Expr:
        return pl.lit(True) if self.sites is None else pl.col("site").is_in(self.sites)

    def _parts(self, source: str | None) -> list[dict[str, Any]]:
        return [
            part
            for number, part in enumerate(self.run.manifest["parts"])
            if source in (None, part["source"]) and (self.parts is None or number in self.parts)
        ]

    @cached_property
    def summary(self) -> pl.DataFrame:
        if (copy := self.digest.get(SUMMARY)) is not None:
            return copy.filter(self.visible).collect()
        rows = bulk.read_frame(
            Summary.objects.filter(run=self.run), summary.SCHEMA.names(), summary.SCHEMA
        )
        if rows.is_empty() and not Run.objects.filter(pk=self.run.pk).exists():
            gone = Refusal(
                N_("The year has just been recalculated. Reload to see the new figures.")
            )
            gone.draft = self.year.shelf.draft
            raise gone
        return rows.filter(self.visible)

    @property
    def problem_counts(self) -> dict[str, int]:
        rows = [r for r in self.run.problem_counts if self.sites is None or r["site"] in self.sites]
        return {name: sum(row[name] for row in rows) for name in ("problems", "warnings")}

    def lines(self) -> pl.LazyFrame:
        """Every source's lines, with the common columns and `source`."""
        frames = [
            self._shelf.get(part["lines"]).select(*lines.SCHEMA, source=pl.lit(part["source"]))
            for part in self._parts(None)
        ]
        empty = pl.LazyFrame(schema={**lines.SCHEMA, "source": pl.String})
        return pl.concat([empty, *frames]).filter(self.visible)

    def lines_of(self, source: str) -> pl.LazyFrame | None:
        """One source's lines, with its own columns too."""
        frames = [self._shelf.get(part["lines"]) for part in self._parts(source)]
        return pl.concat(frames).filter(self.visible) if frames else None

    def problems(self) -> pl.LazyFrame:
        """`intake.problems.SCHEMA`, with `site` and `source`; those that stop a record first."""
        frames = [
            self._shelf.get(part["problems"]).select(
                *problems.SCHEMA, "site", source=pl.lit(part["source"])
            )
            for part in self._parts(None)
        ]
        empty = pl.LazyFrame(schema={**problems.SCHEMA, "site": pl.String, "source": pl.String})
        return indexes.problems_in_order(pl.concat([empty, *frames]).filter(self.visible))

    def inputs(self, source: str, sheet: str) -> pl.LazyFrame:
        """A sheet as the method received it. It is not cut down to the reader's sites."""
        return pl.concat([self._shelf.get(part["inputs"][sheet]) for part in self._parts(source)])

    def partitions(self, source: str) -> Iterator[Tables]:
        """All that the method received, a partition at a time, for all sites."""
        for part in self._parts(source):
            yield {name: self._shelf.get(file).collect() for name, file in part["inputs"].items()}

    def factor_table(self, name: str) -> pl.DataFrame:
        return self._shelf.get(self.run.manifest["factors"][name]).collect()

    @property
    def options(self) -> Mapping[str, str]:
        return self.run.manifest["options"]
