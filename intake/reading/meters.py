"""Readings of a meter, such as an odometer, as the amounts between them."""

import polars as pl

from intake.messages import N_
from intake.problems import ERROR, WARNING
from intake.reading.findings import Findings
from intake.sheets import Meter, key_of

_BACKWARDS = N_("The reading goes backwards, from {before!n} to {after!n}.")

col = pl.col


def amounts(records: pl.DataFrame, meter: Meter, found: Findings) -> pl.DataFrame:
    """Fill the meter's column where it is empty. `first_reading` marks what has no start."""
    start, end, stated = col(meter.start.name), col(meter.end.name), col(meter.column)
    asset = key_of(col(meter.asset)).fill_null("")
    # The highest so far, so that one slip downwards does not inflate the next amount.
    highest = end.cum_max().forward_fill().shift().over(asset, order_by=["first", end, "row"])
    records = records.with_columns(previous=highest)
    before = pl.coalesce(start, "previous")
    records = records.with_columns(before=before, between=(end - before).round(9))
    between, values = col("between"), {"before": col("before"), "after": end}
    found.each(
        records.filter(between < 0, stated.is_null()), meter.column, _BACKWARDS, ERROR, **values
    )
    found.each(
        records.filter(between < 0, stated.is_not_null()),
        meter.column,
        _BACKWARDS,
        WARNING,
        **values,
    )
    found.each(
        records.filter(start < col("previous")),
        meter.column,
        _BACKWARDS,
        WARNING,
        before=col("previous"),
        after=start,
    )
    found.each(
        records.filter(between >= 0, (stated - between).abs() > 1),
        meter.column,
        N_("The row says {stated!n}, which was used, but its readings are {between!n} apart."),
        WARNING,
        stated=stated,
        between=between,
    )
    found.each(
        records.filter(start.is_not_null(), end.is_null(), stated.is_null()),
        meter.column,
        N_("The row has a first reading but no second."),
    )
    return records.with_columns(
        stated.fill_null(between),
        first_reading=end.is_not_null() & between.is_null() & stated.is_null(),
    ).drop("previous", "before", "between")
