"""A simple temporal network that keeps the distances between all its points.

The points are time 0, and the start and the end of each operation. `distances[a, b]` is the most
by which point b can lie after point a. It is negative if b must lie before a.
"""

from museplan.runtime.jit import Ints, lean, lean_inlined

ORIGIN = 0
UNBOUNDED = 2**60


@lean_inlined
def start_of(operation: int) -> int:
    return 2 * operation + 1


@lean_inlined
def end_of(operation: int) -> int:
    return 2 * operation + 2


@lean
def at_most(distances: Ints, first: int, second: int, gap: int) -> bool:
    """Let the second point lie at most `gap` after the first. Return whether that is possible."""
    if gap + distances[second, first] < 0:
        return False
    for source in range(len(distances)):
        if distances[source, first] == UNBOUNDED:
            continue
        to_second = distances[source, first] + gap
        if to_second >= distances[source, second]:
            continue  # No path from this source gains by the new arc.
        for target in range(len(distances)):
            onward = distances[second, target]
            if onward != UNBOUNDED:
                distances[source, target] = min(distances[source, target], to_second + onward)
    return True


@lean_inlined
def at_least(distances: Ints, first: int, second: int, gap: int) -> bool:
    """Let the second point lie at least `gap` after the first. Return whether that is possible."""
    return at_most(distances, second, first, -gap)
