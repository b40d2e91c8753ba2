"""The paper's Relaxer (algorithm 1): a deordering in polynomial time.

Each need is linked to its earliest adder since the last deleter. Deleters stay on their side of
the link, so no order can break it.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from museplan.postprocess.needs import Needs
from museplan.postprocess.orders import Order, Pair


def relaxer(needs: Needs, sequence: Sequence[int]) -> Order:
    """`sequence` holds steps in an order that meets the needs."""
    places = {step: place for place, step in enumerate((*sequence, needs.goal))}
    fixed = (pair for pair in needs.precedes | needs.enables if places.keys() >= set(pair))
    linked = ((sequence[a], sequence[b]) for a, b in _links(needs, places) if b < len(sequence))
    return Order.of(sequence, {*linked, *(pair for pair in fixed if pair[1] != needs.goal)})


def _links(needs: Needs, places: dict[int, int]) -> Iterator[Pair]:
    for need in needs.literals:
        users, adders, deleters = (
            sorted(places[step] for step in steps if step in places)
            for steps in (need.users, need.adders, need.deleters)
        )
        for user in users:
            earlier = deleters[: bisect_left(deleters, user)]
            yield from ((user, deleter) for deleter in deleters[bisect_right(deleters, user) :])
            if earlier or not need.initially:
                achiever = adders[bisect_right(adders, earlier[-1]) if earlier else 0]
                yield achiever, user
                yield from ((deleter, achiever) for deleter in earlier)
