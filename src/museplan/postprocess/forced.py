"""Finds steps and orderings that every order meeting a plan's requirements must have.

The MaxSAT encoding treats them as constants, which leaves little to search for in a deordering.
Its proofs of minimality rest on each rule here being necessary, so each gives its reason.
"""

from collections.abc import Iterator

from museplan.postprocess.causal_links import RequiredLiteral, Requirements
from museplan.postprocess.partial_order import Ordering


def essential_steps(requirements: Requirements) -> set[int]:
    """Return the steps that cannot be dropped, because the goal depends on them."""
    needed_by: dict[int, list[int]] = {}
    for first, second in [*requirements.dependencies, *_links_from_only_adders(requirements)]:
        needed_by.setdefault(second, []).append(first)

    essential: set[int] = set()
    waiting = [requirements.goal]
    while waiting:
        found = set(needed_by.get(waiting.pop(), ())) - essential
        essential |= found
        waiting.extend(found)
    return essential


def forced_orderings(requirements: Requirements, only_deorder: bool) -> Iterator[Ordering]:
    """Yield orderings that hold wherever both of their steps are kept."""
    yield from requirements.orderings
    yield from requirements.dependencies
    yield from _links_from_only_adders(requirements)
    for literal in requirements.literals:
        # Interfering steps are ordered one way or the other. A deordering has only the plan's way.
        # If nothing adds the literal, the consumer must come first, as it does in the plan.
        if only_deorder or not literal.adders:
            yield from _interferences_over(literal)
    if only_deorder:
        for literal in requirements.literals:
            yield from _links_forced_in_deordering(literal)


def interferences(requirements: Requirements) -> Iterator[Ordering]:
    """Yield the pairs of steps that must be ordered one way or the other, in the plan's order.

    These are a consumer and a deleter of one literal. Were they unordered, some linearisation
    would run the deleter directly before the consumer.
    """
    for literal in requirements.literals:
        yield from _interferences_over(literal)


def _interferences_over(literal: RequiredLiteral) -> Iterator[Ordering]:
    for consumer in literal.consumers:
        for deleter in literal.deleters:
            if deleter != consumer:
                yield min(consumer, deleter), max(consumer, deleter)


def _links_from_only_adders(requirements: Requirements) -> Iterator[Ordering]:
    """A literal that is false at first, and that only one other step adds, must come from it."""
    for literal in requirements.literals:
        if literal.holds_initially:
            continue
        for consumer in literal.consumers:
            other_adders = [adder for adder in literal.adders if adder != consumer]
            if len(other_adders) == 1:
                yield other_adders[0], consumer


def _links_forced_in_deordering(literal: RequiredLiteral) -> Iterator[Ordering]:
    """In a deordering, only an adder between the last deleter and the consumer can help it."""
    for consumer in literal.consumers:
        earlier_deleters = [deleter for deleter in literal.deleters if deleter < consumer]
        if literal.holds_initially and not earlier_deleters:
            continue
        last_deleter = max(earlier_deleters, default=-1)
        candidates = [adder for adder in literal.adders if last_deleter < adder < consumer]
        if len(candidates) == 1:
            yield candidates[0], consumer
            if earlier_deleters:
                yield last_deleter, candidates[0]
