"""Analytical review: where in a year's lines an error is most likely to be."""

from collections.abc import Collection

import polars as pl

SHOWN = 15
_SERIES = ("source", "site", "asset", "fuel")
_TONNES = pl.col("co2e_t")


def movements(lines: pl.LazyFrame, last_year: pl.LazyFrame) -> pl.DataFrame:
    """Each asset's tonnes in both years, by the size of the change.

    A shipment never comes again, so freight is compared by site and fuel alone.
    """
    columns = ("source", "site", pl.when(pl.col("mode").is_null()).then("asset"), "fuel")
    both = pl.concat(
        [
            lines.select(*columns, now_t=_TONNES, before_t=pl.lit(0.0)),
            last_year.select(*columns, now_t=pl.lit(0.0), before_t=_TONNES),
        ]
    )
    change = pl.col("now_t") - pl.col("before_t")
    return (
        both.group_by(_SERIES)
        .sum()
        .with_columns(
            change_t=change,
            change=pl.when(pl.col("before_t") > 0).then(change / pl.col("before_t")),
        )
        .filter(change.abs() > 1e-9)
        .sort(-change.abs(), *_SERIES)
        .head(SHOWN)
        .collect()
    )


def outliers(lines: pl.LazyFrame) -> pl.DataFrame:
    """Lines far from their asset's median, among six or more for the same kind of period.

    Far is a modified z-score above 3.5 (Iglewicz and Hoaglin, 1993), and at least double or half.
    """
    group = (*_SERIES, "period")
    distance = (_TONNES - pl.col("median_t")).abs()
    ratio = _TONNES / pl.col("median_t")
    return (
        lines.filter("counted", pl.col("asset").is_not_null())
        .with_columns(median_t=_TONNES.median().over(group), peers=pl.len().over(group))
        .with_columns(spread=distance.median().over(group), ratio=ratio)
        .filter(
            pl.col("peers") >= 6,
            pl.col("median_t") > 0,
            0.6745 * distance > 3.5 * pl.col("spread"),
            (ratio >= 2) | (ratio <= 0.5),
        )
        .sort(-distance, "source", "record")
        .select(*group, "record", "date", "co2e_t", "median_t", "ratio")
        .collect()
    )


def _sums(lines: pl.LazyFrame, *by: str) -> pl.DataFrame:
    sums = lines.group_by(by).agg(_TONNES.sum(), lines=pl.col("lines").sum())
    return sums.sort(-_TONNES, *by).collect()


def estimates(lines: pl.LazyFrame) -> pl.DataFrame:
    """Whatever does not rest on primary data."""
    estimated = lines.filter("counted", pl.col("data_quality") != "primary")
    return _sums(estimated.with_columns(lines=1), "source", "data_quality", "basis")


def own_factors(
    lines: pl.LazyFrame, published_tables: Collection[str], own_bases: Collection[str] = ()
) -> pl.DataFrame:
    """By `code`: an assumption about an own or a supplier's figure, an own basis or table."""
    groups = (
        lines.filter("counted")
        .group_by("source", "basis", "assumptions", "factor_rows")
        .agg(_TONNES.sum(), lines=pl.len())
    )
    assumed = pl.col("assumptions").str.extract_all(r"\b(?:own|supplier)_\S+")
    assumed = assumed.list.filter(~pl.element().str.ends_with("_unused"))
    tables = pl.col("factor_rows").str.extract_all(r"(?:^| )[^\s:]+")
    own = tables.list.eval(pl.element().str.strip_chars()).list.set_difference(
        pl.lit(list(published_tables), pl.List(pl.String))
    )
    code = (
        pl.when(assumed.list.len() > 0)
        .then(assumed)
        .when(pl.col("basis").is_in(own_bases))
        .then(pl.concat_list("basis"))
        .otherwise(own)
    )
    return _sums(
        groups.with_columns(code=code).explode("code").drop_nulls("code"), "source", "code"
    )
