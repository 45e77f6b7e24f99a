"""Counting an asset's activity once when several kinds of figure describe it.

A method gives each record a `group` (null to stand alone), a `month` (null for a whole year) and
one amount for each kind of figure, best kind first, all converted to the same unit. The record's
`rank` is the position of the kind that it would be calculated from.
"""

from collections.abc import Sequence
from typing import Final

import polars as pl

from intake.messages import N_
from intake.problems import WARNING, Rule
from intake.sheets import DAY, MONTH
from ledger.sources import Step

WIDE_DISAGREEMENT: Final = 1.5
"""Two figures for the same activity disagree widely when one is this many times the other."""

ASSUMPTIONS: Final = {
    "cross_check": N_(
        "Another record describes the same activity, with a better kind of figure or for the whole "
        "year. This one is kept as a cross-check and adds nothing."
    ),
    "year_remainder": N_(
        "Some months have a better kind of figure. Only what they leave of this yearly figure is "
        "counted."
    ),
    "estimated_gap": N_(
        "This month has no data, and was estimated as the mean of the asset's nearest months "
        "before and after it."
    ),
    "zero_as_blank": N_("A zero beside another figure in the same record was read as not given."),
}
STEPS: Final = {
    "share": Step(
        N_("The part that no other record covers"),
        "{whole_amount!n} × {share!n} = {counted_amount!n} {amount_unit}",
    ),
}
COLUMNS: Final = ("whole_amount", "share", "counted_amount", "amount_unit")

_PERIOD: Final = ("group", "month")
_YEARLY: Final = pl.col("month").is_null()
_SHARE: Final = pl.col("share")
_NEVER: Final = pl.lit(False)

STEP: Final = ((_SHARE < 1) & pl.col("whole_amount").is_not_null(), "share")
ASSUMED: Final = (
    (_SHARE == 0, "cross_check"),
    ((_SHARE > 0) & (_SHARE < 1), "year_remainder"),
    (pl.col("zero_as_blank"), "zero_as_blank"),
)


def with_rank(records: pl.DataFrame, figures: Sequence[pl.Expr]) -> pl.DataFrame:
    """Add `rank`: the record's best figure that is not zero, else its best figure."""
    given = pl.coalesce(pl.when(f.is_not_null()).then(rank) for rank, f in enumerate(figures))
    above_zero = pl.coalesce(pl.when(f > 0).then(rank) for rank, f in enumerate(figures))
    return records.with_columns(
        rank=pl.coalesce(above_zero, given), zero_as_blank=(above_zero > given).fill_null(False)
    )


def pick(values: Sequence[pl.Expr]) -> pl.Expr:
    """Of one value for each kind of figure, the one at the record's rank."""
    return pl.coalesce(pl.when(pl.col("rank") == rank).then(v) for rank, v in enumerate(values))


def _periods(records: pl.DataFrame, amounts: Sequence[pl.Expr]) -> pl.DataFrame:
    """A row for each group's month, and its year: what counts there, and what it is checked by."""
    totals = [pl.col(f"total_{rank}") for rank in range(len(amounts))]
    periods = (
        records.filter(pl.col("group").is_not_null())
        .with_columns(amount.alias(f"total_{rank}") for rank, amount in enumerate(amounts))
        .with_columns(unconverted=pl.when(pick(totals).is_null()).then("rank"))
        .group_by(_PERIOD)
        .agg(
            *(total.sum() for total in totals),
            pl.col("unconverted").min(),
            rank=pl.col("rank").min(),
            has_days=(pl.col("period") == DAY).any(),
            first=pl.col("record").min(),
        )
        # A figure that cannot be converted is unknown, where a sum would make it zero.
        .with_columns(
            best=pl.when(pl.col("unconverted").ne_missing(pl.col("rank"))).then(pick(totals))
        )
    )
    best, rank = pl.col("best"), pl.col("rank")
    furthest = pl.coalesce(
        pl.when((rank != other) & (total > 0) & _disagree(best, total)).then(total)
        for other, total in enumerate(totals)
    )
    year_rank = pl.when(_YEARLY).then(rank).min().over("group")
    periods = periods.with_columns(
        wins=~_YEARLY & (rank < year_rank).fill_null(True), other=furthest
    )
    wins = pl.col("wins")
    periods = periods.with_columns(
        won_months=wins.sum().over("group"),
        won=pl.when(wins).then(best).sum().over("group"),
        months=(~_YEARLY & best.is_not_null()).sum().over("group"),
        all_months=pl.when(~_YEARLY).then(best).sum().over("group"),
    )
    # The remainder, not a twelfth for each open month: a vehicle bought in October has three
    # months of distance and a yearly fuel bill for those same three months.
    remainder = (
        pl.when(pl.col("won_months") == 0)
        .then(1.0)
        .when((pl.col("won_months") == 12) | (pl.col("won") >= best))
        .then(0.0)
        .otherwise(1 - pl.col("won") / best)
        .fill_null(1.0)
    )
    months = pl.col("all_months")
    months_differ = (months > best * WIDE_DISAGREEMENT) | (
        (pl.col("months") == 12) & _disagree(best, months)
    )
    return periods.select(
        *_PERIOD,
        "first",
        "best",
        "has_days",
        best_rank=rank,
        period_share=pl.when(_YEARLY).then(remainder).otherwise(wins.cast(pl.Float64)),
        other=pl.when(_YEARLY & months_differ).then(months).otherwise("other"),
    )


