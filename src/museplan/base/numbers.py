"""Exact numbers. Whole ones are ints, which is several times faster than all fractions."""

import re
from collections.abc import Iterable
from fractions import Fraction
from math import isfinite, lcm

Number = int | Fraction

MAX_DIGITS = 400
"""The limit on a literal's length and on its exponent. "1e999999999" would fill the memory."""

_MAX_BITS_SHOWN = 1000
_MAX_BRIEF_LENGTH = 16
_SAFE_FOR_FLOAT = 10**300
_ROUNDED = ".12g"

_LITERAL = re.compile(
    r"""
    [-+]?
    (?: [0-9]+ \.? [0-9]* | \. [0-9]+ )
    (?: e (?P<exponent> [-+]? [0-9]+ ) )?
    """,
    re.VERBOSE,
)


def exact(value: Number) -> Number:
    """Return the same number, as an int if it is whole."""
    return value.numerator if value.denominator == 1 else value


def parse_number(word: str) -> Number | None:
    """Return the value of a lower-case literal such as 7, -.5 or 5e-05, or None if it is not one.

    Raises OverflowError if its length or its exponent is above MAX_DIGITS.
    """
    # Most numbers in a large problem are plain digits, which need no Fraction.
    if len(word) <= MAX_DIGITS and word.isascii() and word.isdigit():
        return int(word)

    # One character past the limit shows that a literal is too long, however long it is.
    match = _LITERAL.fullmatch(word[: MAX_DIGITS + 1])
    if match is None:
        return None
    exponent = int(match["exponent"] or 0)
    if len(word) > MAX_DIGITS or abs(exponent) > MAX_DIGITS:
        raise OverflowError(f"this number is longer than the limit of {MAX_DIGITS} digits")
    return exact(Fraction(word))


def non_negative(value: object) -> Number | None:
    """Return a caller's number as an exact one, or None if it is no finite number of at least 0.

    A float is taken as it prints, so that 0.1 is a tenth.
    """
    if isinstance(value, float) and isfinite(value):
        value = Fraction(str(value))
    if not isinstance(value, int | Fraction) or value < 0:
        return None
    return exact(value)


def size(value: Number) -> Number:
    """Return the absolute value. This is `abs` with a type that mypy can follow."""
    return -value if value < 0 else value


def bit_length(value: Number) -> int:
    """Return the number of bits in the numerator or the denominator, whichever has more."""
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def decimal(value: Number) -> str | None:
    """Return the exact decimal form without an exponent, or None if it would never end."""
    if value.denominator == 1:
        return str(value.numerator)

    # The form ends only if the denominator is 2^a * 5^b. It then needs max(a, b) places, which
    # is less than the denominator's number of bits.
    places = value.denominator.bit_length()
    scaled, remainder = divmod(abs(value.numerator) * 10**places, value.denominator)
    if remainder:
        return None

    digits = str(scaled).rjust(places + 1, "0")
    sign = "-" if value < 0 else ""
    before_point = digits[:-places]
    after_point = digits[-places:].rstrip("0")
    return f"{sign}{before_point}.{after_point}"


def show(value: Number) -> str:
    """Return the number for a person to read: exact, unless that takes hundreds of digits."""
    if bit_length(value) > _MAX_BITS_SHOWN:
        from decimal import Decimal  # A float might overflow here.

        quotient = Decimal(value.numerator) / Decimal(value.denominator)
        return format(quotient, _ROUNDED)
    return decimal(value) or str(value)


def brief(value: Number) -> str:
    """Return the number as `show` does, but round a long fraction to 12 digits."""
    shown = show(value)
    if len(shown) <= _MAX_BRIEF_LENGTH or value.denominator == 1:
        return shown
    if size(value) > _SAFE_FOR_FLOAT:
        return shown
    return format(float(value), _ROUNDED)


def common_denominator(values: Iterable[Number]) -> int:
    """Return the least factor that makes all the values whole."""
    denominators = {value.denominator for value in values}
    return lcm(*denominators)
