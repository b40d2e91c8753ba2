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

from museplan.museum.instance import Instance
from museplan.museum.solvers.incumbent import NO_TOUR, Incumbent, Send
from museplan.museum.solvers.network import Network, euler_walk, plain_paths
from museplan.planners.result import Ending, Status

_CUT_ROUNDS = 200
_TOLERANCE = 1e-6


def solve(
    send: Send, instance: Instance, seed: int, first_only: bool, most_moves: int | None = None
) -> Ending:
    incumbent, paths, model = (
        Incumbent(instance, send),
        plain_paths(instance.arcs),
        _Model(instance),
    )
    highs = model.highs
    for option, value in (
        ("random_seed", seed),
        ("mip_rel_gap", 0.0),
        ("mip_abs_gap", 0.99),
        ("threads", 1),
    ):
        highs.setOptionValue(option, value)
    if first_only:
        highs.setOptionValue("mip_max_improving_sols", 1)
    if most_moves is not None:
        model.limit_moves(most_moves)
    model.cut_at_root()
    model.make_whole()

    def take(values: Any) -> None:
        passes = {arc: round(values[column]) for column, arc in enumerate(instance.arcs)}
        incumbent.offer(euler_walk(instance.start, passes, paths))

    def bound(value: float) -> None:
        if np.isfinite(value):
            incumbent.prove(value + _TOLERANCE * (1 + abs(value)))

    highs.cbMipImprovingSolution.subscribe(lambda event: take(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: bound(event.data_out.mip_dual_bound))
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return NO_TOUR
    if highs.getSolution().value_valid:
        take(highs.getSolution().col_value)
    # HiGHS works with tolerances, so its optimum counts only if the exact tour is worth as much.
    if (
        status == highspy.HighsModelStatus.kOptimal
        and incumbent.points + 1 > highs.getInfo().mip_dual_bound + _TOLERANCE
    ):
        return Ending(Status.OPTIMAL)
    message = f"HiGHS ended with '{highs.modelStatusToString(status)}' and no exact proof"
    return Ending(Status.SOLVED if incumbent.solution else Status.UNSUPPORTED, message)


class _Model:
    def __init__(self, instance: Instance) -> None:
        network = Network(
            len(instance.rooms), *np.array(list(instance.arcs), np.int64).reshape(-1, 2).T.copy()
        )
        self.highs = highspy.Highs()
        self.highs.silent()
        self._instance, self._network = instance, network
        arcs, rooms = len(network.tails), network.rooms
        classes = Counter(item[:3] for item in instance.items)
        self._count = self._columns([rooms] * arcs)
        self._entry = self._columns((network.heads != instance.start).tolist())
        self._visited = self._columns([1] * rooms)
        seen = self._columns(list(classes.values()))
        self._whole = self.highs.getNumCol()
        for room in (instance.start, instance.end, *instance.stops):
            self.highs.changeColBounds(self._visited[room], 1, 1)
        for column, ((room, utility, _), size) in zip(seen, classes.items(), strict=True):
            self.highs.changeColCost(column, utility)
            self._row({column: 1, self._visited[room]: -size}, high=0)
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        walking = dict(zip(self._count, instance.arcs.values(), strict=True))
        self._row(
            walking | {c: time for c, (_, _, time) in zip(seen, classes, strict=True)},
            high=instance.budget,
        )
        for arc in range(arcs):
            self._row({self._entry[arc]: 1, self._count[arc]: -1}, high=0)
        for room in range(rooms):
            surplus = (room == instance.end) - (room == instance.start)
            self._row(self._balance(self._count, room), surplus, surplus)
            if room != instance.start:
                entries = {
                    self._entry[a]: 1 for a in network.arcs_at(room) if network.heads[a] == room
                }
                self._row({**entries, self._visited[room]: -1}, 0, 0)

    def limit_moves(self, most: int) -> None:
        self._row(dict.fromkeys(self._count, 1), high=most)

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
                self._row({**{self._entry[arc]: 1 for arc in arcs}, self._visited[room]: -1}, low=0)

    def make_whole(self) -> None:
        """Add the single-commodity flow and the integrality."""
        rooms = self._network.rooms
        flow = self._columns([rooms] * len(self._entry))
        for carried, entry in zip(flow, self._entry, strict=True):
            self._row({carried: 1, entry: 1 - rooms}, high=0)
        for room in range(rooms):
            if room != self._instance.start:
                self._row({**self._balance(flow, room), self._visited[room]: -1}, 0, 0)
        for column in range(self._whole):
            self.highs.changeColIntegrality(column, highspy.HighsVarType.kInteger)
        self.highs.clearSolver()

    def _balance(self, columns: range, room: int) -> dict[int, float]:
        heads = self._network.heads
        return {
            columns[arc]: 1 if heads[arc] == room else -1 for arc in self._network.arcs_at(room)
        }

    def _columns(self, highs: list[int]) -> range:
        first = self.highs.getNumCol()
        self.highs.addVars(len(highs), np.zeros(len(highs)), np.array(highs, np.float64))
        return range(first, first + len(highs))

    def _row(self, terms: dict[int, float], low: float = -np.inf, high: float = np.inf) -> None:
        columns, values = (
            np.array(list(terms), np.int32),
            np.array(list(terms.values()), np.float64),
        )
        self.highs.addRow(low, high, len(terms), columns, values)
