"""The uncertainty of a run's total at 95%, by propagation of error (IPCC 2006, approach 1).

Each error moves a set of lines together, and is independent of every other error:

- an `activity` error moves one vehicle's, facility's or shipment's figures of one basis;
- a `factor` error moves one gas of all the lines that cite the same factor row;
- an `assumption` error moves all of a fuel's lines that rest on the same assumption.

So tonnes add within an error, and errors add as squares.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from typing import Any, Final

import polars as pl

from factors.editions import Factors
from intake.messages import N_, Refusal

FAMILY: Final = "uncertainty"
RANKED: Final = 20
_NAMING: Final = ("kind", "key", "gas")
_DESCRIBING: Final = ("source", "method", "site", "basis", "fuel")
SCHEMA: Final = pl.Schema(
    dict.fromkeys((*_NAMING, *_DESCRIBING), pl.String())
    | {"scope": pl.Int8(), "percent": pl.Float64(), "co2e_t": pl.Float64()}
    | {"shared_t": pl.Float64(), "separate_t2": pl.Float64()}
)
Row = Mapping[str, Any]

col = pl.col
_SPLIT = {"co2": col("co2_t"), "ch4": col("ch4_co2e_t"), "n2o": col("n2o_co2e_t")}
_REST = col("co2e_t") - pl.sum_horizontal(*_SPLIT.values())
_GASES = _SPLIT | {"other": pl.when(col("co2e_t") * 1e-9 < _REST).then(_REST)}


def is_given(factors: Factors) -> bool:
    return not factors["activity_uncertainties"].is_empty()


def _fits(rule: Row, line: Row, *names: str) -> bool:
    return all(rule[name] in (None, line[name]) for name in names)


def _uncovered(line: Row) -> Refusal:
    return Refusal(
        N_(
            "The year's edition of uncertainty values has no row for some lines of {source}. Add a "
            "last row with no conditions."
        ),
        source=line["source"],
    )


def _of_activity(source: str, lines: pl.LazyFrame, rules: list[Row]) -> Iterator[Row]:
    kinds = ("scope", "site", "method", "basis", "data_quality")
    by_asset = lines.group_by(*kinds, "asset").agg(col("co2e_t").sum())
    groups = by_asset.group_by(kinds).agg(col("co2e_t").sum(), squares=(col("co2e_t") ** 2).sum())
    for group in groups.with_columns(source=pl.lit(source)).collect().iter_rows(named=True):
        fitting = (rule for rule in rules if _fits(rule, group, "method", "basis", "data_quality"))
        if (rule := next(fitting, None)) is None:
            raise _uncovered(group)
        yield group | {
            "kind": "activity",
            "key": "\t".join([source, *(group[name] or "" for name in kinds[1:])]),
            "percent": rule["half_width_pct"],
            "separate_t2": group["squares"] * (rule["half_width_pct"] / 100) ** 2,
        }


def _shared(group: Row, kind: str, key: str, tonnes: float, rule: Row) -> dict[str, Any]:
    percent = rule["half_width_pct"]
    sizes = {"percent": percent, "co2e_t": tonnes, "shared_t": tonnes * percent / 100}
    return {**group, "kind": kind, "key": key, **sizes}


def _factor_of(group: Row, gas: str, rules: list[Row]) -> tuple[str, Row]:
    """The first rule that fits, and the row under it. A factor of one's own has no row."""
    for rule in rules:
        if not _fits(rule, {**group, "gas": gas}, "method", "gas"):
            continue
        if rule["cites"] is None:
            return f"{group['method']}\t{group['fuel']}", rule
        for row in group["factor_rows"].split():
            if fnmatchcase(row, rule["cites"]):
                return row, rule
    raise _uncovered(group)


def _of_factors(source: str, lines: pl.LazyFrame, factors: Factors) -> Iterator[Row]:
    rules: list[Row] = list(factors["factor_uncertainties"].to_dicts())
    assumed = {row["id"]: row for row in factors["assumption_uncertainties"].to_dicts()}
    groups = lines.group_by("scope", "method", "fuel", "factor_rows", "assumptions").agg(
        col("co2e_t").sum(), **{gas: tonnes.sum() for gas, tonnes in _GASES.items()}
    )
    groups = groups.with_columns(
        col("factor_rows", "assumptions").fill_null(""), source=pl.lit(source)
    )
    for group in groups.collect().iter_rows(named=True):
        for gas in _GASES:
            if group[gas]:
                key, rule = _factor_of(group, gas, rules)
                yield _shared(group, "factor", key, group[gas], rule) | {"gas": gas}
        for code in assumed.keys() & group["assumptions"].split():
            key = f"{code}\t{group['fuel']}"
            yield _shared(group, "assumption", key, group["co2e_t"], assumed[code])


def errors(source: str, lines: pl.DataFrame, factors: Factors) -> pl.DataFrame:
    """What one part of a run's lines adds to each error. No asset may be in two parts."""
    emitting = lines.lazy().filter(col("co2e_t") > 0)
    rules: list[Row] = list(factors["activity_uncertainties"].to_dicts())
    rows = [*_of_activity(source, emitting, rules), *_of_factors(source, emitting, factors)]
    return pl.DataFrame([[row.get(name) for name in SCHEMA] for row in rows], SCHEMA, orient="row")


def _variances(parts: pl.DataFrame) -> pl.DataFrame:
    agreed = [pl.when(col(n).n_unique() == 1).then(col(n).first()).alias(n) for n in _DESCRIBING]
    return (
        parts.group_by(_NAMING)
        .agg(
            *agreed,
            col("co2e_t").sum(),
            col("percent").max(),
            variance=col("shared_t").sum() ** 2 + col("separate_t2").sum(),
        )
        .sort("variance", *_NAMING, descending=[True, False, False, False])
    )


def _half_width(parts: pl.DataFrame) -> float:
    return math.sqrt(_variances(parts)["variance"].sum())


def assessed(parts: Iterable[pl.DataFrame]) -> dict[str, Any]:
    """Half of the 95% interval in tonnes, in all and by scope, and the largest errors."""
    whole = pl.concat([SCHEMA.to_frame(), *parts])
    return {
        "half_width_t": _half_width(whole),
        "by_scope": {
            str(scope): _half_width(whole.filter(scope=scope))
            for scope in sorted({*whole["scope"]})
        },
        "largest": _variances(whole).filter(col("variance") > 0).head(RANKED).to_dicts(),
    }
