"""What holds for any log, by either method. One example is a log of many rows."""

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from combustion.source import SOURCE as COMBUSTION
from fleet.source import SOURCE as FLEET
from tests.calculating import calculate, messages
from tests.combustion.oracle import FUELS, GWP
from tests.fleet.oracle import CURVES
from tests.ledger.checking import TONNES, assert_explained

FIGURES = ("distance_km", "fuel_l", "fuel_nm3", "cost_krw", "quantity")
DATES = ("2025", "2025-01", "2025-01", "2025-01-05", "2025-01-09", "2025-02", "2025-12-31")
CLASSES = (*CURVES, ("truck", "small", "lpg"), ("passenger", "small", "hybrid"))


def figure(random, largest):
    return random.choice([None, None, 0, *(round(random.uniform(1, largest), 2),) * 3])


def sometimes(random, *values):
    return random.choice(values) if random.random() < 0.15 else None


def driving(random):
    plate = random.randrange(len(CLASSES))
    vehicle_type, size, fuel = CLASSES[plate]
    return {
        "date": random.choice(DATES),
        "vehicle": random.choice([None, *(f"P{plate}",) * 5]),
        "vehicle_type": vehicle_type,
        "size": size,
        "fuel": fuel,
        "distance_km": figure(random, 3000),
        "fuel_l": figure(random, 300),
        "fuel_nm3": figure(random, 300) if fuel == "cng" else sometimes(random, None, 0),
        "cost_krw": figure(random, 500_000),
        "unit_price_krw": sometimes(random, 0, 1555.5),
        "speed_kmh": sometimes(random, 0, 5, 33.3, 65.4, 128),
        "road": sometimes(random, "urban", "highway"),
        "economy_km_per_l": random.choice([None, 0, 7.7]) if plate % 2 else None,
        "co2_g_per_km": 140 if plate % 7 == 0 else None,
    }


def burning(random):
    fuel = random.choice([*FUELS[2022], *("diesel",) * 14])
    return {
        "date": random.choice(DATES),
        "site": random.choice([None, "A", "A", "B"]),
        "facility": random.choice([None, "B-1", "B-1", "B-2"]),
        "fuel": fuel,
        "quantity": figure(random, 9000),
        "unit": random.choice([None, "kg", "t", *("L", "kL") * 4]),
        "basis": random.choice([None, "metered", "metered", "purchased", "purchased", "cost"]),
        "cost_krw": figure(random, 9_000_000),
        "unit_price_krw": sometimes(random, 0, 1555.5),
        "oxidation": sometimes(random, 0.99),
        "sector": sometimes(random, "commercial"),
    }


def scaled(row, times):
    return row | {name: row[name] * times for name in FIGURES if row.get(name)}


def tonnes(result, names=TONNES, record=lambda number: number):
    return {
        (record(line["record"]), name): line[name]
        for line in result.lines.to_dicts()
        for name in names
        if line[name] is not None
    }


every_method = pytest.mark.parametrize(
    ("source", "row", "options"),
    [(FLEET, driving, {}), (FLEET, driving, {"fleet_method": "fuel"}), (COMBUSTION, burning, {})],
    ids=["by distance", "by fuel", "stationary"],
)
# A seed has no simpler form to shrink to, and each example already holds hundreds of cases.
few = settings(max_examples=3, phases=[Phase.generate])
seeds = st.randoms(use_true_random=True)


@every_method
@few
@given(random=seeds, gwp=st.sampled_from(list(GWP)))
def test_a_record_has_an_explained_line_or_one_reason_why_not(source, row, options, random, gwp):
    result = calculate(source, [row(random) for _ in range(200)], gwp=gwp, **options)
    stopped = [record for record, severity, *_ in messages(result) if severity != "warning"]
    calculated = result.lines["record"].to_list()
    assert sorted(calculated + stopped) == list(range(1, 201))
    assert calculated == sorted(calculated)
    assert len(calculated) > 60
    assert_explained(source, result)
    for line in result.lines.to_dicts():
        weighted = line["ch4_t"] * GWP[gwp][0], line["n2o_t"] * GWP[gwp][1]
        assert (line["ch4_co2e_t"], line["n2o_co2e_t"]) == approx(weighted)
        assert line["co2e_t"] == approx(line["co2_t"] + sum(weighted))


@every_method
@few
@given(random=seeds, times=st.floats(0.01, 1000).filter(lambda times: times != 1))
def test_emissions_are_linear_in_the_activity(source, row, options, random, times):
    rows = [row(random) for _ in range(200)]
    once = tonnes(calculate(source, rows, **options))
    more = tonnes(calculate(source, [scaled(each, times) for each in rows], **options))
    assert sum(once.values()) > 0
    assert more == approx({key: value * times for key, value in once.items()}, rel=1e-9)


@every_method
@few
@given(random=seeds)
def test_the_order_of_rows_does_not_matter(source, row, options, random):
    rows = [row(random) for _ in range(200)]
    order = random.sample(range(200), 200)
    names = (*TONNES, "recorded_cost_krw", "estimated_cost_krw")
    shuffled = calculate(source, [rows[place] for place in order], **options)
    assert tonnes(shuffled, names, lambda number: order[number - 1] + 1) == approx(
        tonnes(calculate(source, rows, **options), names), rel=1e-9
    )
