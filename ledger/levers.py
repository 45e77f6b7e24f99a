"""A scenario's measures. Each swaps some lines for those that the same method gives instead."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Final

import polars as pl

from intake import problems
from intake.messages import N_, Refusal
from intake.sheets import Column, Kind, Sheet, key_of
from ledger.sources import Context, Lever, Result, Source, Tables

col = pl.col
Values = Mapping[str, Any]

LOAD_FACTORS: Final = (
    Column("load_now_pct", N_("Load factor now"), Kind.NUMBER, unit="%", required=True),
    Column("load_new_pct", N_("New load factor"), Kind.NUMBER, unit="%", required=True),
    Column("extra_fuel_pct", N_("Extra fuel per km when fuller"), Kind.NUMBER, unit="%"),
)
_COSTS: Final = ("recorded_cost_krw", "estimated_cost_krw")
_COST: Final = pl.sum_horizontal(_COSTS)


def load_ratio(values: Values) -> float:
    """The same freight takes fewer trips, each of which may burn a little more."""
    trips = values["load_now_pct"] / values["load_new_pct"]
    return trips * (1 + (values.get("extra_fuel_pct") or 0) / 100)


def matching(values: Values, *names: str) -> pl.Expr:
    """The lines that have each of these values that is given, whatever its spacing and case."""
    given = [key_of(col(n)) == key_of(pl.lit(values[n])) for n in names if values.get(n)]
    return pl.all_horizontal(pl.lit(True), *given)


def records_of(sheet: Sheet, lines: pl.DataFrame, *kept: str, **changed: Any) -> pl.DataFrame:
    """A record for each line, at the same time and place. It has no asset, so it stands alone."""
    given = lines.select("line", "date", "period", "site", "department", *kept, **changed)
    whole = pl.concat([sheet.frame(), given], how="diagonal_relaxed")
    return whole.cast(sheet.schema)


def refuse_problems(result: Result) -> None:
    """A record that was left out would look like a saving."""
    for problem in result.problems.filter(problems.STOPS).head(1).iter_rows(named=True):
        message = problems.message_of(problem)
        raise Refusal(message.template, **message.params)


@dataclass(frozen=True)
class Effect:
    """What one measure does. A cost is None where some of the fuel has no price."""

    records: int = 0
    before_t: float = 0.0
    after_t: float = 0.0
    before_krw: float | None = 0.0
    after_krw: float | None = 0.0

    def __add__(self, other: "Effect") -> "Effect":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Effect(*(None if None in pair else sum(pair) for pair in pairs))  # type: ignore[arg-type]


def weighted(lines: pl.DataFrame) -> pl.DataFrame:
    """A scenario's first lines. `weight` is how much of each is still there."""
    return lines.with_columns(weight=pl.lit(1.0))


def _priced(lines: pl.DataFrame, lever: Lever, price: float | None) -> pl.DataFrame:
    if price is None:
        return lines
    cost = pl.when("counted").then(lever.priced_by * price).otherwise(0.0)
    return lines.with_columns(recorded_cost_krw=pl.lit(None, pl.Float64), estimated_cost_krw=cost)


def _sums(lines: pl.DataFrame) -> tuple[float, float | None]:
    # A refill's cost may stand on another of the same asset's records, so it is sought by asset.
    assets = lines.group_by("site", "asset", "fuel").agg(
        tonnes=(col("co2e_t") * col("weight")).sum(),
        krw=(_COST * col("weight")).sum(),
        unpriced=(col("counted") & (col("activity") > 0)).any()
        & pl.coalesce(_COSTS).is_null().all(),
    )
    tonnes, krw, unpriced = assets.select(pl.sum("tonnes", "krw"), col("unpriced").any()).row(0)
    return tonnes, None if unpriced else krw


@dataclass(frozen=True)
class Part:
    """A part of a run: its source, and what the source's method was given."""

    source: Source
    tables: Tables
    context: Context

    def _replacements(self, lever: Lever, values: Values, chosen: pl.DataFrame) -> pl.DataFrame:
        source, log = self.source, self.source.log.name
        tables = {sheet.name: sheet.frame() for sheet in source.sheets}
        tables |= lever.replace(chosen, self.tables, self.context, values)
        records = tables[log].with_columns(record=pl.int_range(pl.len(), dtype=pl.Int64))
        tables[log] = records.drop("line")
        result = source.method(source.prepare(tables, self.context), self.context)
        refuse_problems(result)
        parents = chosen.select(
            "line", "asset", weight=col("weight") * col("boundary_share"), parent="record"
        )
        return (
            result.lines.drop("asset")
            .join(records.select("record", "line"), on="record")
            .join(parents, on="line")
            .with_columns(record="parent")
            .drop("line", "parent")
        )

    def pulled(
        self, lever: Lever, values: Values, lines: pl.DataFrame
    ) -> tuple[pl.DataFrame, Effect]:
        """The `weighted` lines after a measure, which the next one starts from, and its effect."""
        share = values["share_pct"] / 100
        present = col("weight") * col("boundary_share") > 0
        picked = (
            lever.selects(values, self.tables) & matching(values, "site", "department") & present
        )
        old = lines.filter(picked).with_columns(col("weight") * share)
        chosen = old.filter("counted").with_row_index("line")
        if chosen.is_empty():
            return lines, Effect()
        new = _priced(self._replacements(lever, values, chosen), lever, values.get("new_price"))
        before_t, before_krw = _sums(_priced(old, lever, values.get("price")))
        after_t, after_krw = _sums(new)
        left = lines.with_columns(col("weight") * pl.when(picked).then(1 - share).otherwise(1.0))
        effect = Effect(chosen["record"].n_unique(), before_t, after_t, before_krw, after_krw)
        return pl.concat([left, new], how="diagonal_relaxed"), effect
