"""Fuel and energy under `regime=k_ets`."""

from pytest import approx

from combustion.source import SOURCE
from tests.calculating import calculate, messages
from tests.combustion import inventory_oracle as oracle
from tests.combustion.oracle import co2e
from tests.combustion.test_inventory import power, used
from tests.combustion.test_method import lines_of
from tests.ledger.checking import exactly, gases


def test_5000_kl_of_diesel_gives_the_guidelines_figures_for_tiers_1_and_2():
    rows = [used("diesel", 5000, "kL", tier=tier) for tier in (None, "1", "2")]
    tonnes = [line["co2_t"] for line in lines_of(rows, regime="k_ets")]
    assert tonnes == approx([13_041.6, 13_041.6, 12_754.368], abs=1e-6)


def test_every_fuel_at_both_tiers_agrees_with_the_oracle_under_sar_whatever_was_chosen():
    cases = [(f, tier, s) for f in oracle.K_ETS for tier in "12" for s in ("energy", "commercial")]
    rows = [used(f, 900, oracle.K_ETS[f][1], tier=tier, sector=s) for f, tier, s in cases]
    for (fuel, *case), line in zip(cases, lines_of(rows, regime="k_ets", gwp="AR6"), strict=True):
        expected = oracle.k_ets(fuel, 900, *case)
        assert (*gases(line), line["co2e_t"]) == exactly((*expected, co2e(expected, "SAR")))
        assert line["gross_energy_tj"] == exactly(900 * oracle.K_ETS[fuel][2] / 1e6)


def test_measured_values_count_at_tier_3_only():
    measured = used("diesel", 1000, "kL", own_ncv_mj_per_unit=35, own_co2_kg_per_tj=73_000)
    rows = [measured | {"tier": "3", "oxidation": 0.97}, measured | {"tier": "3"}, measured]
    tonnes = [line["co2_t"] for line in lines_of(rows, regime="k_ets")]
    assert tonnes == exactly([35 * 73 * 0.97, 35 * 73 * 0.99, 35.2 * 74.1])
    assert lines_of([measured])[0]["co2_t"] == exactly(35 * 73)


def test_a_tier_on_one_row_holds_for_its_facility():
    rows = [used("diesel", 1, "kL", f"2025-0{m}", facility=f) for m, f in enumerate("AAB", 1)]
    rows[0]["tier"] = "2"
    assert [line["tier"] for line in lines_of(rows, regime="k_ets")] == ["2", "2", "1"]


def test_electricity_keeps_the_2014_16_factors_and_is_9_6_mj_a_kwh():
    (line,) = lines_of([power(100, "2025")], regime="k_ets")
    assert (line["co2e_t"], line["gross_energy_tj"]) == exactly((45.94106, 0.96))


def test_a_facilitys_year_is_rounded_half_up_to_three_decimals_and_not_each_record():
    rows = [used("diesel", 100.3, "L", f"2025-0{month}", facility="B") for month in range(1, 6)]
    lines = lines_of([*rows, used("diesel", 1.2344, "kL", site="S")], regime="k_ets")
    assert sum(line["co2_t"] for line in lines[:5]) == exactly(502 * 35.2 * 74.1 / 1e6)
    assert lines[5]["physical_quantity"] == exactly(1234)


def test_a_tier_that_cannot_apply_says_why():
    rows = [
        used("diesel", 1, "kL", tier="3"),
        used("wood", 1, "t", tier="2"),
        *(used("diesel", 10_000, "kL", f"2025-0{month}", facility="B", site="S") for month in "12"),
    ]
    assert [problem[:3] for problem in messages(calculate(SOURCE, rows, regime="k_ets"))] == [
        (1, "no_factor", "own_co2_kg_per_tj"),
        (2, "no_factor", "tier"),
        (3, "warning", "tier"),
    ]
