"""The organisational boundary, on any source's lines."""

import datetime

import pytest
from pytest import approx

from combustion.source import SOURCE
from fleet.source import SOURCE as FLEET
from ledger import holdings
from ledger.holdings import HOLDINGS
from tests.calculating import calculate, messages
from tests.ledger.checking import assert_explained

OWNED = {"operational_control": "yes", "financial_control": "yes", "equity_pct": 100}
JULY, JUNE = datetime.date(2025, 7, 1), datetime.date(2025, 6, 30)
REGISTER = [
    OWNED | {"site": "Venture", "financial_control": "no", "equity_pct": 40},
    OWNED | {"site": "Let", "operational_control": "no", "equity_pct": 80},
    OWNED | {"site": "Bought", "first_day": JULY, "began": "changed_hands"},
    OWNED | {"site": "Built", "first_day": JULY, "began": "opened"},
    OWNED | {"site": "Sold", "last_day": JUNE, "ended": "changed_hands"},
    OWNED | {"site": "Shut", "last_day": JUNE, "ended": "closed"},
    OWNED | {"site": "Raised", "equity_pct": 60, "last_day": JUNE, "ended": "changed_hands"},
    OWNED | {"site": "Raised", "first_day": JULY, "began": "changed_hands"},
]
FACTORS = {"holdings": HOLDINGS.frame(REGISTER)}
SITES = ("Venture", "Let", "Bought", "Built", "Sold", "Shut", "Raised", "Unlisted", None)
POWER = {"date": "2025", "fuel": "electricity", "quantity": 1, "unit": "MWh", "cost_krw": 100}
CAR = {"date": "2025", "vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
BY_DAYS = (184 / 365, 1, 181 / 365, 1)


@pytest.mark.parametrize(
    ("source", "row"), [(SOURCE, POWER), (FLEET, CAR | {"fuel_l": 900})], ids=["sites", "fleet"]
)
@pytest.mark.parametrize(
    ("approach", "shares"),
    [
        ("operational_control", (1, 0, *BY_DAYS, 1, 1, 1)),
        ("financial_control", (0, 1, *BY_DAYS, 1, 1, 1)),
        ("equity_share", (0.4, 0.8, *BY_DAYS, (181 * 0.6 + 184) / 365, 1, 1)),
    ],
)
def test_a_years_record_counts_by_the_approach_and_by_the_days_held(source, row, approach, shares):
    rows = [row | {"site": site} for site in SITES]
    result = calculate(source, rows, factors=FACTORS, boundary=approach)
    assert messages(result) == []
    assert_explained(source, result)
    for measure in ("co2e_t", "co2_t", "market_co2e_t", "gross_energy_tj", "physical_quantity"):
        whole = result.lines[measure][-1]
        assert whole > 0
        assert result.lines[measure].to_list() == approx([whole * share for share in shares])
    assert result.lines["entity"].to_list() == ["investee", *["group"] * 8]


def test_a_record_from_before_a_site_opened_is_marked_but_one_from_before_it_was_bought_is_not():
    rows = [POWER | {"date": "2025-06", "site": site} for site in ("Bought", "Built", "Sold")]
    result = calculate(SOURCE, rows, factors=FACTORS)
    assert result.lines["boundary_share"].to_list() == [0, 0, 1]
    assert "outside_boundary" in result.lines["assumptions"][0]
    assert [problem[:2] for problem in messages(result)] == [(2, "warning")]


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"equity_pct": 0.4}, "equity_pct"),
        ({"equity_pct": 140}, "equity_pct"),
        ({"first_day": JULY}, "began"),
        ({"ended": "closed"}, "last_day"),
        ({"first_day": JULY, "last_day": JUNE}, "last_day"),
    ],
)
def test_a_doubtful_holding_is_refused(row, column):
    found = holdings.check(HOLDINGS.frame([*REGISTER, OWNED | {"site": "New"} | row]))
    assert found.select("record", "column").rows() == [(len(REGISTER) + 1, column)]
