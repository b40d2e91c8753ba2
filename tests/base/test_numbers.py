"""Exact numbers from text, and back."""

from fractions import Fraction

import pytest

from museplan.base.numbers import brief, common_denominator, decimal, parse_number, show


@pytest.mark.parametrize(
    ("word", "value"),
    [("7", 7), ("2.0", 2), ("1e3", 1000), ("0.1", Fraction(1, 10)), ("-.5", Fraction(-1, 2))],
)
def test_a_literal_is_exact_and_an_int_if_whole(word, value):
    parsed = parse_number(word)
    assert (parsed, type(parsed)) == (value, type(value))


@pytest.mark.parametrize("word", ["", ".", "1,5", "1/2", "1_000", "nan", "inf", "²"])
def test_other_words_are_no_numbers(word):
    assert parse_number(word) is None


@pytest.mark.parametrize("word", ["1" * 401, "1e401", "1e-401"])
def test_a_literal_past_the_limit_is_refused(word):
    with pytest.raises(OverflowError, match="400 digits"):
        parse_number(word)


@pytest.mark.parametrize(
    ("value", "written"),
    [(-3, "-3"), (Fraction(-1, 8), "-0.125"), (Fraction(1, 10**7), "0.0000001")],
)
def test_a_decimal_is_exact_and_has_no_exponent(value, written):
    assert decimal(value) == written


def test_a_number_without_a_decimal_is_shown_as_a_fraction():
    assert decimal(Fraction(1, 3)) is None
    assert show(Fraction(1, 3)) == "1/3"


def test_a_number_too_large_for_a_float_is_shown_rounded():
    assert show(10**5000 + 1) == "1.00000000000e+5000"


def test_brief_rounds_long_fractions_but_no_whole_numbers():
    assert brief(Fraction(10**20 + 1, 3 * 10**20)) == "0.333333333333"
    assert brief(10**20 + 1) == "100000000000000000001"


def test_the_common_denominator_is_the_least():
    assert common_denominator([5, Fraction(1, 4), Fraction(5, 6)]) == 12
