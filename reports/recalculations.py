"""Variants of runs: made once by a worker, and read as summaries from then on."""

import io
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass

import polars as pl

from jobs import services as jobs
from ledger import summary
from ledger.levers import Effect, Values
from ledger.storage import manifest_hash
from ledger.variants import Variant
from reports.models import Recalculation


class NotReady(Exception):  # noqa: N818
    """A page needs a variant that no worker has made yet."""


@dataclass(frozen=True)
class Recalculated:
    summary: pl.DataFrame
    lost: int = 0
    """Records that the run calculated and the variant cannot."""

    @property
    def tonnes(self) -> float:
        return float(self.summary["co2e_t"].sum())


def _kept(variant: Variant, key: str, make: Callable[[], pl.DataFrame]) -> pl.DataFrame:
    if stored := Recalculation.objects.filter(key=key).first():
        return pl.read_parquet(bytes(stored.table))
    if not jobs.inside_job():
        raise NotReady
    table, buffer = make(), io.BytesIO()
    table.write_parquet(buffer)
    year, run = variant.figures.year.year, variant.figures.run.sha256
    Recalculation.objects.filter(year=year).exclude(run_sha256=run).delete()
    made = {"year": year, "run_sha256": run, "table": buffer.getvalue()}
    Recalculation.objects.get_or_create(key=key, defaults=made)
    return table


def _key(variant: Variant, asked: object) -> str:
    return manifest_hash({"variant": variant.key, "asked": asked})


def is_ready(variant: Variant) -> bool:
    key = _key(variant, summary.SCHEMA.names())
    return variant.is_the_run or Recalculation.objects.filter(key=key).exists()


def of(variant: Variant) -> Recalculated:
    if variant.is_the_run:
        return Recalculated(variant.figures.summary)

    def make() -> pl.DataFrame:
        sums, stopped = variant.calculate()
        lost = max(0, stopped - variant.figures.problem_counts["problems"])
        return pl.concat([sums, pl.DataFrame({"lost": [lost]})], how="diagonal")

    # The last row holds only the count, which an empty summary would have no row for.
    table = _kept(variant, _key(variant, summary.SCHEMA.names()), make)
    return Recalculated(table.head(-1).drop("lost"), table["lost"][-1])


def effects(variant: Variant, measures: Sequence[tuple[str, Values]]) -> list[Effect]:
    def make() -> pl.DataFrame:
        return pl.DataFrame([asdict(effect) for effect in variant.effects(measures)])

    rows = _kept(variant, _key(variant, measures), make).to_dicts() if measures else []
    return [Effect(**row) for row in rows]
