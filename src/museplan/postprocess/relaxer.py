"""The Relaxer: a deordering of a plan in polynomial time.

Each required literal gets a causal link from its earliest adder since the last deleter, or from the
initial state. Every deleter stays on the side of the link where it was, so no linearisation can
break the link. The result is valid, but need not be the least.

The algorithm is due to Kambhampati and Kedar (1994). This follows its presentation as algorithm 1
of Muise, McIlraith and Beck (2011).
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence

from museplan.postprocess.causal_links import RequiredLiteral, Requirements
from museplan.postprocess.partial_order import Ordering, PartialOrder


def deorder(requirements: Requirements, sequence: Sequence[int]) -> PartialOrder:
    """Return a partial order of the steps in `sequence`, which must meet the requirements.

    The sequence may be the plan itself, or some of its steps in another order.
    """
    goal = requirements.goal
    positions = {step: position for position, step in enumerate((*sequence, goal))}

    # The goal comes last in any case, and is no step of the result.
    orderings = set()
    for literal in requirements.literals:
        for first, second in _protecting_orderings(literal, positions):
            if second != positions[goal]:
                orderings.add((sequence[first], sequence[second]))
    for first, second in requirements.orderings | requirements.dependencies:
        if first in positions and second in positions and second != goal:
            orderings.add((first, second))
    return PartialOrder.of(sequence, orderings)


def _protecting_orderings(
    literal: RequiredLiteral, positions: Mapping[int, int]
) -> Iterator[Ordering]:
    """Yield a safe causal link for each consumer, as pairs of positions in the sequence."""

    def in_sequence(steps: Iterable[int]) -> list[int]:
        return sorted(positions[step] for step in steps if step in positions)

    adders = in_sequence(literal.adders)
    deleters = in_sequence(literal.deleters)
    for consumer in in_sequence(literal.consumers):
        # A consumer that deletes the literal itself is in neither list.
        earlier_deleters = deleters[: bisect_left(deleters, consumer)]
        later_deleters = deleters[bisect_right(deleters, consumer) :]
        for deleter in later_deleters:
            yield consumer, deleter

        if earlier_deleters:
            achiever = adders[bisect_right(adders, earlier_deleters[-1])]
        elif literal.holds_initially:
            continue  # The link starts at the initial state, which is before everything.
        else:
            achiever = adders[0]
        yield achiever, consumer
        for deleter in earlier_deleters:
            yield deleter, achiever
