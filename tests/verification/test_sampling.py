import hashlib
from collections import Counter

import polars as pl
import pytest

from ledger import lines
from verification import analysis, sampling


def population(*tonnes):
    return pl.DataFrame({"source": "fleet", "record": range(len(tonnes)), "co2e_t": tonnes})


def repeated(tonnes, seed, size):
    """As the manual describes it."""
    left, chosen = {n: round(t * 1e6) for n, t in enumerate(tonnes) if t}, set()
    for draw in range(1, size + 1):
        point = int(hashlib.sha256(f"{seed}:{draw}".encode()).hexdigest(), 16) % sum(left.values())
        for record, grams in left.items():
            if (point := point - grams) < 0:
                chosen.add(record)
                break
        del left[record]
    return chosen


@pytest.mark.parametrize("seed", range(5))
def test_the_draw_can_be_repeated_as_the_manual_says_whatever_the_lines_order(seed):
    tonnes = [(n * 37 % 11) / 4 for n in range(60)]
    drawn = sampling.select(population(*tonnes).reverse(), seed, 20, threshold_t=99)
    assert set(drawn["record"]) == repeated(tonnes, seed, 20)


def test_a_lines_chance_follows_its_tonnes():
    three = population(1.0, 2.0, 7.0)
    drawn = Counter(sampling.select(three, seed, 1, 99)["record"].item() for seed in range(300))
    assert [drawn[n] / 300 for n in range(3)] == pytest.approx([0.1, 0.2, 0.7], abs=0.06)


def test_every_line_above_the_threshold_comes_on_top_of_those_drawn():
    some = population(50.0, 1.0, 0.0, 10.0, 70.0)
    assert sampling.select(some, 1, 0, 10)["record"].to_list() == [4, 0]
    assert sampling.select(some, 1, 9, 10).select("record", "above_threshold").rows() == [
        (4, True),
        (0, True),
        (3, False),
        (1, False),
    ]


def ledger(**columns):
    defaults = {"counted": True, "assumptions": "", "factor_rows": "", "asset": "Boiler"}
    given = pl.DataFrame(defaults | columns).with_row_index("record")
    return lines.finish(given, ()).with_columns(source=pl.lit("fleet")).lazy()


def test_a_slipped_digit_is_an_outlier_and_a_winter_is_not():
    assert analysis.outliers(ledger(co2e_t=[9.0, 10, 11, 10, 100, 10, 1]))["record"].to_list() == [
        4,
        6,
    ]
    assert analysis.outliers(
        ledger(co2e_t=[19.0, 18, 14, 10, 5, 2, 1, 2, 6, 10, 15, 18])
    ).is_empty()


def test_movements_include_what_began_and_what_stopped():
    now = ledger(asset=["A", "A", "New"], co2e_t=[5.0, 6, 3])
    before = ledger(asset=["A", "Gone"], co2e_t=[10.0, 8])
    assert analysis.movements(now, before).select("asset", "change_t", "change").rows() == [
        ("Gone", -8, -1),
        ("New", 3, None),
        ("A", 1, 0.1),
    ]


def test_own_factors_are_told_by_their_table_or_their_assumption():
    found = ledger(
        co2e_t=[1.0, 2, 4, 8],
        factor_rows=["gwp:AR5", "own_prices:3 gwp:AR5", "gwp:AR5 own_prices:4", "gwp:AR5"],
        assumptions=["size_unknown_own", "", "", "road_unstated supplier_factor"],
    )
    assert analysis.own_factors(found, ["gwp"]).select("code", "lines", "co2e_t").rows() == [
        ("supplier_factor", 1, 8),
        ("own_prices", 2, 6),
    ]
