"""From solutions of the relaxation to tours.

A solution with a whole walk does not end a node, because the relaxation may still see a fraction of
a work. But an exact knapsack gives the best tour along that walk. A better tour than that must
spend more time on works than the walk leaves, or visit a useful room that the walk does not:
otherwise its works would have fitted along the walk. Those are the two branches.
"""

import numpy as np

from museplan.backends.lp import Optimum
from museplan.backends.mip import Ranges
from museplan.families.museum.solvers.exact.branching import Branch, Restriction
from museplan.families.museum.solvers.exact.relaxation import Relaxation
from museplan.families.museum.solvers.incumbent import Incumbent
from museplan.runtime.jit import Flags

_USED_DOOR = 1e-3
"""A door with more passes than this is followed by `favoured_rooms`."""
_FAVOURED_ROOM = 0.4
"""A room with a larger visit than this is favoured."""


def branch_on_walk(
    relaxation: Relaxation, incumbent: Incumbent, optimum: Optimum, ranges: Ranges
) -> list[Branch]:
    """Offer the optimum's walk, which must be whole. Return branches with every better tour."""
    instance = incumbent.instance
    passes = np.rint(relaxation.passes(optimum.values)).astype(np.int64)
    walk = relaxation.doors.walk(passes)
    incumbent.offer(walk)
    if optimum.bound < incumbent.cutoff:
        return []

    length = instance.length(walk)
    time_left = instance.budget - length
    is_open = relaxation.visited(ranges.high) > 0
    is_passed = np.isin(relaxation.doors.instance_room, walk)
    is_elsewhere = relaxation.is_useful & is_open & ~is_passed

    # The two branches must cut off the optimum, or the search would find it again. They do not if
    # it beats its own walk by means of the tolerances. The halves allow for rounding.
    units = [group.unit for group in relaxation.groups]
    viewing_time = optimum.values[relaxation.spent_columns] @ units
    views_too_long = viewing_time > time_left + 0.5
    visits_elsewhere = relaxation.visited(optimum.values)[is_elsewhere].sum() > 0.5
    if length > incumbent.most_walking or views_too_long or visits_elsewhere:
        return _pin_a_door(relaxation, optimum, ranges)
    return _more_time_or_another_room(relaxation, time_left, is_elsewhere)


def _more_time_or_another_room(
    relaxation: Relaxation, time_left: int, is_elsewhere: Flags
) -> list[Branch]:
    another_room = None
    room_columns = (relaxation.first_room_column + np.flatnonzero(is_elsewhere)).tolist()
    if room_columns:
        visits = relaxation.sum_column(room_columns, [1] * len(room_columns))
        another_room = Restriction(visits, 1, np.inf)

    if not relaxation.groups:  # No work takes time, so more time is of no use.
        return [Branch((another_room,))] if another_room else []

    # Count the viewing time in the largest unit that keeps it whole.
    units = [group.unit for group in relaxation.groups]
    common_unit = int(np.gcd.reduce(units))
    weights = [unit // common_unit for unit in units]
    viewing = relaxation.sum_column(relaxation.spent_columns, weights)
    units_left = time_left // common_unit

    more_time = Restriction(viewing, units_left + 1, np.inf)
    branches = [Branch((more_time,))]
    if another_room:
        no_more_time = Restriction(viewing, 0, units_left)
        branches.append(Branch((no_more_time, another_room)))
    return branches


def _pin_a_door(relaxation: Relaxation, optimum: Optimum, ranges: Ranges) -> list[Branch]:
    """Branch on whether one door has fewer passes, exactly as many, or more.

    With very fine times, counts that are only nearly whole can gain a tick. This makes one exact.
    """
    is_undecided = relaxation.passes(ranges.low) < relaxation.passes(ranges.high)
    undecided = np.flatnonzero(is_undecided)
    if len(undecided) == 0:
        return []  # The node holds only this walk, which has been offered.

    passes = relaxation.passes(optimum.values)
    ticks_gained = np.abs(passes - np.rint(passes)) * (relaxation.doors.times + 1)
    door = int(undecided[np.argmax(ticks_gained[undecided])])
    count = round(passes[door])
    return [
        Branch((Restriction(door, 0, count - 1),)),
        Branch((Restriction(door, count, count),)),
        Branch((Restriction(door, count + 1, np.inf),)),
    ]


def favoured_rooms(relaxation: Relaxation, optimum: Optimum) -> list[int]:
    """Return the instance's rooms that a fractional solution mostly visits, in a walking order."""
    doors = relaxation.doors
    passes = relaxation.passes(optimum.values)

    # Search depth first. The most used door goes on the stack last, and so is followed first.
    order = []
    stack = [doors.start]
    seen = {doors.start}
    while stack:
        room = stack.pop()
        order.append(room)
        for door in sorted(doors.at(room).tolist(), key=lambda door: passes[door]):
            neighbour = doors.beyond(door, room)
            if passes[door] > _USED_DOOR and neighbour not in seen:
                seen.add(neighbour)
                stack.append(neighbour)

    visited = relaxation.visited(optimum.values)
    return [int(doors.instance_room[room]) for room in order if visited[room] > _FAVOURED_ROOM]
