"""Checks and values a walk straight from the problem's definition, with no PDDL and no solver."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from museplan.base.numbers import Number, common_denominator, exact
from museplan.families.search.model import Search, Walk


def faults(search: Search, walk: Walk) -> Iterator[str]:
    """Yield each reason why the walk is no solution of the search."""
    if len(walk) != search.steps:
        yield f"it has {len(walk)} steps, not {search.steps}"
    for here, there in pairwise((search.start, *walk)):
        if there not in search.choices(here):
            yield f"no edge leads from {search.cells[here]} to {search.cells[there]}"


def value(search: Search, walk: Walk) -> Number:
    """Return the exact probability that the walk finds the object (equation 6)."""
    return exact(sum(successes(search, walk)))


def successes(search: Search, walk: Walk) -> list[Number]:
    """Return, for each step, the exact probability of finding the object at just that step."""
    # Masses are whole numbers over one denominator, `scale`. That is far quicker than fractions.
    weights, motion_scale = whole_motion(search)
    masses, scale = whole_prior(search)

    found = []
    for searched in walk:
        pod = search.pod[searched]
        found.append(exact(Fraction(masses[searched], scale) * pod))  # Equation 2.

        # What the search has missed moves on (equation 5).
        later = Counter[int]()
        for cell, mass in masses.items():
            missed = mass * pod.denominator
            if cell == searched:
                missed -= mass * pod.numerator
            for target, weight in weights[cell].items():
                later[target] += missed * weight
        masses = later
        scale *= motion_scale * pod.denominator
    return found


def whole_prior(search: Search) -> tuple[Counter[int], int]:
    """Return the prior's entries above 0 as whole numbers, and their common denominator."""
    scale = common_denominator(search.prior)
    masses = Counter[int]()
    for cell, probability in enumerate(search.prior):
        if probability > 0:
            masses[cell] = int(probability * scale)
    return masses, scale


def whole_motion(search: Search) -> tuple[list[dict[int, int]], int]:
    """Return the motion matrix as whole numbers, and their common denominator."""
    scale = common_denominator(entry for row in search.motion for entry in row.values())
    weights = []
    for row in search.motion:
        weights.append({target: int(entry * scale) for target, entry in row.items()})
    return weights, scale
