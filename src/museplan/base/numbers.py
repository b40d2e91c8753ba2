"""Exact numbers. Whole ones are ints, which is several times faster than all fractions."""

import re
from collections.abc import Iterable
from fractions import Fraction
from math import lcm

Number = int | Fraction

MAX_DIGITS = 400

_LITERAL = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e([-+]?[0-9]+))?")


def exact(value: Number) -> Number:
    """The same number, as an int if it is whole."""
    return value.numerator if value.denominator == 1 else value


def parse_number(word: str) -> Number | None:
    """The value of a decimal literal; None if it is not one; OverflowError if it is too long."""
    if len(word) <= MAX_DIGITS and word.isascii() and word.isdigit():
        return int(word)
    match = _LITERAL.fullmatch(word[: MAX_DIGITS + 1])
    if match is None:
        return None
    if len(word) > MAX_DIGITS or abs(int(match[1] or 0)) > MAX_DIGITS:
        raise OverflowError(f"this number is longer than the limit of {MAX_DIGITS} digits")
    return exact(Fraction(word))


def size(value: Number) -> Number:
    """`abs`, with a type that mypy can follow."""
    return -value if value < 0 else value


def decimal(value: Number) -> str | None:
    """The exact decimal form without an exponent, or None where it would never end."""
    if value.denominator == 1:
        return str(value.numerator)
    places = value.denominator.bit_length()
    scaled, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
    if rest:
        return None
    digits = str(scaled).rjust(places + 1, "0")
    return f"{'-' * (value < 0)}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def show(value: Number) -> str:
    """The number for a person to read: exact, unless that takes hundreds of digits."""
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > 1000:
        from decimal import Decimal

        return f"{Decimal(value.numerator) / Decimal(value.denominator):.12g}"
    return decimal(value) or str(value)


def brief(value: Number) -> str:
    """As `show`, but a long fraction is rounded to 12 digits."""
    shown = show(value)
    short = len(shown) <= 16 or value.denominator == 1 or size(value) > 10**300
    return shown if short else f"{float(value):.12g}"


def common_denominator(values: Iterable[Number]) -> int:
    """The least factor that makes all the values whole."""
    return lcm(*{value.denominator for value in values})
