"""The plain mixed-integer model on HiGHS: the baseline for `exact`, and a cross-check of it.

It has an integer count for each arc, with flow balance; a binary for each arc that is the first
entry into its room, which together form an arborescence; a binary for each room; a count for each
class of identical works in a room; and one budget row. Connectivity cuts are separated at the
root. A single-commodity flow along the first entries makes the model correct without them.
"""

from collections import Counter
from typing import Any

import highspy
import numpy as np

from museplan.backends.highs import Program
from museplan.families.museum.instance import Instance
from museplan.families.museum.solvers.incumbent import NO_TOUR, Incumbent, Send
from museplan.families.museum.solvers.network import Network, euler_walk, plain_paths
from museplan.runtime.result import Outcome, Status

_CUT_ROUNDS = 200


def solve(
    send: Send, instance: Instance, seed: int, first_only: bool, most_moves: int | None = None
) -> Outcome:
    incumbent, paths = Incumbent(instance, send), plain_paths(instance.arcs)
    model = _Model(instance, seed)
    if most_moves is not None:
        model.limit_moves(most_moves)
    model.cut_at_root()
    model.add_flow()

    def take(values: Any) -> int:
        passes = {arc: round(values[column]) for column, arc in enumerate(instance.arcs)}
        incumbent.offer(euler_walk(instance.start, passes, paths))
        return incumbent.points

    outcome = model.solve(take, incumbent.prove, first_only)
    return NO_TOUR if outcome.status is Status.UNSOLVABLE else outcome


class _Model(Program):
    def __init__(self, instance: Instance, seed: int) -> None:
        super().__init__(seed, maximise=True)
        network = Network(
            len(instance.rooms), *np.array(list(instance.arcs), np.int64).reshape(-1, 2).T.copy()
        )
        self._instance, self._network = instance, network
        arcs, rooms = len(network.tails), network.rooms
        classes = Counter(item[:3] for item in instance.items)
        self._count = self.columns([rooms] * arcs, whole=False)
        self._entry = self.columns((network.heads != instance.start).tolist(), whole=False)
        self._visited = self.columns([1] * rooms, whole=False)
        seen = self.columns(list(classes.values()), whole=False)
        self._whole = self.highs.getNumCol()
        for room in (instance.start, instance.end, *instance.stops):
            self.highs.changeColBounds(self._visited[room], 1, 1)
        for column, ((room, utility, _), size) in zip(seen, classes.items(), strict=True):
            self.highs.changeColCost(column, utility)
            self.row({column: 1, self._visited[room]: -size}, high=0)
        walking = dict(zip(self._count, instance.arcs.values(), strict=True))
        self.row(
            walking | {c: time for c, (_, _, time) in zip(seen, classes, strict=True)},
            high=instance.budget,
        )
        for arc in range(arcs):
            self.row({self._entry[arc]: 1, self._count[arc]: -1}, high=0)
        for room in range(rooms):
            surplus = (room == instance.end) - (room == instance.start)
            self.row(self._balance(self._count, room), surplus, surplus)
            if room != instance.start:
                entries = {
                    self._entry[a]: 1 for a in network.arcs_at(room) if network.heads[a] == room
                }
                self.row({**entries, self._visited[room]: -1}, 0, 0)

    def limit_moves(self, most: int) -> None:
        self.row(dict.fromkeys(self._count, 1), high=most)

    def cut_at_root(self) -> None:
        for _ in range(_CUT_ROUNDS):
            self.highs.run()
            values = np.array(self.highs.getSolution().col_value)
            solved = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            cuts = (
                self._network.cuts(values[self._entry], values[self._visited], self._instance.start)
                if solved
                else []
            )
            if not cuts:
                return
            for room, *arcs in cuts:
                self.row({**{self._entry[arc]: 1 for arc in arcs}, self._visited[room]: -1}, low=0)

    def add_flow(self) -> None:
        """Add the single-commodity flow and the integrality."""
        rooms = self._network.rooms
        flow = self.columns([rooms] * len(self._entry), whole=False)
        for carried, entry in zip(flow, self._entry, strict=True):
            self.row({carried: 1, entry: 1 - rooms}, high=0)
        for room in range(rooms):
            if room != self._instance.start:
                self.row({**self._balance(flow, room), self._visited[room]: -1}, 0, 0)
        self.make_whole(range(self._whole))
        self.highs.clearSolver()

    def _balance(self, columns: range, room: int) -> dict[int, float]:
        heads = self._network.heads
        return {
            columns[arc]: 1 if heads[arc] == room else -1 for arc in self._network.arcs_at(room)
        }
