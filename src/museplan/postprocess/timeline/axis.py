"""Round numbers for a time axis."""

from fractions import Fraction

from museplan.base.numbers import Number, exact


def tick_interval(end: Number, most: int, whole: bool = False) -> Number:
    """Return the least round number of which at most `most` fit between 0 and `end`.

    Round numbers are 1, 2 and 5 times a power of ten. `whole` rules out those below 1.
    """
    least = Fraction(end, most)
    if whole:
        least = max(least, Fraction(1))
    power = Fraction(1)
    while power > least:
        power /= 10
    while power * 10 < least:
        power *= 10
    return exact(next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least))


def ticks(end: Number, interval: Number) -> list[Number]:
    """Return the multiples of the interval from 0 to `end`."""
    return [exact(count * interval) for count in range(end // interval + 1)]
