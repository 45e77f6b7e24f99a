"""Figures that can be calculated but are hard to believe. All of these are warnings."""

from collections.abc import Iterator
from typing import Final

import polars as pl

from intake import problems
from intake.messages import N_
from intake.overlap import series_of
from intake.problems import WARNING, Rule
from intake.reading.units import unit_of
from intake.sheets import DAY, MONTH, YEAR, Column, Sheet
from ledger.sources import Source

UNIT_SLIP: Final = 300
"""A figure that is 1,000 times too large is seldom exactly 1,000 times the usual one."""
OUTLIER: Final = {DAY: 50.0, MONTH: 5.0, YEAR: 5.0}

col = pl.col
DAYS: Final = (
    pl.when(col("period") == DAY)
    .then(1)
    .when(col("period") == MONTH)
    .then(col("date").dt.days_in_month())
    .otherwise(365)
)


_ALIKE = ["series", "period", "dimension"]


def _measure(figure: Column, sheet: Sheet) -> tuple[pl.Expr, pl.Expr]:
    """What each row's unit measures, and its size."""
    vocabulary = sheet.column(figure.unit_column).vocabulary if figure.unit_column else None
    if vocabulary is None:
        return pl.lit(""), pl.lit(1.0)
    known = {code: unit_of(code) or (code, 1) for code in vocabulary.labels}
    unit = col(figure.unit_column)
    return (
        unit.replace_strict({code: each[0] for code, each in known.items()}, default=""),
        unit.replace_strict({code: float(each[1]) for code, each in known.items()}, default=1.0),
    )


def _against_history(rows: pl.DataFrame, figure: Column, sheet: Sheet) -> pl.DataFrame:
    dimension, size = _measure(figure, sheet)
    amount, earlier = col("amount"), col("amount").filter(~col("given"))
    rows = rows.select(
        "record",
        "series",
        "period",
        "given",
        value=figure.name,
        dimension=dimension,
        size=size,
        amount=col(figure.name) * size,
    ).filter(amount > 0, col("series").is_not_null())
    # Stored figures first: if the whole file is in the wrong unit, its own median is too.
    usual = rows.group_by(_ALIKE).agg(
        usual=pl.when(earlier.len() >= 2).then(earlier.median()).otherwise(amount.median()),
        count=pl.len(),
    )
    rows = rows.filter("given").join(usual, on=_ALIKE, maintain_order="left")
    ratio = amount / col("usual")
    slipped = (col("count") >= 3) & ((ratio >= UNIT_SLIP) | (ratio <= 1 / UNIT_SLIP))
    far = (col("count") >= 6) & (ratio >= col("period").replace_strict(OUTLIER))
    values = {"value": col("value"), "usual": (col("usual") / col("size")).round_sig_figs(4)}
    slip = N_("{value!n} is about 1,000 times off this asset's usual {usual!n}. Check the unit.")
    outlier = N_("{value!n} is far above this asset's usual {usual!n}.")
    rules = (
        Rule(figure.name, slipped, slip, values, WARNING),
        Rule(figure.name, far & ~slipped, outlier, values, WARNING),
    )
    return problems.find(rows, sheet.name, rules)


def _missing_months(rows: pl.DataFrame, sheet: Sheet) -> pl.DataFrame:
    """Between an asset's first and last month of a year, where most months have a figure."""
    months = col("months")
    billed = col(sheet.until).is_not_null() if sheet.until else pl.lit(False)
    years = (
        rows.drop_nulls("series")
        .group_by("series", year=col("date").dt.year())
        .agg(
            col("record").filter("given").min(),
            asset=col(next(iter(sheet.identity))).first(),
            months=col("date").dt.month().cast(pl.Int64).unique(),
            spans=((col("period") == YEAR) | billed).any(),
        )
        .filter(col("record").is_not_null(), ~col("spans"), months.list.len() >= 3)
        .with_columns(
            missing=pl.int_ranges(months.list.min(), months.list.max())
            .list.set_difference(months)
            .list.sort()
        )
        .sort("record")
    )
    rule = Rule(
        "date",
        col("missing").list.len().is_between(1, months.list.len()),
        N_("{asset} has no figure for these months of {year}: {months}."),
        {"asset": col("asset"), "year": col("year"), "months": col("missing")},
        WARNING,
    )
    return problems.find(years, sheet.name, [rule])


def _found(source: Source, given: pl.DataFrame, history: pl.DataFrame) -> Iterator[pl.DataFrame]:
    sheet = source.log
    figures = [column for column in sheet.columns if column.summed]
    units_of = [column.unit_column for column in figures if column.unit_column]
    names = ["record", "date", "period", *sheet.identity, *(f.name for f in figures), *units_of]
    names += [sheet.until] if sheet.until else []
    rows = pl.concat([given.select(*names, given=True), history.select(*names, given=False)])
    rows = rows.with_columns(series=series_of(sheet).cast(pl.Categorical))
    for figure in figures:
        if given[figure.name].null_count() < given.height:
            yield _against_history(rows, figure, sheet)
    yield _missing_months(rows, sheet)
    yield problems.find(rows.filter("given"), sheet.name, source.implausible)


def warnings(source: Source, given: pl.DataFrame, history: pl.DataFrame) -> pl.DataFrame:
    """For the `given` rows of a source's log, beside the rows that are stored."""
    return problems.combine(_found(source, given, history) if source.log.identity else ())
