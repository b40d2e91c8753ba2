"""The walk as a count for each door, whichever way it is passed.

Two opposite arcs of equal time are one two-way door. A last, one-way door from the end back to
the start closes the walk. Whole counts then describe a walk exactly when they are connected, even
at every room, and balanced: no set of rooms is left through one-way doors more often than it is
entered through doors of any kind (Ford and Fulkerson, on mixed Eulerian graphs).
"""

from collections.abc import Iterator

import numpy as np

from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.exact.lp import NumericalError
from museplan.families.museum.solvers.network import Network, Paths, euler_walk
from museplan.runtime.jit import Flags, Floats, Ints


class Doors:
    """Rooms are numbered afresh, without those that have no door."""

    def __init__(self, instance: Instance, paths: Paths) -> None:
        required = [instance.start, instance.end, *instance.stops]
        self.original = np.unique([*required, *(room for arc in paths for room in arc)])
        """The instance's number for each room."""
        self.number = np.full(len(instance.rooms), -1)
        self.number[self.original] = np.arange(len(self.original))
        self.rooms, self.required, self._paths = len(self.original), self.number[required], paths
        self.start, end = self.required[:2].tolist()
        number, doors = self.number.tolist(), []
        for (tail, head), (time, _) in paths.items():
            two_way = (head, tail) in paths and paths[head, tail][0] == time
            if tail < head or not two_way:
                doors.append((number[tail], number[head], time, two_way))
        self.closed = self.start == end
        doors += [] if self.closed else [(end, self.start, 0, False)]
        self.tails, self.heads, times, two_way_ = np.array(doors, np.int64).reshape(-1, 4).T.copy()
        self.times, self.two_way = times.astype(np.float64), two_way_.astype(np.bool_)
        ends = self.tails, self.heads
        self._both_ways = Network(self.rooms, np.concatenate(ends), np.concatenate(ends[::-1]))

    def __len__(self) -> int:
        return len(self.tails)

    def at(self, room: int) -> Ints:
        """The doors of a room."""
        arcs = self._both_ways.arcs_at(room)
        return arcs[arcs < len(self)]

    def entries(self, counts: Floats) -> Floats:
        """How often each room is entered."""
        return np.bincount(self._both_ways.heads, np.tile(counts, 2), self.rooms) / 2

    def cuts(self, counts: Floats, visited: Floats) -> Iterator[tuple[int, list[int]]]:
        """Rooms, each with doors that a walk to it passes twice but whose counts fall short."""
        size = len(self)
        for room, *arcs in self._both_ways.cuts(np.tile(counts / 2, 2), visited, self.start):
            yield room, [arc % size for arc in arcs]

    def unbalanced(self, counts: Floats) -> Iterator[list[int]]:
        """Sets of rooms that are left more often than they can be entered."""
        one_way = counts * ~self.two_way
        surplus = np.bincount(self.heads, one_way, self.rooms) - np.bincount(
            self.tails, one_way, self.rooms
        )
        return self._both_ways.starved(
            np.tile(counts * self.two_way, 2), surplus.astype(np.float64)
        )

    def crossing(self, rooms: list[int]) -> tuple[Ints, Flags]:
        """The doors between the set and the rest, and which of them only lead out."""
        inside = np.zeros(self.rooms, np.bool_)
        inside[rooms] = True
        doors = np.flatnonzero(inside[self.tails] != inside[self.heads])
        return doors, inside[self.tails[doors]] & ~self.two_way[doors]

    def walk(self, counts: Ints) -> list[int]:
        """The walk for whole, even and balanced counts."""
        # Pass every door forwards, then turn round chains of two-way passes until rooms balance.
        surplus = np.bincount(self.heads, counts, self.rooms) - np.bincount(
            self.tails, counts, self.rooms
        )
        turnable = np.concatenate((np.zeros(len(self)), counts * self.two_way), dtype=np.float64)
        turned = self._both_ways.routed(turnable, surplus / 2)
        if turned is None:
            raise NumericalError("the counts of the doors describe no walk")
        backwards = np.rint(turned[len(self) :]).astype(np.int64)
        passes = {self._arc(door): counts[door] - backwards[door] for door in self._real(counts)}
        passes |= {self._arc(door)[::-1]: backwards[door] for door in self._real(backwards)}
        return euler_walk(int(self.original[self.start]), passes, self._paths)

    def paths_through(self, open_: Floats) -> Paths:
        """The arcs of the doors that are open."""
        arcs = [self._arc(door) for door in self._real(open_)]
        arcs += [self._arc(door)[::-1] for door in self._real(open_ * self.two_way)]
        return {arc: self._paths[arc] for arc in arcs}

    def _real(self, counts: Floats | Ints) -> list[int]:
        """The doors with a count, but for the one that closes the walk."""
        return list(np.flatnonzero(counts[: len(self) - (not self.closed)]).tolist())

    def _arc(self, door: int) -> tuple[int, int]:
        return int(self.original[self.tails[door]]), int(self.original[self.heads[door]])
