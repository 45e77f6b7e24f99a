from decimal import Decimal

import pytest

from intake.figures import fixed, rounded, significant


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [
        (0.5, 0, "1"),
        (2.5, 0, "3"),
        (-2.5, 0, "-3"),
        (1.005, 2, "1.01"),
        (2.675, 2, "2.68"),
        (1.0049999, 2, "1.00"),
        (999.9995, 3, "1,000.000"),
        (1234.5, 2, "1,234.50"),
        (-0.0004, 3, "0.000"),
        (7, 1, "7.0"),
        (1e21, 1, "1,000,000,000,000,000,000,000.0"),
        (Decimal("123456789012345.6785"), 3, "123,456,789,012,345.679"),
    ],
)
def test_a_figure_is_rounded_half_up_as_it_was_written(value, places, text):
    assert fixed(value, places) == text
    assert rounded(value, places) == Decimal(text.replace(",", ""))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.0, "0"),
        (-0.0, "0"),
        (15_000.0, "15,000"),
        (0.1 + 0.2, "0.3"),
        (149.99160049, "149.9916"),
        (123_456_789.5, "123,456,790"),
        (9.99999996, "10"),
        (2.75956483e-9, "0.000000002759565"),
        (Decimal("1200.500"), "1,200.5"),
    ],
)
def test_a_value_in_a_formula_keeps_seven_digits_and_all_its_whole_ones(value, text):
    assert significant(value) == text
