from itertools import pairwise

import polars as pl
from hypothesis import given
from hypothesis import strategies as st

from ledger.spans import ASSET, COUNTS, Span


@given(st.dictionaries(st.integers(10, 500), st.integers(1, 30)), st.integers(1, 100))
def test_cut_spans_leave_no_gap_and_overshoot_by_one_asset_at_most(counts, most):
    spans = Span(ASSET, 10, 500).cut(pl.DataFrame([*counts.items()], COUNTS, orient="row"), most)
    assert (spans[0].first, spans[-1].last) == (10, 500)
    assert all(a.first <= a.last == b.first - 1 for a, b in pairwise(spans))
    for span in spans:
        inside = [counts[number] for number in sorted(counts) if span.first <= number <= span.last]
        assert sum(inside[:-1]) <= most
