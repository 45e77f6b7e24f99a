"""The price that turns a cost into litres: the record's, the organisation's, or the nation's."""

from dataclasses import dataclass
from typing import Final

import polars as pl

from factors.editions import Factors, TableSpec
from factors.fuels import PRICED_FUELS
from intake.messages import N_
from intake.problems import ERROR, WARNING, Rule

OWN_PRICES: Final = "own_prices"
OWN_TABLE: Final = TableSpec(
    OWN_PRICES,
    {"en": "Own fuel prices", "ko": "자체 연료 단가"},
    texts=("fuel", "month"),
    numbers=("price_krw_per_l",),
)
OWN_SCHEMA: Final = OWN_TABLE.schema
CARRIED_FOR_MONTHS: Final = 12
PLAUSIBLE_KRW_PER_L: Final = (100, 10_000)
"""Beyond these, a price is for another quantity (a drum, a kilolitre) or in thousands of won."""

ASSUMPTIONS: Final = {
    "price_own": N_("Cost was converted at the organisation's own price for the month."),
    "price_national": N_("Cost was converted at the month's national mean retail price, with VAT."),
    "price_methodology": N_("Cost was converted at WinCL's fixed price, not the month's."),
    "price_carried": N_(
        "The national price table ends before this month, so its last month's price was used."
    ),
    "price_year_mean": N_("A whole year's cost was converted at the mean of its monthly prices."),
}


@dataclass(frozen=True)
class _Price:
    krw_per_l: float
    rows: tuple[str, ...]
    assumptions: tuple[str, ...]


def _index(table: pl.DataFrame, name: str, *keys: str) -> dict[tuple[str, ...], tuple[float, str]]:
    return {
        tuple(row[key] for key in keys): (row["price_krw_per_l"], f"{name}:{row['id']}")
        for row in table.filter(pl.col("price_krw_per_l") > 0).iter_rows(named=True)
    }


class _Prices:
    def __init__(self, factors: Factors, fixed: bool) -> None:
        own = factors.get(OWN_PRICES, pl.DataFrame(schema=OWN_SCHEMA))
        self.own = _index(own, OWN_PRICES, "fuel", "month")
        self.national = _index(factors["monthly_prices"], "monthly_prices", "fuel", "month")
        self.fixed = _index(factors["fixed_prices"], "fixed_prices", "fuel") if fixed else {}
        self.last = {key[0]: key[1] for key in sorted(self.national)}

    def of_month(self, fuel: str, year: int, month: int) -> _Price | None:
        key = f"{year:04}-{month:02}"
        last = self.last.get(fuel, key)
        beyond = (year - int(last[:4])) * 12 + month - int(last[5:])
        carried = self.national[fuel, last] if 0 < beyond <= CARRIED_FOR_MONTHS else None
        for assumption, found in (
            ("price_own", self.own.get((fuel, key))),
            ("price_methodology", self.fixed.get((fuel,))),
            ("price_national", self.national.get((fuel, key))),
            ("price_carried", carried),
        ):
            if found:
                return _Price(found[0], (found[1],), (assumption,))
        return None

    def of_year(self, fuel: str, year: int) -> _Price | None:
        months = [price for m in range(1, 13) if (price := self.of_month(fuel, year, m))]
        if len(months) < 12:
            return None
        rows = tuple(dict.fromkeys(price.rows[0] for price in months))
        assumptions = tuple(dict.fromkeys(price.assumptions[0] for price in months))
        if len(rows) > 1:
            assumptions += ("price_year_mean",)
        return _Price(sum(price.krw_per_l for price in months) / 12, rows, assumptions)


def rows_of_months(factors: Factors, fuel: str, *, year: int, fixed: bool) -> list[str]:
    """The row that prices each of the year's months. Several months may share one."""
    prices = _Prices(factors, fixed)
    return [price.rows[0] for m in range(1, 13) if (price := prices.of_month(fuel, year, m))]


def price_rules(converts: pl.Expr) -> list[Rule]:
    """An implausible unit price stops a record whose cost it `converts`, and marks any other."""
    price, (low, high) = pl.col("unit_price_krw"), PLAUSIBLE_KRW_PER_L
    implausible = (price > 0) & ~price.is_between(low, high)
    template = N_("{value!n} is outside {low!n}–{high!n} {unit}. Check the unit.")
    params = {"value": price, "low": pl.lit(low), "high": pl.lit(high), "unit": pl.lit("KRW/L")}
    return [
        Rule("unit_price_krw", implausible & converts, template, params, ERROR),
        Rule("unit_price_krw", implausible, template, params, WARNING),
    ]


def with_prices(
    records: pl.DataFrame, fuel: str, factors: Factors, *, year: int, fixed: bool
) -> pl.DataFrame:
    """Add `price_krw_per_l`, `price_rows` and `price_assumptions`; null where no price is known.

    `records` has `unit_price_krw`, `month` (null for a whole year) and the column named by `fuel`.
    """
    prices = _Prices(factors, fixed)
    rows = []
    for code in PRICED_FUELS.labels:
        for month in (None, *range(1, 13)):
            price = prices.of_month(code, year, month) if month else prices.of_year(code, year)
            if price:
                cited, assumed = " ".join(price.rows), " ".join(price.assumptions)
                rows.append((code, month, price.krw_per_l, cited, assumed))
    schema = {
        fuel: pl.String,
        "month": pl.Int8,
        "price_krw_per_l": pl.Float64,
        "price_rows": pl.String,
        "price_assumptions": pl.String,
    }
    table = pl.DataFrame(rows, schema=schema, orient="row")
    own = pl.col("unit_price_krw") > 0
    return (
        records.join(table, on=[fuel, "month"], how="left", nulls_equal=True, maintain_order="left")
        .with_columns(
            pl.when(own).then(None).otherwise(pl.col(name)).alias(name)
            for name in ("price_rows", "price_assumptions")
        )
        .with_columns(
            price_krw_per_l=pl.when(own).then("unit_price_krw").otherwise("price_krw_per_l")
        )
    )
