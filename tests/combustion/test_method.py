"""The liquid-fuel method against its published figures and against the oracle."""

from functools import partial

import polars as pl
import pytest
from pytest import approx

from combustion.source import SOURCE
from factors import editions
from tests.calculating import calculate, messages
from tests.combustion import oracle
from tests.ledger.checking import exactly, gases, sound_lines

DIESEL = {"date": "2025-01", "fuel": "diesel", "quantity": 1000, "unit": "L"}


lines_of = partial(sound_lines, SOURCE)


def test_wincls_worked_example_gives_13002_tonnes_and_not_the_printed_12920():
    (line,) = lines_of([DIESEL | {"quantity": 5000, "unit": "kL"}])
    assert line["co2_t"] == approx(13_001.578, abs=5e-4)
    assert (line["ch4_t"], line["n2o_t"]) == exactly((0.5295, 0.1059))
    assert line["co2e_t"] == approx(13_044.468, abs=5e-4)
    assert (line["scope"], line["category"]) == (1, None)


def test_a_million_won_buys_each_of_the_three_priced_fuels():
    prices = {"kerosene": 1327.91, "gasoline": 1709.29, "diesel": 1563.53}
    lines = lines_of([{"date": "2025-01", "fuel": fuel, "cost_krw": 1_000_000} for fuel in prices])
    assert lines[0]["co2_t"] == approx(1.876192, abs=5e-7)
    for (fuel, price), line in zip(prices.items(), lines, strict=True):
        assert gases(line) == exactly(oracle.burn(fuel, 1_000_000 / price, 2025))
        assert (line["basis"], line["data_quality"]) == ("cost", "modelled")


@pytest.mark.parametrize(
    ("year", "gwp"), [(2017, "SAR"), (2021, "AR4"), (2022, "AR5"), (2026, "AR6")]
)
def test_every_fuel_in_every_unit_and_sector_takes_its_years_edition(year, gwp):
    rows = [
        {"date": year, "fuel": fuel, "quantity": quantity, "unit": unit, "sector": sector}
        for fuel in oracle.FUELS[2022]
        for quantity, unit in zip(
            (2500, 2.5), ("kg", "t") if fuel in oracle.BY_MASS else ("L", "kL"), strict=True
        )
        for sector in oracle.CH4_BY_SECTOR
    ]
    assert len(rows) == 14 * 2 * 4
    for row, line in zip(rows, lines_of(rows, gwp=gwp), strict=True):
        expected = oracle.burn(row["fuel"], 2500, year, row["sector"])
        assert gases(line) == exactly(expected), row
        assert line["co2e_t"] == exactly(oracle.co2e(expected, gwp))


def test_the_years_sector_applies_only_where_a_record_has_none():
    unstated, stated = lines_of([DIESEL, DIESEL | {"sector": "energy"}], sector="commercial")
    assert gases(unstated) == exactly(oracle.burn("diesel", 1000, 2025, "commercial"))
    assert gases(stated) == exactly(oracle.burn("diesel", 1000, 2025, "energy"))


def test_oxidation_lowers_carbon_dioxide_alone():
    partial, full = lines_of([DIESEL | {"oxidation": 0.99}, DIESEL])
    assert gases(partial) == exactly((full["co2_t"] * 0.99, full["ch4_t"], full["n2o_t"]))
    assert "full_oxidation" in full["assumptions"]
    assert "full_oxidation" not in partial["assumptions"]


def test_a_quantity_is_primary_data_and_is_taken_as_purchased_unless_it_is_metered():
    bases = ("metered", "purchased", None)
    lines = lines_of([DIESEL | {"basis": b, "site": str(b), "oxidation": 1} for b in bases])
    assert [(line["basis"], line["data_quality"], line["assumptions"]) for line in lines] == [
        ("metered", "primary", ""),
        ("purchased", "primary", "purchased_is_burned"),
        ("purchased", "primary", "basis_unstated purchased_is_burned"),
    ]


def test_a_zero_needs_no_unit():
    (line,) = lines_of([DIESEL | {"quantity": 0, "unit": None}])
    assert (line["co2e_t"], line["unit"]) == (0, "L")


def test_an_edition_with_an_empty_cell_is_a_problem_and_not_an_empty_figure():
    shipped = editions.tables_of(editions.defaults(editions.shipped(), 2025).values(), ["fuels"])
    holed = shipped["fuels"].with_columns(carbon_t_per_tj=pl.lit(None, pl.Float64))
    result = calculate(SOURCE, [DIESEL], factors={"fuels": holed})
    assert result.lines.is_empty()
    assert [problem[:3] for problem in messages(result)] == [(1, "no_factor", "fuel")]


def test_an_empty_log_has_no_lines_and_no_problems():
    assert lines_of([]) == []
