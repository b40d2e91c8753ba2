"""From solutions of the relaxation to tours."""

import numpy as np

from museplan.families.museum.solvers.exact.branching import Branch, Restriction
from museplan.families.museum.solvers.exact.lp import Optimum
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.families.museum.solvers.incumbent import Incumbent
from museplan.runtime.jit import Floats


def settle(
    relaxation: Relaxation, incumbent: Incumbent, optimum: Optimum, low: Floats, high: Floats
) -> list[Branch]:
    """Give a whole walk its best works, and return branches that hold every better tour.

    A better tour either spends more time on works than this walk leaves, or visits a useful room
    that this walk does not.
    """
    doors, groups, instance = relaxation.doors, relaxation.groups, incumbent.instance
    walk = doors.walk(np.rint(relaxation.passes(optimum.values)).astype(np.int64))
    incumbent.offer(walk)
    if optimum.bound < incumbent.points + 1:
        return []
    left = instance.budget - instance.length(walk)
    elsewhere = relaxation.useful & (relaxation.visited(high) > 0) & ~np.isin(doors.original, walk)
    looked = optimum.values[relaxation.spent] @ [group.unit for group in groups]
    too_long = instance.length(walk) > incumbent.most_walking
    if too_long or looked > left + 0.5 or relaxation.visited(optimum.values)[elsewhere].sum() > 0.5:
        return _pin_a_door(relaxation, optimum, low, high)
    rooms = (np.flatnonzero(elsewhere) + relaxation.first_room).tolist()
    other_room = (Restriction(relaxation.column_for(rooms), 1, np.inf),) if rooms else ()
    if not groups:
        return [Branch(other_room)] if other_room else []
    unit = int(np.gcd.reduce([group.unit for group in groups]))
    looking = relaxation.column_for(
        relaxation.spent.tolist(), [group.unit // unit for group in groups]
    )
    branches = [Branch((Restriction(looking, left // unit + 1, np.inf),))]
    if other_room:
        branches.append(Branch((Restriction(looking, 0, left // unit), *other_room)))
    return branches


def _pin_a_door(
    relaxation: Relaxation, optimum: Optimum, low: Floats, high: Floats
) -> list[Branch]:
    """With very fine times, counts that are only nearly whole can gain a tick. Make one exact."""
    passes = relaxation.passes(optimum.values)
    free = np.flatnonzero(relaxation.passes(low) < relaxation.passes(high))
    if not len(free):
        return []  # The node holds only this walk.
    gains = np.abs(passes - np.rint(passes)) * (relaxation.doors.times + 1)
    door = int(free[np.argmax(gains[free])])
    count = round(passes[door])
    ranges = (0, count - 1), (count, count), (count + 1, np.inf)
    return [Branch((Restriction(door, *limits),)) for limits in ranges]


def favoured_rooms(relaxation: Relaxation, optimum: Optimum) -> list[int]:
    """The rooms that a fractional solution mostly visits, in depth-first order along its doors."""
    doors, passes = relaxation.doors, relaxation.passes(optimum.values)
    order, stack, seen = [], [doors.start], {doors.start}
    while stack:
        order.append(room := stack.pop())
        for door in sorted(doors.at(room).tolist(), key=passes.__getitem__):
            other = int(doors.heads[door] + doors.tails[door]) - room
            if passes[door] > 1e-3 and other not in seen:
                seen.add(other)
                stack.append(other)
    visited = relaxation.visited(optimum.values)
    return [int(doors.original[room]) for room in order if visited[room] > 0.4]
