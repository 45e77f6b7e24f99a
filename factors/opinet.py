"""Opinet's downloads of national mean prices, by day or by month, as monthly prices."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from factors.fuels import PRICED_FUELS
from intake import problems
from intake.messages import N_, Message, Refusal
from intake.reading import Table, read_file
from intake.sheets import DAY, YEAR, Column, Kind, Sheet

SOURCE = "Opinet (Korea National Oil Corporation), national mean retail price"
_HEADERS = {
    "gasoline": ("보통휘발유", "휘발유"),
    "diesel": ("자동차용경유", "경유"),
    "kerosene": ("실내등유", "등유"),
    "lpg": ("자동차부탄", "자동차용부탄", "자동차용 LPG"),
}
_PLAUSIBLE_KRW_PER_L = (200, 10_000)

OPINET = Sheet(
    "opinet",
    N_("Opinet prices"),
    (
        Column(
            "date", N_("Date"), Kind.DATE, ("구분", "기간", "일자", "날짜", "연월"), required=True
        ),
        *(
            Column(fuel, PRICED_FUELS.labels[fuel], Kind.NUMBER, headers, unit="KRW/L")
            for fuel, headers in _HEADERS.items()
        ),
    ),
    signature=(("date",), tuple(_HEADERS)),
)

col = pl.col


@dataclass(frozen=True)
class Prices:
    monthly_prices: pl.DataFrame
    """`id`, `fuel`, `month`, `price_krw_per_l` and `source`, as in a price edition."""
    notes: list[Message]


def _refuse_errors(table: Table) -> None:
    for problem in table.problems.filter(problems.STOPS).head(1).iter_rows(named=True):
        cause = problems.message_of(problem)
        raise Refusal(cause.template, **cause.params)


def _long(tables: list[Table]) -> pl.DataFrame:
    prices = (
        pl.concat(table.records for table in tables)
        .unpivot(list(_HEADERS), index=["date", "period"], variable_name="fuel", value_name="price")
        .filter(col("price") != 0)  # Opinet writes 0 where it has no price.
        .unique(maintain_order=True)
        .with_columns(month=col("date").dt.strftime("%Y-%m"))
    )
    if (prices["period"] == YEAR).any():
        raise Refusal(N_("These are yearly prices. Download daily or monthly ones."))
    for row in prices.filter(pl.len().over("fuel", "date") > 1).head(1).iter_rows(named=True):
        raise Refusal(
            N_("The file has several prices for {date}. Download the national mean only."),
            date=str(row["date"]),
        )
    for price in prices.filter(~col("price").is_between(*_PLAUSIBLE_KRW_PER_L))["price"].head(1):
        raise Refusal(N_("{value!n} is not a plausible price in KRW per litre."), value=price)
    return prices


def read_prices(path: Path, name: str | None = None) -> Prices:
    """A month of daily prices gives their mean, but only if none of its days is missing."""
    tables = read_file(path, [OPINET], name=name)
    for table in tables:
        _refuse_errors(table)
    whole = (col("period") != DAY).all() | (pl.len() == col("date").dt.days_in_month().first())
    months = (
        _long(tables)
        .group_by("month", "fuel")
        .agg(price_krw_per_l=col("price").mean().round(2), whole=whole)
        .sort("month", "fuel")
    )
    if not months["whole"].any():
        raise Refusal(N_("The file holds no whole month of prices."))
    partial = months.filter(~col("whole"))["month"].unique(maintain_order=True).to_list()
    note = Message(N_("Months with days missing were left out: {months}."), {"months": partial})
    means = months.filter("whole").select(
        pl.format("{}.{}", "fuel", "month").alias("id"),
        "fuel",
        "month",
        "price_krw_per_l",
        source=pl.lit(SOURCE),
    )
    return Prices(means, [note] if partial else [])
