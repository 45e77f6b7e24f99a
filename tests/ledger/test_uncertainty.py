"""The propagated uncertainty, against separate calculations and a simulation of the real method."""

import math

import numpy as np
import polars as pl
import pytest

from combustion.source import SOURCE as SITES
from factors import editions
from fleet.source import SOURCE as FLEET
from intake.messages import Refusal
from ledger import uncertainty
from tests.calculating import calculate

FACTORS = editions.tables_of(editions.shipped(), [uncertainty.FAMILY])


def burned(facility, fuel="diesel", litres=1000.0, month=1, basis="metered"):
    place = {"date": f"2025-{month}", "site": "A", "facility": facility}
    return place | {"fuel": fuel, "quantity": litres, "unit": "L", "basis": basis}


def assessed(*parts, factors=FACTORS):
    return uncertainty.assessed(uncertainty.errors(name, lines, factors) for name, lines in parts)


def relative(rows):
    lines = calculate(SITES, rows).lines
    return assessed(("combustion", lines))["half_width_t"] / lines["co2e_t"].sum()


def worked_out(meters):
    """Diesel: 5% for each meter, 3% for CO2, and 100% for each of the other gases."""
    co2, ch4, n2o = 20.090 * 44 / 12, 3 * 28 / 1000, 0.6 * 265 / 1000
    return math.hypot(
        0.05 / math.sqrt(meters), math.hypot(0.03 * co2, ch4, n2o) / (co2 + ch4 + n2o)
    )


def test_one_meters_readings_err_together():
    assert relative([burned("1", month=month) for month in range(1, 13)]) == pytest.approx(
        worked_out(1)
    )


def test_many_meters_average_out_and_their_shared_factor_does_not():
    assert relative([burned(str(n)) for n in range(400)]) == pytest.approx(worked_out(400))


def test_a_factor_is_shared_across_sources_and_partitions():
    truck = {"date": "2025", "vehicle_type": "truck", "size": "medium", "fuel": "diesel"}
    driven = calculate(FLEET, [truck | {"fuel_l": 1000.0}], fleet_method="fuel").lines
    parts = [("combustion", calculate(SITES, [burned(name)]).lines) for name in "12"]
    largest = assessed(("fleet", driven), *parts)["largest"]
    (shared,) = (error for error in largest if error["key"] == "fuels:diesel")
    assert math.sqrt(shared["variance"]) == pytest.approx(3 * 2.600316 * 0.03)


def test_the_largest_error_comes_first_and_a_comparisons_factors_are_none():
    car = {"date": "2025", "vehicle_type": "passenger", "size": "medium", "fuel": "gasoline"}
    largest = assessed(("fleet", calculate(FLEET, [car | {"fuel_l": 1000.0}]).lines))["largest"]
    keys = [error["key"] for error in largest]
    assert keys[:2] == [
        "national_economy\tgasoline",
        "vehicle_curves:passenger.medium.gasoline.co2",
    ]
    assert "fuels:gasoline" not in keys


def test_lines_that_no_row_covers_are_not_taken_as_certain():
    factors = FACTORS | {"factor_uncertainties": FACTORS["factor_uncertainties"].filter(gas="co2")}
    with pytest.raises(Refusal, match="no row for some lines"):
        assessed(("combustion", calculate(SITES, [burned("1")]).lines), factors=factors)


def test_the_interval_agrees_with_a_seeded_simulation():
    """Each trial draws every meter's and factor's error, and multiplies the formula out."""
    chance, trials = np.random.default_rng(14064), 200_000
    fuels = {"diesel": (35.3, 20.090), "kerosene": (34.1, 19.926), "bunker_c": (39.3, 21.249)}

    def error(percent):
        return chance.normal(1, percent / 100 / 1.96, trials)

    carbon = {fuel: error(3) for fuel in fuels}
    other_gases = (3 * 28 * error(100) + 0.6 * 265 * error(100)) / 1000
    rows, totals, alone = [], np.zeros(trials), 0.0
    for number in range(30):
        fuel, basis = list(fuels)[number % 3], ("metered", "purchased")[number % 2]
        months = chance.uniform(100, 9000, 12)
        rows += [burned(str(number), fuel, litres, m, basis) for m, litres in enumerate(months, 1)]
        tj = months.sum() * error(5 if basis == "metered" else 7.5) * fuels[fuel][0] / 1e6
        facility = tj * (fuels[fuel][1] * 44 / 12 * carbon[fuel] + other_gases)
        totals, alone = totals + facility, alone + facility.var()
    lines = calculate(SITES, rows).lines
    found = assessed(("combustion", lines))["half_width_t"]
    low, high = np.percentile(totals, [2.5, 97.5])
    assert totals.mean() == pytest.approx(lines.select(pl.sum("co2e_t")).item(), rel=0.001)
    assert found == pytest.approx((high - low) / 2, rel=0.01)
    assert found > 1.4 * 1.96 * math.sqrt(alone), "Independent lines would give much less."
