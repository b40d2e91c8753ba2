"""The plain mixed-integer model on HiGHS: the baseline for `exact`, and a cross-check of it.

Its variables are:

- for each arc, how often it is passed. Each room is left as often as it is entered;
- for each arc, whether it is the first entry into its head. Each visited room but the start has one
  first entry;
- for each room, whether it is visited;
- for each class of identical works in a room, how many are seen.

Balanced counts form one walk if they are connected. A single-commodity flow ensures that: the
start sends one unit to every visited room, along first entries only. That flow gives a weak
relaxation, so connectivity cuts are added at the root as well.
"""

from collections import Counter
from typing import Any

import numpy as np

from museplan.backends.highs import Program
from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.incumbent import NO_TOUR, Incumbent, Send
from museplan.families.museum.solvers.network import Network
from museplan.families.museum.solvers.passages import Arc, euler_walk, plain_passages
from museplan.runtime.result import Outcome, Status

_CUT_ROUNDS = 200


def solve(
    send: Send, instance: Instance, seed: int, first_only: bool, most_moves: int | None = None
) -> Outcome:
    """Send ever better tours and bounds. With `most_moves`, longer walks do not count."""
    model = _Model(instance, seed)
    if most_moves is not None:
        model.limit_moves(most_moves)
    model.add_root_cuts()
    model.complete()

    incumbent = Incumbent(instance, send)
    passages = plain_passages(instance.arcs)

    def take(values: Any) -> int:
        # Only the walk is taken from HiGHS. The incumbent chooses the works in whole numbers.
        incumbent.offer(euler_walk(instance.start, model.passes(values), passages))
        return incumbent.points

    outcome = model.solve(take, incumbent.prove, first_only)
    if outcome.status is Status.UNSOLVABLE:
        return NO_TOUR
    return outcome


class _Model(Program):
    """Starts as a linear program, for the sake of the cuts. `complete` makes it the whole model."""

    def __init__(self, instance: Instance, seed: int) -> None:
        super().__init__(seed, maximise=True)
        self._instance = instance
        room_count = len(instance.rooms)
        tails = np.array([tail for tail, _ in instance.arcs], np.int64)
        heads = np.array([head for _, head in instance.arcs], np.int64)
        self._network = Network(room_count, tails, heads)

        # Some best tour is a chain of shortest paths, at most one to each room. No such path
        # passes an arc twice.
        self._passes = self.columns([room_count] * len(tails), whole=False)
        can_be_first_entry = heads != instance.start
        self._first_entry = self.columns(can_be_first_entry.tolist(), whole=False)
        self._visited = self.columns([1] * room_count, whole=False)
        for room in (instance.start, instance.end, *instance.stops):
            self.fix(self._visited[room], 1)

        viewing_times = self._add_works()
        self._whole_columns = range(self.column_count)

        walking_times = dict(zip(self._passes, instance.arcs.values(), strict=True))
        self.row(walking_times | viewing_times, high=instance.budget)
        self._add_walk_rows()

    def passes(self, values: Any) -> dict[Arc, int]:
        """Return how often a solution passes each arc."""
        columns = zip(self._instance.arcs, self._passes, strict=True)
        return {arc: round(values[column]) for arc, column in columns}

    def limit_moves(self, most: int) -> None:
        self.row(dict.fromkeys(self._passes, 1), high=most)

    def add_root_cuts(self) -> None:
        """Solve the linear program and add the connectivity cuts that it violates, in turn."""
        for _ in range(_CUT_ROUNDS):
            values = self.solve_relaxation()
            if values is None:
                return
            cuts = self._network.connectivity_cuts(
                values[self._first_entry], values[self._visited], self._instance.start
            )
            if not cuts:
                return
            for room, arcs in cuts:
                entries = {self._first_entry[arc]: 1 for arc in arcs}
                self.row({**entries, self._visited[room]: -1}, low=0)

    def complete(self) -> None:
        """Add the single-commodity flow and the integrality."""
        room_count = self._network.room_count
        flow = self.columns([room_count] * len(self._first_entry), whole=False)

        # Only first entries carry flow.
        for carried, first_entry in zip(flow, self._first_entry, strict=True):
            self.row({carried: 1, first_entry: 1 - room_count}, high=0)

        # Each visited room keeps one unit.
        for room in range(room_count):
            if room != self._instance.start:
                kept = self._net_inflow(flow, room)
                self.row({**kept, self._visited[room]: -1}, low=0, high=0)

        self.make_whole(self._whole_columns)
        self.highs.clearSolver()

    def _add_works(self) -> dict[int, int]:
        """Add a column for each class of identical works, and return each column's viewing time."""
        classes = Counter((item.room, item.utility, item.time) for item in self._instance.items)
        utilities = [utility for _, utility, _ in classes]
        seen = self.columns(list(classes.values()), utilities, whole=False)

        viewing_times = {}
        for column, ((room, _, time), size) in zip(seen, classes.items(), strict=True):
            # Works are seen only in visited rooms.
            self.row({column: 1, self._visited[room]: -size}, high=0)
            viewing_times[column] = time
        return viewing_times

    def _add_walk_rows(self) -> None:
        instance = self._instance
        network = self._network

        # A first entry is a pass.
        for first_entry, passes in zip(self._first_entry, self._passes, strict=True):
            self.row({first_entry: 1, passes: -1}, high=0)

        for room in range(network.room_count):
            # The walk leaves the start once more than it enters it, and the end once less.
            surplus = int(room == instance.end) - int(room == instance.start)
            self.row(self._net_inflow(self._passes, room), low=surplus, high=surplus)

            # A room has a first entry exactly if it is visited.
            if room != instance.start:
                arcs_in = [arc for arc in network.arcs_at(room) if network.heads[arc] == room]
                entries = {self._first_entry[arc]: 1 for arc in arcs_in}
                self.row({**entries, self._visited[room]: -1}, low=0, high=0)

    def _net_inflow(self, columns: range, room: int) -> dict[int, float]:
        """Return the terms of what enters a room less what leaves it, given a column per arc."""
        terms: dict[int, float] = {}
        for arc in self._network.arcs_at(room):
            enters = self._network.heads[arc] == room
            terms[columns[arc]] = 1 if enters else -1
        return terms
