"""The time-indexed program of Heinz and Beck (2011): a variable for each mode and start time.

An operation that takes p ticks is under way at tick t if it starts from t - p + 1 to t. The paper
prints t - p, which is one tick too many and cuts off optimal schedules. The rows for precedences
and for the makespan are ours.
"""

from collections import defaultdict
from collections.abc import Sequence

from museplan.backends.highs import Program
from museplan.families.shops.bounds import Window, windows
from museplan.families.shops.model import Mode, Objective, Placement, Schedule, Shop


def size_of(shop: Shop, latest_end: int) -> int:
    """Return about how many entries the program's matrix would have."""
    size = 0
    for operation, window in zip(shop.operations, windows(shop, latest_end), strict=True):
        size += sum(len(_starts(mode, window)) * (mode.time + 3) for mode in operation.modes)
    return size


def _starts(mode: Mode, window: Window) -> range:
    return range(window.earliest_start, window.latest_end - mode.time + 1)


class TimeIndexedProgram:
    """For a shop without setups."""

    def __init__(self, program: Program, shop: Shop, latest_end: int) -> None:
        self._program = program
        self._shop = shop
        self._options: list[dict[int, Placement]] = []
        """For each operation, the placement that each of its columns stands for."""
        for operation, window in zip(shop.operations, windows(shop, latest_end), strict=True):
            self._add_operation(operation.modes, window)
        self._add_capacities()
        for before, after in shop.precedences:
            starts = {column: each.start for column, each in self._options[after].items()}
            program.row(starts | self._negated_ends(before), low=0)
        if shop.objective is Objective.MAKESPAN:
            (makespan,) = program.columns([latest_end], costs=[1])
            for chain in shop.chains:
                program.row({makespan: 1} | self._negated_ends(chain[-1]), low=0)

    def schedule(self, values: Sequence[float]) -> Schedule:
        chosen = (max(options, key=values.__getitem__) for options in self._options)
        return {index: self._options[index][column] for index, column in enumerate(chosen)}

    def _add_operation(self, modes: Sequence[Mode], window: Window) -> None:
        placements = [Placement(mode, start) for mode in modes for start in _starts(mode, window)]
        has_costs = self._shop.objective is Objective.COST
        costs = [placement.mode.cost for placement in placements] if has_costs else ()
        columns = self._program.columns([1] * len(placements), costs)
        self._program.row(dict.fromkeys(columns, 1), low=1, high=1)
        self._options.append(dict(zip(columns, placements, strict=True)))

    def _add_capacities(self) -> None:
        demands: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        for options in self._options:
            for column, placement in options.items():
                for tick in range(placement.start, placement.end):
                    demands[placement.mode.machine, tick][column] = placement.mode.demand
        for (machine, _), terms in demands.items():
            self._program.row(terms, high=self._shop.machines[machine].capacity)

    def _negated_ends(self, operation: int) -> dict[int, int]:
        return {column: -placement.end for column, placement in self._options[operation].items()}
