"""Checks and values a walk straight from the problem's definition, with no PDDL and no solver."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from museplan.base.numbers import Number, common_denominator, exact
from museplan.families.search.model import Search, Walk


def faults(search: Search, walk: Walk) -> Iterator[str]:
    if len(walk) != search.steps:
        yield f"it has {len(walk)} steps, not {search.steps}"
    for here, there in pairwise((search.start, *walk)):
        if there not in search.choices(here):
            yield f"no edge leads from {search.cells[here]} to {search.cells[there]}"


def successes(search: Search, walk: Walk) -> list[Number]:
    """For each step, the chance of finding the object just then. Equations (2) and (5).

    Masses are whole numbers over one denominator, which is far quicker than fractions.
    """
    fine = common_denominator(chance for row in search.motion for chance in row.values())
    motion = [[(to, int(chance * fine)) for to, chance in row.items()] for row in search.motion]
    scale = common_denominator(search.prior)
    masses = Counter({cell: int(p * scale) for cell, p in enumerate(search.prior) if p})
    found = []
    for searched in walk:
        pod, later = search.pod[searched], Counter[int]()
        found.append(exact(Fraction(masses[searched], scale) * pod))
        for cell, mass in masses.items():
            left = mass * (pod.denominator - pod.numerator * (cell == searched))
            for target, weight in motion[cell]:
                later[target] += left * weight
        masses, scale = later, scale * fine * pod.denominator
    return found


def value(search: Search, walk: Walk) -> Number:
    """Equation (6)."""
    return exact(sum(successes(search, walk)))
