"""Where what a pack states differs from what it should state, in words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Final

import polars as pl

TOLERANCE: Final = 1e-9
"""Relative. Sums in another order, and powers on another processor, differ in their last digits."""
MOST_SHOWN: Final = 5


def _same(stated: pl.Series, right: pl.Series, exact: bool) -> pl.Series:
    if stated.dtype.is_numeric() and right.dtype.is_numeric():
        stated, right = stated.cast(pl.Float64), right.cast(pl.Float64)
        same = stated.eq_missing(right)
        if exact:
            return same
        return same | stated.is_close(right, rel_tol=TOLERANCE, abs_tol=1e-15).fill_null(False)
    stated, right = (each.cast(pl.String).fill_null("") for each in (stated, right))
    if exact:
        return stated == right
    # A figure inside a text has those last digits too.
    stated, right = (each.str.replace_all(r"(\.\d{9})\d+", "$1") for each in (stated, right))
    return stated == right


@dataclass(frozen=True)
class Comparison:
    """Of a pack's `member` with the table that `witness` gives."""

    member: str
    witness: str
    exact: bool = False

    def of(self, stated: pl.DataFrame, right: pl.DataFrame, key: Sequence[str] = ()) -> list[str]:
        """Only the stated columns count, since a later release may record more of them."""
        if unknown := [name for name in stated.columns if name not in right.columns]:
            return [f"{self.member} has columns that {self.witness} lacks: {', '.join(unknown)}."]
        key = key or [name for name in ("record", "id", "number") if name in stated.columns][:1]
        if stated.height != right.height:
            return [self._row_counts(stated, right, key)]
        unequal = [column for column in stated if not column.equals(right[column.name])]
        if not unequal:
            return []
        wrong = pl.DataFrame(~_same(column, right[column.name], self.exact) for column in unequal)
        rows = wrong.select(pl.any_horizontal(pl.all()).arg_true()).to_series()
        found = []
        for row in rows.head(MOST_SHOWN):
            names = [name for name in wrong.columns if wrong[row, name]]
            # The tonnes matter most, of all that a changed input moves.
            name = "co2e_t" if "co2e_t" in names else names[0]
            others = f" {len(names) - 1} more of its cells differ." if len(names) > 1 else ""
            found.append(
                f"{self.member}, {_named(stated, row, key)}: {name} is {stated[row, name]!r}, but "
                f"{self.witness} has {right[row, name]!r}.{others}"
            )
        if len(rows) > MOST_SHOWN:
            found.append(f"{self.member}: {len(rows) - MOST_SHOWN:,} more rows differ.")
        return found

    def _row_counts(self, stated: pl.DataFrame, right: pl.DataFrame, key: Sequence[str]) -> str:
        text = f"{self.member} has {stated.height:,} rows, but {self.witness} has {right.height:,}."
        more, fewer = (stated, right) if stated.height > right.height else (right, stated)
        if key and (odd := more.join(fewer, on=key, how="anti", nulls_equal=True)).height:
            text += f" Only one of them has {_named(odd, 0, key)}."
        return text


def _named(table: pl.DataFrame, row: int, key: Sequence[str]) -> str:
    values = (f"{name} {table[row, name]}" for name in key if table[row, name] is not None)
    return ", ".join(values) or f"row {row + 1}"


def of_totals(stated: Mapping[str, Any], right: Mapping[str, Any]) -> Iterator[str]:
    """Between two results of `ledger.summary.as_json`. What one of them leaves out is zero."""
    for group in sorted({"totals", *stated}):
        for name in sorted({*stated[group], *right[group]}):
            one, other = stated[group].get(name, 0), right[group].get(name, 0)
            if not math.isclose(one, other, rel_tol=TOLERANCE):
                yield (
                    f"manifest.json, {group}: {name} is {one!r}, but the recalculation has "
                    f"{other!r}."
                )