def _disagree(one: pl.Expr, other: pl.Expr) -> pl.Expr:
    return (one > other * WIDE_DISAGREEMENT) | (other > one * WIDE_DISAGREEMENT)


def with_shares(records: pl.DataFrame, amounts: Sequence[pl.Expr]) -> pl.DataFrame:
    """Add `whole_amount`, the `share` of it that counts, `counted_amount` and `counted`."""
    share = (
        pl.when(pl.col("group").is_null())
        .then(1.0)
        .when(pl.col("rank") == pl.col("best_rank"))
        .then("period_share")
        .otherwise(0.0)
    )
    periods = _periods(records, amounts)
    return (
        records.join(periods, on=_PERIOD, how="left", nulls_equal=True, maintain_order="left")
        .with_columns(share=share, whole_amount=pick(amounts))
        .with_columns(
            counted=_SHARE > 0,
            counted_amount=pl.when(_SHARE > 0).then(pl.col("whole_amount") * _SHARE).otherwise(0.0),
        )
    )


def with_costs(lines: pl.DataFrame, estimate: pl.Expr, of_use: pl.Expr = _NEVER) -> pl.DataFrame:
    """Add the fuel's cost, once: as recorded, else `estimate` where no record holds it.

    `of_use` marks figures of use, such as a distance. A cost beside one is a refill, which also
    pays for the month's other records.
    """
    has_cost = (pl.col("cost_krw") > 0).fill_null(False)
    grouped = pl.col("group").is_not_null()
    for_year = grouped & (has_cost & _YEARLY).any().over("group")
    # A cost for a whole month or year is also the cost of that period's other kinds of figure.
    covering = pl.when(has_cost & (pl.col("period") != DAY)).then("rank").min().over(_PERIOD)
    repeated = grouped & (pl.col("rank") != covering).fill_null(False)
    elsewhere = has_cost & (~pl.col("counted") | of_use)
    recorded_elsewhere = grouped & pl.when(_YEARLY).then(has_cost.any().over("group")).otherwise(
        elsewhere.any().over(_PERIOD)
    )
    return lines.with_columns(
        recorded_cost_krw=pl.when(has_cost & ~repeated & (_YEARLY | ~for_year)).then("cost_krw"),
        estimated_cost_krw=pl.when(~(has_cost | for_year | recorded_elsewhere)).then(estimate),
    )


def warnings(column: str) -> list[Rule]:
    """Rules for records that have been through `with_shares`."""
    asset = {"asset": pl.col("asset")}
    daily_too = ((pl.col("period") == DAY) & pl.col("counted")).any().over(_PERIOD)
    return [
        Rule(
            column,
            pl.col("other").is_not_null() & (pl.col("record") == pl.col("first")),
            N_(
                "Two figures for {asset} in this period disagree widely: they come to {best!n} "
                "and {other!n} {unit}. Check both."
            ),
            asset
            | {"best": pl.col("best"), "other": pl.col("other"), "unit": pl.col("amount_unit")},
            WARNING,
        ),
        Rule(
            "date",
            pl.col("has_days") & (pl.col("period") == MONTH) & pl.col("counted") & daily_too,
            N_(
                "{asset} has this figure for the month and daily figures of the same kind. They "
                "were added; if this is the days' total, delete it."
            ),
            asset,
            WARNING,
            only=pl.col("has_days") & (pl.col("period") == MONTH),
        ),
    ]
