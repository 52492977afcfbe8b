"""Numbers and names for people."""

import math

import pytest

from emvrp._report.formatting import aligned, format_columns, format_number, format_share


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (-0.0, "0"),
        (1200, "1,200"),
        (1234567.8, "1,234,568"),
        (12.34567, "12.346"),
        (0.00123456, "0.001235"),
        (-2.5, "-2.5"),
        (1e-5, "1e-05"),
        (1e15, "1e+15"),
        (math.inf, "inf"),
    ],
)
def test_a_number_keeps_about_five_digits(value, text):
    assert format_number(value) == text


def test_a_column_has_the_same_decimals_throughout():
    assert format_columns([["a", "b"], [1.0, 12.3456], [20.0, 1.0]]) == [["a", "b"], ["1", "12.35"], ["20", "1.00"]]


def test_wide_and_combining_characters_stay_aligned():
    assert aligned([["東京", "1"], ["e\u0301", "22"]], left_column=0) == ["東京   1", "e\u0301     22"]


def test_a_negative_number_that_rounds_to_zero_has_no_sign():
    assert format_columns([[1234.5], [-0.01], [-0.6]]) == [["1,234"], ["0"], ["-1"]]
    assert [format_share(fraction) for fraction in (-1e-5, -0.012)] == ["0.0%", "-1.2%"]
