"""Random depth-first orders of the rooms, which look at neither utilities nor times.

In a tree, every set of rooms has a shortest tour that stops in depth-first order, and a floor
plan is nearly a tree. Fixing such an order removes the many equivalent ways of walking, and with
them the need to remember which rooms were visited.

The order is built around a given walk. The rooms off the walk are grown into trees that hang on
it, and each tree is listed as an excursion from the place where it hangs.
"""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from museplan.families.museum.instance import Instance

_JUMP_CHANCES = (0.03, 0.1, 0.3)
"""How often the search leaves its branch for another. Rarely gives deep trees, often bushy ones."""


class _Node(NamedTuple):
    """A room in the forest of excursions. A room that the walk passes twice is two roots."""

    room: int
    children: list["_Node"]


def depth_first_order(instance: Instance, walk: Sequence[int], random: Random) -> list[int]:
    """Return all rooms in an order that follows the walk, with the others as excursions from it.

    The walk is the planner's own best so far, or only the start.
    """
    # A room that the walk passes twice is listed at one of its positions, chosen at random.
    listed_at = {}
    for position in random.sample(range(len(walk)), len(walk)):
        listed_at[walk[position]] = position

    order = []
    for position, root in enumerate(_grow_excursions(instance, walk, random)):
        if listed_at[root.room] == position:
            order.append(root.room)
        order += _descendants(root)
    return order


def _grow_excursions(instance: Instance, walk: Sequence[int], random: Random) -> list[_Node]:
    """Return a tree for each position of the walk. Each room off the walk is in one of them."""
    roots = [_Node(room, []) for room in walk]
    reached = set(walk)

    stack = list(roots)
    random.shuffle(stack)
    jump_chance = random.choice(_JUMP_CHANCES)
    while stack:
        # Without jumps, the first tree would take nearly all the rooms.
        if random.random() < jump_chance:
            stack.append(stack.pop(random.randrange(len(stack))))

        node = stack[-1]
        successors = instance.graph.successors.get(node.room, ())
        new_rooms = [room for room, _ in successors if room not in reached]
        if not new_rooms:
            stack.pop()
            continue

        child = _Node(random.choice(new_rooms), [])
        reached.add(child.room)
        node.children.append(child)
        stack.append(child)
    return roots


def _descendants(root: _Node) -> list[int]:
    """Return the rooms below the root, each before its own descendants."""
    rooms = []
    stack = list(root.children)  # A tree can be too deep for recursion.
    while stack:
        node = stack.pop()
        rooms.append(node.room)
        stack += node.children
    return rooms
