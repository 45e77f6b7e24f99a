"""Each thing that can be wrong with a fuel record says so, in its column."""

from functools import cache

import pytest

from combustion.source import SOURCE
from tests.calculating import calculate, messages
from tests.ledger.checking import outcomes

BARE = {"date": "2025-01", "fuel": "diesel"}
DIESEL = BARE | {"quantity": 1000, "unit": "L"}
COST = BARE | {"cost_krw": 1_500_000}
METERED = DIESEL | {"basis": "metered"}

# The row, then the severity, column and words of its one problem.
FAULTS = {
    "negative": (DIESEL | {"quantity": -3}, "error", "quantity", "-3 is negative"),
    "infinite": (DIESEL | {"quantity": float("inf")}, "error", "quantity", "too large"),
    "no figure": (BARE, "error", "quantity", "a quantity or a cost"),
    "no unit": (DIESEL | {"unit": None}, "error", "unit", "has no unit"),
    "litres of asphalt": (DIESEL | {"fuel": "asphalt"}, "error", "unit", "by mass"),
    "kL of coke": (DIESEL | {"fuel": "petroleum_coke", "unit": "kL"}, "error", "unit", "by mass"),
    "tonnes of diesel": (DIESEL | {"unit": "t"}, "error", "unit", "by volume"),
    "kWh of diesel": (DIESEL | {"unit": "kWh"}, "error", "unit", "by volume"),
    "a quantity as cost": (DIESEL | {"basis": "cost"}, "error", "basis", "says cost"),
    "oxidation in percent": (DIESEL | {"oxidation": 99}, "error", "oxidation", "at most 1"),
    "no oxidation": (DIESEL | {"oxidation": 0}, "error", "oxidation", "above 0"),
    "cost of bunker oil": (
        COST | {"fuel": "bunker_c", "unit_price_krw": 900},
        "no_factor",
        "cost_krw",
        "quantity of Bunker C",
    ),
    "price of a kL": (
        COST | {"unit_price_krw": 1_500_000},
        "error",
        "unit_price_krw",
        "1,500,000 is outside",
    ),
    "unused price of a kL": (
        DIESEL | {"unit_price_krw": 1_500_000},
        "warning",
        "unit_price_krw",
        "Check the unit",
    ),
}
BOILER = {"facility": "B-1"}
# The rows, which are all counted, and whether they may describe the same fuel.
UNNAMED = {
    "a purchase beside a meter": ([METERED, DIESEL], True),
    "a purchase beside a named meter": ([METERED | BOILER, DIESEL], True),
    "a meter beside a named purchase": ([METERED, DIESEL | BOILER], True),
    "a year's cost beside a month's meter": ([METERED | BOILER, COST | {"date": "2025"}], True),
    "a month's cost beside a year's meter": ([METERED | {"date": "2025"}, COST], True),
    "two purchases": ([DIESEL | BOILER, DIESEL], False),
    "another month": ([METERED, DIESEL | {"date": "2025-02"}], False),
    "another fuel": ([METERED, DIESEL | {"fuel": "kerosene"}], False),
}


@cache
def found():
    cases = {name: [case[0]] for name, case in FAULTS.items()}
    cases |= {name: case[0] for name, case in UNNAMED.items()}
    return outcomes(
        SOURCE, {name: [row | {"site": name} for row in rows] for name, rows in cases.items()}
    )


@pytest.mark.parametrize("name", FAULTS)
def test_a_faulty_record_has_one_problem_that_names_the_cause(name):
    _, severity, column, words = FAULTS[name]
    outcome = found()[name]
    assert [problem[:2] for problem in outcome.problems] == [(severity, column)]
    assert words in outcome.problems[0][2]
    assert len(outcome.lines) == (severity == "warning")


@pytest.mark.parametrize("name", UNNAMED)
def test_a_record_with_no_facility_stands_alone_and_is_marked_where_it_may_repeat_another(name):
    outcome, overlaps = found()[name], UNNAMED[name][1]
    assert outcome.values("share") == [1, 1]
    assert [problem[:2] for problem in outcome.problems] == [("warning", "facility")] * overlaps


def test_a_facility_with_and_without_its_site_is_marked():
    rows = [METERED | BOILER | {"site": "Ulsan"}, COST | BOILER, COST | {"facility": "B-2"}]
    result = calculate(SOURCE, rows)
    assert result.lines["counted"].all()
    assert [problem[:3] for problem in messages(result)] == [(2, "warning", "site")]


def test_a_year_before_the_first_edition_has_no_factor():
    ((_, severity, _, text),) = messages(calculate(SOURCE, [DIESEL | {"date": "2016"}]))
    assert severity == "no_factor"
    assert "Diesel applies in 2016" in text


def test_a_cost_long_after_the_price_table_needs_its_own_price():
    cost = COST | {"date": "2099-01"}
    result = calculate(SOURCE, [cost, cost | {"unit_price_krw": 3000}])
    assert [problem[:3] for problem in messages(result)] == [(1, "no_factor", "unit_price_krw")]
    assert result.lines["counted_amount"].to_list() == [500]
