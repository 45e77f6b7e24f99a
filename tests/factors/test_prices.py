"""Which price turns a cost into litres."""

import polars as pl
import pytest
from pytest import approx

from factors import editions
from factors.prices import OWN_PRICES, OWN_SCHEMA, with_prices

SHIPPED = editions.tables_of(
    [edition for edition in editions.shipped() if edition.slug == "prices-2026-07"], ["prices"]
)
# Opinet's monthly means for diesel.
DIESEL_2025 = [
    *(1563.53, 1594.01, 1555.03, 1513.21, 1502.15, 1505.43),
    *(1531.55, 1535.74, 1530.67, 1536.82, 1619.10, 1650.49),
]
DIESEL_2026 = [1600.08, 1587.26, 1828.92, 1979.31, 2005.71, 1998.65, 1867.87]


def price(year, month, fuel="diesel", *, on_record=None, own=None, fixed=False):
    """The price, the rows that it cites and its assumptions."""
    own_rows = [(key, "diesel", key, krw, "invoice") for key, krw in (own or {}).items()]
    factors = SHIPPED | {OWN_PRICES: pl.DataFrame(own_rows, schema=OWN_SCHEMA, orient="row")}
    record = pl.DataFrame(
        [(fuel, month, on_record)],
        schema={"fuel": pl.String, "month": pl.Int8, "unit_price_krw": pl.Float64},
        orient="row",
    )
    priced = with_prices(record, "fuel", factors, year=year, fixed=fixed)
    return priced.select("price_krw_per_l", "price_rows", "price_assumptions").row(0)


NATIONAL = (1563.53, "monthly_prices:diesel.2025-01", "price_national")
UNKNOWN = (None, None, None)


@pytest.mark.parametrize("fixed", [False, True])
def test_the_records_price_comes_first_and_then_the_organisations(fixed):
    own = {"2025-01": 1400}
    assert price(2025, 1, on_record=1300, own=own, fixed=fixed) == (1300, None, None)
    assert price(2025, 1, own=own, fixed=fixed) == (1400, "own_prices:2025-01", "price_own")


def test_the_months_national_mean_comes_last():
    assert price(2025, 1, own={"2025-02": 1400, "2024-01": 1400}) == NATIONAL


def test_a_price_of_zero_is_no_price():
    assert price(2025, 1, on_record=0, own={"2025-01": 0}) == NATIONAL


def test_wincls_fixed_price_holds_for_any_month_or_year():
    expected = (approx(1568.06), "fixed_prices:diesel", "price_methodology")
    assert price(2010, 6, fixed=True) == expected
    assert price(2025, None, fixed=True) == expected


def test_kerosene_has_no_fixed_price_and_keeps_the_months():
    assert price(2025, 1, "kerosene", fixed=True)[::2] == (1327.91, "price_national")


def test_a_year_takes_the_mean_of_its_months_and_cites_them_all():
    mean, rows, assumptions = price(2025, None)
    assert mean == approx(sum(DIESEL_2025) / 12)
    assert rows.split() == [f"monthly_prices:diesel.2025-{month:02}" for month in range(1, 13)]
    assert assumptions == "price_national price_year_mean"


def test_a_years_mean_takes_in_the_organisations_months_and_the_carried_ones():
    mean, _, assumptions = price(2026, None, own={"2026-01": 1000})
    assert mean == approx((1000 + sum(DIESEL_2026[1:]) + 5 * 1867.87) / 12)
    assert assumptions == "price_own price_national price_carried price_year_mean"


def test_the_last_price_is_carried_for_twelve_months_and_no_further():
    last = (1867.87, "monthly_prices:diesel.2026-07")
    assert price(2026, 7) == (*last, "price_national")
    assert price(2026, 8) == price(2027, 7) == (*last, "price_carried")
    assert price(2027, 8) == price(2027, None) == UNKNOWN


def test_no_price_is_carried_back_or_borrowed_from_another_fuel():
    assert price(2016, 12) == price(2025, 1, "bunker_c") == UNKNOWN
