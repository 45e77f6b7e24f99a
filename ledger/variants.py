"""A run's frozen inputs, calculated again on another footing. The run itself never changes."""

import datetime
import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from factors.editions import families
from factors.models import Edition
from intake import problems
from ledger import boundary, levers, options, structure, summary, uncertainty
from ledger.levers import Effect, Part, Values
from ledger.results import Figures
from ledger.sources import Context, Lever
from ledger.storage import manifest_hash
from ledger.stores import STORES, all_options


def all_levers() -> dict[str, tuple[str, Lever]]:
    """Each lever with its source's name, by its own."""
    sources = (store.source for store in STORES.values())
    return {lever.name: (source.name, lever) for source in sources for lever in source.levers}


def holdings_of(figures: Figures) -> pl.DataFrame:
    frozen = boundary.HOLDINGS in figures.run.manifest["factors"]
    return figures.factor_table(boundary.HOLDINGS) if frozen else pl.DataFrame()


@dataclass(frozen=True)
class Variant:
    figures: Figures
    options: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, pl.DataFrame] = field(default_factory=dict)
    """Like `options`, only those that differ from the run's own."""

    def _with_options(self, chosen: Mapping[str, str]) -> "Variant":
        own = self.figures.options
        changed = {name: value for name, value in chosen.items() if own.get(name) != value}
        return replace(self, options={**self.options, **changed})

    def with_methods_of(self, other: Figures) -> "Variant":
        return self._with_options({k: v for k, v in other.options.items() if k != "boundary"})

    def with_editions_of(self, other: Figures, *, only_if_valid: bool = False) -> "Variant":
        """`only_if_valid` leaves out editions for other years, such as a later grid's factors."""
        own, theirs = (figures.run.manifest["editions"] for figures in (self.figures, other))
        shared = own.keys() & theirs.keys() - {uncertainty.FAMILY}
        slugs = [theirs[family]["slug"] for family in shared if own[family] != theirs[family]]
        tables = {
            name: other.factor_table(name)
            for edition in Edition.objects.filter(slug__in=slugs)
            if not only_if_valid or edition.content.covers(self.figures.year.year)
            for name in families()[edition.family].tables
            if name in other.run.manifest["factors"]
        }
        return replace(self, tables={**self.tables, **tables})

    def with_boundary_of(self, other: Figures, since: datetime.date) -> "Variant":
        """As if all that was held throughout, from a day to the other year's end, always was."""
        held = structure.held_throughout(
            holdings_of(other), since, datetime.date(other.year.year, 12, 31)
        )
        variant = self._with_options({"boundary": other.options["boundary"]})
        if held.is_empty() and holdings_of(self.figures).is_empty():
            return variant
        return replace(variant, tables={**self.tables, boundary.HOLDINGS: held})

    @property
    def _versions(self) -> dict[str, int]:
        return {name: STORES[name].source.version for name in self.figures.run.manifest["methods"]}

    @property
    def is_the_run(self) -> bool:
        same_methods = self._versions == self.figures.run.manifest["methods"]
        return same_methods and not self.options and not self.tables

    @property
    def key(self) -> str:
        """The same for two variants only if their lines are."""
        tables = {
            name: hashlib.sha256(table.write_csv().encode()).hexdigest()
            for name, table in self.tables.items()
        }
        return manifest_hash(
            {
                "run": self.figures.run.sha256,
                "options": dict(self.options),
                "tables": tables,
                "methods": self._versions,
            }
        )

    def _parts(self, sources: set[str] | None = None) -> Iterator[Part]:
        figures, manifest = self.figures, self.figures.run.manifest
        factors = {name: figures.factor_table(name) for name in manifest["factors"]}
        settings = options.resolve(all_options(), {}) | {**figures.options, **self.options}
        context = Context(figures.year.year, settings, factors | dict(self.tables))
        shelf = figures.year.shelf
        for part in manifest["parts"]:
            if sources is None or part["source"] in sources:
                tables = {name: shelf.get(file).collect() for name, file in part["inputs"].items()}
                yield Part(STORES[part["source"]].source, tables, context)

    def calculate(self) -> tuple[pl.DataFrame, int]:
        """Its summary, and how many records could not be calculated."""
        summaries, stopped = [], 0
        for part in self._parts():
            result = part.source.calculate(part.tables, part.context)
            summaries.append(summary.of_lines(part.source.name, result.lines))
            stopped += result.problems.filter(problems.STOPS).height
        return summary.merged(summaries), stopped

    def effects(self, measures: Sequence[tuple[str, Values]]) -> list[Effect]:
        """What each lever does, in turn, to the lines that those before it leave."""
        known = all_levers()
        effects = [Effect()] * len(measures)
        for part in self._parts({known[name][0] for name, _ in measures}):
            lines = levers.weighted(part.source.calculate(part.tables, part.context).lines)
            for position, (name, values) in enumerate(measures):
                source, lever = known[name]
                if source == part.source.name:
                    lines, effect = part.pulled(lever, values, lines)
                    effects[position] += effect
        return effects
