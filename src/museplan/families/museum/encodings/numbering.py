"""Random depth-first numberings of the rooms, which look at neither utilities nor times.

In a tree, every set of rooms has a shortest tour that stops in depth-first order, and a floor
plan is nearly a tree. Fixing such an order removes the many equivalent ways of walking, and with
them the need to remember which rooms were visited.
"""

from collections.abc import Sequence
from random import Random

from museplan.families.museum.instance import Instance


def numbering(instance: Instance, walk: Sequence[int], random: Random) -> list[int]:
    """All rooms in an order that allows the walk, with the others as excursions from it.

    The walk is the planner's own best so far, or only the start.
    """
    slot: dict[int, int] = {}
    for position in random.sample(range(len(walk)), len(walk)):
        slot[walk[position]] = position  # A room that is passed twice keeps one of its places.
    children: dict[int | tuple[int], list[int]] = {}
    seen = set(walk)
    frontier: list[tuple[int | tuple[int], int]] = [((p,), room) for p, room in enumerate(walk)]
    random.shuffle(frontier)
    restlessness = random.choice((0.03, 0.1, 0.3))
    while frontier:
        if random.random() < restlessness:
            frontier.append(frontier.pop(random.randrange(len(frontier))))
        parent, room = frontier[-1]
        unseen = [head for head, _ in instance.graph.successors.get(room, ()) if head not in seen]
        if not unseen:
            frontier.pop()
            continue
        child = random.choice(unseen)
        seen.add(child)
        children.setdefault(parent, []).append(child)
        frontier.append((child, child))
    order = []
    for position, room in enumerate(walk):
        if slot[room] == position:
            order.append(room)
        stack = list(children.get((position,), ()))
        while stack:
            order.append(stack.pop())
            stack += children.get(order[-1], ())
    return order
