"""Choosing lines to check: all above a threshold, and a seeded draw weighted by emissions.

The draw uses only SHA-256 and whole grams, so anyone can repeat it with any tool and in any year.
"""

import bisect
import hashlib

import polars as pl

_GRAMS = (pl.col("co2e_t").abs() * 1_000_000).round().cast(pl.Int64)


def _drawn(grams: pl.Series, seed: int, size: int) -> list[int]:
    """Lay the lines end to end, point at a gram, take its line out, and repeat."""
    ends, left = grams.cum_sum(), int(grams.sum())
    chosen: list[int] = []
    for draw in range(1, min(size, len(grams)) + 1):
        point = int(hashlib.sha256(f"{seed}:{draw}".encode()).hexdigest(), 16) % left
        for taken in chosen:
            if point >= ends[taken] - grams[taken]:
                point += grams[taken]
        position = ends.search_sorted(point, side="right")
        bisect.insort(chosen, position)
        left -= grams[position]
    return chosen


def select(lines: pl.DataFrame, seed: int, size: int, threshold_t: float) -> pl.DataFrame:
    """The chosen lines with `above_threshold`, largest first. A line of no tonnes is never one."""
    population = (
        lines.filter(_GRAMS > 0)
        .sort("source", "record")
        .with_columns(above_threshold=pl.col("co2e_t").abs() > threshold_t)
    )
    rest = population.filter(~pl.col("above_threshold"))
    drawn = rest.select(pl.all().gather(_drawn(rest.select(_GRAMS).to_series(), seed, size)))
    chosen = pl.concat([population.filter("above_threshold"), drawn])
    return chosen.sort(-_GRAMS, "source", "record")
