"""Gas, coal, bought energy, refrigerants and bills, against their figures and the oracle."""

import datetime

import globalwarmingpotentials
import pytest
from pytest import approx

from combustion.source import SOURCE
from factors import editions
from ledger import gases as refrigerant_gases
from ledger import summary
from tests.calculating import calculate, messages
from tests.combustion import inventory_oracle as oracle
from tests.combustion.oracle import co2e
from tests.combustion.test_method import lines_of
from tests.ledger.checking import assert_explained, exactly, gases, outcomes


def used(fuel, quantity, unit, date="2025-01", **more):
    return {"date": date, "fuel": fuel, "quantity": quantity, "unit": unit} | more


def power(mwh, date="2024-03", **more):
    return used("electricity", mwh, "MWh", date, **more)


@pytest.mark.parametrize("year", [2021, 2022])
def test_every_gas_and_coal_in_every_sector_agrees_with_the_oracle(year):
    rows, expected = [], []
    for sector in oracle.SECTORS:
        for fuel, (unit, *_) in oracle.GASES.items():
            rows.append(used(fuel, 700, unit, year, sector=sector))
            expected += oracle.gas(fuel, 700, year, sector)
        for fuel in oracle.COALS:
            rows.append(used(fuel, 0.7, "t", year, sector=sector))
            expected += oracle.coal(fuel, 700, sector)
    assert [tonnes for line in lines_of(rows) for tonnes in gases(line)] == exactly(expected)


def test_billed_energy_is_gross_and_gives_the_same_as_its_volume():
    amounts = [(1000, "Nm3"), (1000, "m3"), (42_700, "MJ"), (42.7, "GJ"), (42_700 / 4186.8, "Gcal")]
    for line in lines_of([used("city_gas", *amount) for amount in amounts]):
        assert gases(line) == exactly(oracle.gas("city_gas", 1000, 2025))
        assert line["gross_energy_tj"] == exactly(0.0427)


def test_lpg_at_a_site_is_propane_and_its_litres_go_by_the_stated_density():
    for line in lines_of([used("lpg", 550, "kg"), used("lpg", 1, "kL")]):
        assert gases(line) == exactly(oracle.gas("propane", 550, 2025))


def test_100_mwh_in_2024_is_45_406_tonnes_of_scope_2():
    (line,) = lines_of([power(100)])
    assert line["co2e_t"] == line["market_co2e_t"] == approx(45.406, abs=5e-4)
    assert (line["scope"], line["physical_quantity"]) == (2, 100_000)


@pytest.mark.parametrize(
    ("year", "slug"), [(2022, "grid-2014-16"), (2023, "grid-2014-16"), (2025, "grid-2021-23")]
)
def test_a_year_takes_its_own_electricity_factors(year, slug):
    assert gases(lines_of([power(7, year)])[0]) == exactly(oracle.electricity(7, slug))


@pytest.mark.parametrize("slug", oracle.GRID)
def test_a_year_may_pin_any_set_of_electricity_factors(slug):
    pinned = editions.tables_of([e for e in editions.shipped() if e.slug == slug], ["grid"])
    assert gases(lines_of([power(7)], factors=pinned)[0]) == exactly(oracle.electricity(7, slug))


def test_heat_takes_the_suppliers_factor_else_the_default():
    default, own, waste = lines_of(
        [used("heat", 1000, "Gcal", own_co2_kg_per_tj=co2) for co2 in (None, 35_000, 0)]
    )
    assert gases(default) == exactly(tuple(4.1868 * factor / 1000 for factor in oracle.HEAT))
    assert (own["co2_t"], waste["co2_t"], own["scope"]) == exactly((4.1868 * 35, 0, 2))


def test_a_contract_lowers_only_the_market_based_figure():
    location = co2e(oracle.electricity(100, "grid-2020-22"))
    lines = lines_of(
        [
            power(100, instrument="ppa"),
            power(100, instrument="rec", covered_kwh=30_000),
            power(100, instrument="supplier", covered_kwh=50_000, contract_kg_co2e_per_kwh=0.2),
        ]
    )
    assert [line["co2e_t"] for line in lines] == exactly([location] * 3)
    assert [line["market_co2e_t"] for line in lines] == exactly(
        [0, location * 0.7, location / 2 + 10]
    )


def test_a_years_certificates_cover_what_contracts_leave_at_their_own_site_and_no_more():
    certificate = {
        "date": "2024",
        "fuel": "electricity",
        "instrument": "rec",
        "covered_kwh": 60_000,
    }
    rows = [
        power(100, site="A", instrument="ppa", covered_kwh=80_000),
        power(100, "2024-04", site="A"),
        certificate | {"site": "A"},
        power(10, site="B"),
        certificate | {"site": "B"},
        power(10, site="C"),
    ]
    result = calculate(SOURCE, rows)
    assert_explained(SOURCE, result)
    per_mwh = co2e(oracle.electricity(1, "grid-2020-22"))
    assert result.lines["market_co2e_t"].to_list() == exactly(
        [n * per_mwh for n in (10, 50, 0, 0, 0, 10)]
    )
    assert [problem[:3] for problem in messages(result)] == [(5, "warning", "covered_kwh")]


