import polars as pl
import pytest

from intake import problems
from intake.problems import WARNING, Rule

TEXT = pl.col("text")
NOT_A_NUMBER = Rule("text", ~TEXT.str.contains(r"^\d+$"), "not a number")


@pytest.mark.parametrize(
    ("later", "records"),
    [
        pytest.param(TEXT.cast(pl.Int64) > 5, [1, 3], id="would fail on the stopped record"),
        pytest.param((TEXT == "7") & (pl.len() == 2), [1, 3], id="holds only without it"),
        pytest.param(TEXT == "x", [1], id="holds only for it"),
    ],
)
def test_a_later_rule_sees_only_the_records_that_earlier_ones_left(later, records):
    given = pl.DataFrame({"record": [1, 2, 3], "text": ["x", "1", "7"]})
    rules = [NOT_A_NUMBER, Rule("text", later, "later", severity=WARNING)]
    assert problems.find(given, "log", rules)["record"].to_list() == records
