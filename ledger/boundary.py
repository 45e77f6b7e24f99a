"""The organisational boundary: how much of each site's emissions are the organisation's.

It is applied to every source's lines after their method. The holdings reach it as one of the
context's tables, so a run freezes them with its factors.
"""

import datetime
from collections.abc import Mapping
from typing import Any, Final

import polars as pl

from intake import problems
from intake.messages import N_
from intake.problems import WARNING, Rule
from intake.sheets import MONTH, YEAR, Term, Vocabulary, key_of

HOLDINGS: Final = "holdings"
ENTITIES: Final = Vocabulary(
    (
        Term(
            "group",
            N_("Consolidated group"),
            ("연결실체", "연결", "연결대상", "지배기업", "종속기업", "자회사", "subsidiary"),
        ),
        Term(
            "investee",
            N_("Other investee"),
            ("기타 피투자자", "피투자자", "관계기업", "공동기업", "associate", "joint venture"),
        ),
    )
)
SCALED: Final = (
    *("co2_t", "ch4_t", "n2o_t", "co2e_t", "ch4_co2e_t", "n2o_co2e_t", "hfc_t", "hfc_co2e_t"),
    *("market_co2e_t", "biogenic_co2_t", "non_kyoto_co2e_t", "gross_energy_tj"),
    *("activity", "physical_quantity", "recorded_cost_krw", "estimated_cost_krw"),
    *("distance_based_co2e_t", "fuel_based_co2e_t"),
)
"""Where a line's share is below 1, `full_<name>` keeps what its method gave for each of these."""
STEP: Final = "boundary"
ASSUMPTIONS: Final = {
    "outside_boundary": N_(
        "The site was outside the organisational boundary in this period, so this adds nothing."
    ),
    "equity_share": N_("Only the organisation's equity share of the site is counted."),
    "boundary_by_days": N_(
        "The site changed hands within this record's period, which was split by days."
    ),
}

col = pl.col
_SPAN = ("site", "date", "period", "last_day")
_SHARE = col("boundary_share")
SHARES = {
    "operational_control": (col("operational_control") == "yes").cast(pl.Float64),
    "financial_control": (col("financial_control") == "yes").cast(pl.Float64),
    "equity_share": col("equity_pct") / 100,
}
_ENTITY_BY_CONTROL = {"yes": "group", "no": "investee"}
_NOT_OPEN = Rule(
    "date",
    col("open_days") == 0,
    N_("{site} was not open in this period, so the record adds nothing. Check its date."),
    {"site": col("site")},
    WARNING,
)


def _days(first: pl.Expr, last: pl.Expr) -> pl.Expr:
    return ((last - first).dt.total_days() + 1).clip(lower_bound=0)


def _holdings(holdings: pl.DataFrame, approach: str) -> pl.DataFrame:
    """Each holding's days and share, and the days between which its site existed."""
    always = {"first_day": datetime.date.min, "last_day": datetime.date.max}
    opened = pl.when(col("began") == "opened").then("held_from").otherwise(always["first_day"])
    closed = pl.when(col("ended") == "closed").then("held_to").otherwise(always["last_day"])
    return holdings.with_columns(
        key=key_of(col("site")),
        entity=pl.coalesce("entity", col("financial_control").replace(_ENTITY_BY_CONTROL)),
        held_from=col("first_day").fill_null(always["first_day"]),
        held_to=col("last_day").fill_null(always["last_day"]),
    ).select(
        *("key", "held_from", "held_to", "entity"),
        held=SHARES[approach],
        opened=opened.sort_by("held_from").first().over("key"),
        closed=closed.sort_by("held_to").last().over("key"),
    )


def _shares(lines: pl.DataFrame, holdings: pl.DataFrame) -> pl.DataFrame:
    """For each site and period: its share, weighted by days among those that the site was open."""
    last = pl.coalesce(
        "last_day",
        pl.when(col("period") == YEAR).then(pl.date(col("date").dt.year(), 12, 31)),
        pl.when(col("period") == MONTH).then(col("date").dt.month_end()),
        "date",
    )

    def overlap(first_day: str, last_day: str) -> pl.Expr:
        return _days(pl.max_horizontal("date", first_day), pl.min_horizontal(last, last_day))

    days, open_days = col("days"), col("open_days")
    return (
        lines.select(_SPAN)
        .unique()
        .with_columns(key=key_of(col("site")))
        .join(holdings, on="key")
        .with_columns(days=overlap("held_from", "held_to"), open_days=overlap("opened", "closed"))
        .group_by(_SPAN)
        .agg(
            open_days.first(),
            held_days=(days * col("held")).sum(),
            held_as=col("entity").sort_by(days * col("held"), days, "held_from").last(),
            changed=days.max() < open_days.first(),
            in_part=((days > 0) & col("held").is_between(0, 1, closed="none")).any(),
        )
        .with_columns(held_share=pl.when(open_days > 0).then(col("held_days") / open_days))
        .with_columns(col("held_share").fill_null(0.0))
    )


def _noted(column: str, *notes: tuple[pl.Expr, str]) -> pl.Expr:
    added = (pl.when(col("counted") & when).then(pl.lit(code)) for when, code in notes)
    return pl.concat_str(column, *added, separator=" ", ignore_nulls=True).str.strip_chars()


def applied(
    lines: pl.DataFrame, holdings: pl.DataFrame | None, approach: str, sheet: str
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The lines cut down to the organisation's share, and warnings about them.

    A site with no holding is wholly the organisation's, as is a line with no site.
    """
    if holdings is None or holdings.is_empty():
        unused = (*(f"full_{name}" for name in SCALED), "held_days")
        empty = (pl.lit(None, pl.Float64).alias(name) for name in unused)
        return lines.with_columns(*empty, open_days=pl.lit(None, pl.Int64)), problems.combine([])
    shares = _shares(lines, _holdings(holdings, approach))
    placed = lines.join(
        shares, on=_SPAN, how="left", nulls_equal=True, maintain_order="left"
    ).with_columns(
        boundary_share=col("held_share").fill_null(1.0), entity=pl.coalesce("held_as", "entity")
    )
    bounded = placed.with_columns(
        col(SCALED) * _SHARE,
        *(pl.when(_SHARE < 1).then(name).alias(f"full_{name}") for name in SCALED),
        steps=_noted("steps", ((_SHARE < 1) & (col("open_days") > 0), STEP)),
        assumptions=_noted(
            "assumptions",
            (_SHARE == 0, "outside_boundary"),
            (col("in_part"), "equity_share"),
            (col("changed") & _SHARE.is_between(0, 1, closed="none"), "boundary_by_days"),
        ),
    )
    added = (*(f"full_{name}" for name in SCALED), "held_days", "open_days")
    return bounded.select(*lines.columns, *added), problems.find(placed, sheet, [_NOT_OPEN])


def values_for(step: str, line: Mapping[str, Any]) -> Mapping[str, Any]:
    """What a step's formula is filled from: a method's own steps come before the boundary."""
    if step == STEP or line.get("full_co2e_t") is None:
        return line
    return {**line, **{name: line[f"full_{name}"] for name in SCALED}}