def test_biogenic_co2_is_apart_but_its_methane_and_nitrous_oxide_count():
    wood, blend, fossil = lines_of(
        [used("wood", 100, "t"), used("diesel", 1, "kL", biogenic_pct=4), used("diesel", 1, "kL")]
    )
    co2, ch4, n2o = oracle.burn(1.56, 112_000, "wood")
    assert (wood["biogenic_co2_t"], wood["co2e_t"]) == exactly((co2, co2e((0, ch4, n2o))))
    assert (blend["co2_t"], blend["biogenic_co2_t"]) == exactly(
        (fossil["co2_t"] * 0.96, fossil["co2_t"] * 0.04)
    )


@pytest.mark.parametrize("gwp", ["SAR", "AR4", "AR5", "AR6"])
def test_a_refrigerant_is_weighted_by_its_parts_and_hcfcs_are_apart(gwp):
    published = globalwarmingpotentials.data[f"{gwp}GWP100"]
    *hfcs, r22, r123 = lines_of(
        [used(r, 20, "kg") for r in (*oracle.BLENDS, "r22", "r123")], gwp=gwp
    )
    for line, parts in zip(hfcs, oracle.BLENDS.values(), strict=True):
        expected = 0.02 * sum(share * published[gas] for gas, share in parts.items())
        assert (line["hfc_t"], line["hfc_co2e_t"], line["co2e_t"]) == exactly(
            (0.02, expected, expected)
        )
    for line, gas in ((r22, "HCFC22"), (r123, "HCFC123")):
        assert (line["co2e_t"], line["non_kyoto_co2e_t"]) == exactly((0, 0.02 * published[gas]))


def test_refrigerants_break_down_by_gas():
    lines = calculate(
        SOURCE, [used("r410a", 20, "kg"), used("r32", 5, "kg"), power(1, "2025")]
    ).lines
    tables = editions.tables_of(editions.shipped(), ["refrigerants"])
    by_gas = refrigerant_gases.fluorinated(summary.of_lines("", lines), tables.get, "AR5")
    assert by_gas["gas"].to_list() == ["HFC-125", "HFC-32"]
    assert by_gas["co2e_t"].to_list() == exactly([0.01 * 3170, 0.015 * 677])


def test_a_bill_is_cut_down_to_its_days_in_the_year_with_its_cost_and_its_contract():
    bill = power(31, "2024-12-15", end_date=datetime.date(2025, 1, 14), cost_krw=3100)
    (line,) = lines_of([bill | {"instrument": "rec", "covered_kwh": 15_500}])
    assert gases(line) == exactly(oracle.electricity(17, "grid-2020-22"))
    assert (line["recorded_cost_krw"], line["covered_kwh"]) == exactly((1700, 8500))


def bill(first, last, **more):
    return power(1, first, end_date=datetime.date.fromisoformat(last), facility="M", **more)


# The rows, then the severity, column and words of their one problem.
FAULTS = {
    "gas by mass": ([used("city_gas", 1, "kg", 2024)], "error", "unit", "Nm3, m3 or MJ"),
    "LNG by volume": ([used("lng", 1, "m3", 2024)], "error", "unit", "is city gas"),
    "steam by mass": ([used("heat", 1, "t", 2024)], "error", "unit", "by energy"),
    "wood by energy": ([used("wood", 1, "GJ", 2024)], "error", "unit", "by mass"),
    "only a cost": ([power(None, cost_krw=9)], "no_factor", "cost_krw", "quantity of Electricity"),
    "too much cover": (
        [power(1, instrument="rec", covered_kwh=1001)],
        "error",
        "covered_kwh",
        "1,000",
    ),
    "no instrument": ([power(1, covered_kwh=5)], "error", "instrument", "which kind"),
    "green gas": (
        [used("lng", 1, "t", 2024, instrument="rec")],
        "error",
        "instrument",
        "not apply",
    ),
    "no supplier's factor": (
        [power(1, instrument="supplier")],
        "error",
        "contract_kg_co2e_per_kwh",
        "Give",
    ),
    "kcal": (
        [used("lng", 1, "t", 2024, own_ncv_mj_per_unit=11_800)],
        "error",
        "own_ncv_mj_per_unit",
        "unit",
    ),
    "backwards": ([bill("2024-03-05", "2024-03-04")], "error", "end_date", "before the first"),
    "two years": ([bill("2024-03-05", "2026-03-04")], "error", "end_date", "at most a year"),
    "overlap": (
        [bill("2024-03-05", "2024-04-09"), bill("2024-04-05", "2024-05-04")],
        "warning",
        "date",
        "overlap",
    ),
    "a bill beside a meter": (
        [bill("2024-03-05", "2024-04-04"), power(1, "2024-04", facility="M", basis="metered")],
        *("warning", "end_date", "counted twice"),
    ),
}


def test_each_fault_is_one_problem_that_names_its_cause():
    cases = {name: [row | {"site": name} for row in case[0]] for name, case in FAULTS.items()}
    for name, outcome in outcomes(SOURCE, cases).items():
        assert [problem[:2] for problem in outcome.problems] == [FAULTS[name][1:3]], name
        assert FAULTS[name][3] in outcome.problems[0][2], name
