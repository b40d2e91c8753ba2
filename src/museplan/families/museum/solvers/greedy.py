"""The baseline of the paper's introduction: take works by falling utility while they still fit.

A work in a new room puts that room where it lengthens the walk least.
"""

from collections.abc import Callable
from itertools import pairwise

from museplan.families.museum.instance import Instance, Solution
from museplan.runtime.result import Outcome, Status


def solve(send: Callable[[Solution], object], instance: Instance, *_: object) -> Outcome:
    route, left = [instance.start, instance.end], instance.budget - instance.to_end[instance.start]
    wishes: list[tuple[int, int, int | None]] = [(room, 0, None) for room in sorted(instance.stops)]
    ranked = sorted(enumerate(instance.items), key=lambda pair: -pair[1].utility)
    wishes += [(item.room, item.time, number) for number, item in ranked]
    seen = []
    for room, time, number in wishes:
        detour, position = (
            (0, 0) if room in route or time > left else _insertion(instance, route, room)
        )
        if detour + time <= left:
            left -= detour + time
            route[position:position] = [room] if position else []
            seen += [] if number is None else [number]
        elif number is None:
            return Outcome(
                Status.UNSUPPORTED, "greedy found no order of the required works that fits"
            )
    legs = (instance.graph.tree(one).path(other) for one, other in pairwise(route))
    send(Solution((instance.start, *(room for leg in legs for room in leg)), tuple(seen)))
    return Outcome(Status.SOLVED)


def _insertion(instance: Instance, route: list[int], room: int) -> tuple[int, int]:
    """The least detour, and the position for it."""

    def far(one: int, other: int) -> int:
        return instance.graph.tree(one).distance.get(other, 2 * instance.budget + 1)

    return min(
        (far(a, room) + far(room, b) - far(a, b), i) for i, (a, b) in enumerate(pairwise(route), 1)
    )
