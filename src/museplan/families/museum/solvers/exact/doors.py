"""The walk as a count of passes for each door, whichever way it is passed.

Two opposite arcs of equal time are one two-way door, and any other arc is a one-way door. Unless
the walk ends where it starts, a last one-way door from the end back to the start closes it.

Whole counts then describe a walk exactly when they are connected, even at every room, and
*balanced*: no set of rooms is left through one-way doors more often than it is entered through
doors of any kind. This is Ford and Fulkerson's condition for a mixed graph to be Eulerian.
"""

from typing import NamedTuple

import numpy as np

from museplan.backends.lp import NumericalError
from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.network import Network
from museplan.families.museum.solvers.passages import Arc, Passages, euler_walk
from museplan.runtime.jit import Flags, Floats, Ints

NO_ROOM = -1


class _Door(NamedTuple):
    tail: int
    head: int
    time: int
    two_way: bool


class Doors:
    """The doors of some passages. Rooms are numbered afresh, without those that have no door."""

    def __init__(self, instance: Instance, passages: Passages) -> None:
        self._passages = passages
        required = [instance.start, instance.end, *instance.stops]
        with_doors = [room for arc in passages for room in arc]
        self.instance_room = np.unique(required + with_doors)
        """The instance's number for each room."""
        self.room_count = len(self.instance_room)
        self.own_room = np.full(len(instance.rooms), NO_ROOM)
        """The number here for each room of the instance, or NO_ROOM."""
        self.own_room[self.instance_room] = np.arange(self.room_count)
        self.required = self.own_room[required]
        self.start = int(self.own_room[instance.start])

        doors = _paired(passages)
        self._real_doors = len(doors)
        self.closing_door: int | None = None
        if instance.start != instance.end:
            self.closing_door = len(doors)
            doors.append(_Door(instance.end, instance.start, time=0, two_way=False))
        self.tails = self.own_room[[door.tail for door in doors]]
        self.heads = self.own_room[[door.head for door in doors]]
        self.times = np.array([door.time for door in doors], np.float64)
        self.two_way = np.array([door.two_way for door in doors], np.bool_)

        # For flows, door d is the arc d forwards and the arc d + len(self) backwards.
        self._both_ways = Network(
            self.room_count,
            tails=np.concatenate((self.tails, self.heads)),
            heads=np.concatenate((self.heads, self.tails)),
        )

    def __len__(self) -> int:
        return len(self.tails)

    def at(self, room: int) -> Ints:
        """Return the doors of a room."""
        arcs = self._both_ways.arcs_at(room)
        return arcs[arcs < len(self)]

    def beyond(self, door: int, room: int) -> int:
        """Return the room on the other side of a door."""
        if self.tails[door] == room:
            return int(self.heads[door])
        return int(self.tails[door])

    def entries(self, passes: Floats) -> Floats:
        """Return how often each room is entered, which is half the passes through its doors."""
        return np.bincount(self._both_ways.heads, np.tile(passes, 2), self.room_count) / 2

    def connectivity_cuts(self, passes: Floats, visited: Floats) -> list[tuple[int, list[int]]]:
        """Return rooms, each with doors that a walk to it passes twice but `passes` does not."""
        door_count = len(self)
        each_way = np.tile(passes / 2, 2)
        cuts = []
        for room, arcs in self._both_ways.connectivity_cuts(each_way, visited, self.start):
            cuts.append((room, [arc % door_count for arc in arcs]))
        return cuts

    def unbalanced_sets(self, passes: Floats) -> list[list[int]]:
        """Return sets of rooms that are left more often than they can be entered."""
        # What one-way doors leave uneven, the two-way doors must carry back, in either direction.
        surplus = self._surplus(passes * ~self.two_way)
        capacity = np.tile(passes * self.two_way, 2)
        return self._both_ways.starved_sets(capacity, surplus)

    def crossing(self, rooms: list[int]) -> tuple[Ints, Flags]:
        """Return the doors between a set of rooms and the rest, and which of them only lead out."""
        inside = np.zeros(self.room_count, np.bool_)
        inside[rooms] = True
        doors = np.flatnonzero(inside[self.tails] != inside[self.heads])
        only_out = inside[self.tails[doors]] & ~self.two_way[doors]
        return doors, only_out

    def walk(self, passes: Ints) -> list[int]:
        """Return the walk in the instance that whole counts describe.

        Raises NumericalError if they are not even and balanced.
        """
        # Pass every door forwards, then turn round chains of two-way passes until each room is
        # left as often as it is entered. Turning one pass moves a surplus of two.
        forwards_capacity = np.zeros(len(self))
        capacity = np.concatenate((forwards_capacity, passes * self.two_way), dtype=np.float64)
        turned = self._both_ways.balancing_flow(capacity, self._surplus(passes) / 2)
        if turned is None:
            raise NumericalError("the counts of the doors describe no walk")
        backwards = np.rint(turned[len(self) :]).astype(np.int64)

        arc_passes = {}
        for door in self._used(passes):
            arc_passes[self._arc(door)] = passes[door] - backwards[door]
        for door in self._used(backwards):
            tail, head = self._arc(door)
            arc_passes[head, tail] = backwards[door]
        start = int(self.instance_room[self.start])
        return euler_walk(start, arc_passes, self._passages)

    def open_passages(self, most_passes: Floats) -> Passages:
        """Return the passages of the doors that may still be passed."""
        arcs = [self._arc(door) for door in self._used(most_passes)]
        for door in self._used(most_passes * self.two_way):
            tail, head = self._arc(door)
            arcs.append((head, tail))
        return {arc: self._passages[arc] for arc in arcs}

    def _surplus(self, passes: Floats | Ints) -> Floats:
        """Return how much more often each room is entered than left, if all passes go forwards."""
        entered = np.bincount(self.heads, passes, self.room_count)
        left = np.bincount(self.tails, passes, self.room_count)
        return (entered - left).astype(np.float64)

    def _used(self, passes: Floats | Ints) -> list[int]:
        """Return the doors with a count, but for the one that closes the walk."""
        return list(np.flatnonzero(passes[: self._real_doors]).tolist())

    def _arc(self, door: int) -> Arc:
        """Return a door's forward arc, in the instance's room numbers."""
        tail = self.instance_room[self.tails[door]]
        head = self.instance_room[self.heads[door]]
        return int(tail), int(head)


def _paired(passages: Passages) -> list[_Door]:
    """Return a door for each pair of opposite arcs of equal time, and for each other arc."""
    doors = []
    for (tail, head), passage in passages.items():
        opposite = passages.get((head, tail))
        two_way = opposite is not None and opposite.time == passage.time
        if tail < head or not two_way:
            doors.append(_Door(tail, head, passage.time, two_way))
    return doors
