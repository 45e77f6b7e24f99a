"""Two calculations of a year, line by line."""

import polars as pl

ADDED, REMOVED, CHANGED = "added", "removed", "changed"
_IDENTITY = ("source", "date", "period", "asset", "site", "fuel")
COMPARED = (
    *("date", "period", "site", "department", "asset", "fuel", "scope", "category"),
    *("method", "data_quality", "basis", "counted", "activity", "recorded_cost_krw"),
)
_NOISE_T = 1e-9


def _paired(before: pl.LazyFrame, after: pl.LazyFrame) -> pl.LazyFrame:
    """By record; and, since a file that is imported again has new records, then by what it is."""
    key = ("source", "record")

    def unmatched(lines: pl.LazyFrame, others: pl.LazyFrame) -> pl.LazyFrame:
        alone = lines.join(others, on=key, how="anti").sort("record")
        return alone.with_columns(nth=pl.int_range(pl.len()).over(_IDENTITY))

    by_record = before.join(after, on=key, suffix="_after", coalesce=False)
    by_identity = unmatched(before, after).join(
        unmatched(after, before),
        on=(*_IDENTITY, "nth"),
        how="full",
        suffix="_after",
        nulls_equal=True,
    )
    return pl.concat([by_record, by_identity.select(by_record.collect_schema().names())])


def between(before: pl.LazyFrame, after: pl.LazyFrame) -> pl.DataFrame:
    """The lines that differ, largest difference first. The later's columns end in `_after`."""
    columns = ("source", "record", "co2e_t", *COMPARED)
    pairs = _paired(before.select(columns), after.select(columns))
    gap = pl.col("co2e_t_after").fill_null(0) - pl.col("co2e_t").fill_null(0)
    moved = pl.any_horizontal(pl.col(name).ne_missing(pl.col(f"{name}_after")) for name in COMPARED)
    change = (
        pl.when(pl.col("record").is_null())
        .then(pl.lit(ADDED))
        .when(pl.col("record_after").is_null())
        .then(pl.lit(REMOVED))
        .otherwise(pl.lit(CHANGED))
    )
    return (
        pairs.with_columns(change=change, difference_t=gap)
        .filter(moved | (gap.abs() > _NOISE_T))
        .sort(-pl.col("difference_t").abs(), "source", "record", "record_after")
        .collect()
    )
