"""The big-M program that Tran and Beck (2011) compare with: a variable for each direct successor.

If one operation follows another on a machine, it starts after that one's time and the setup.
Otherwise a large constant switches the row off. The rows for precedences and windows are ours.
"""

from collections.abc import Sequence

from museplan.backends.highs import Program
from museplan.families.shops.bounds import windows
from museplan.families.shops.model import Mode, Objective, Schedule, Shop
from museplan.families.shops.solvers.dispatching import in_order
from museplan.families.shops.solvers.mip.sequences import add_arcs, real_arcs


class SuccessorProgram:
    """For a shop of unary machines."""

    def __init__(self, program: Program, shop: Shop, latest_end: int) -> None:
        self._program = program
        self._shop = shop
        self._latest_end = latest_end
        self._starts = program.columns([latest_end] * len(shop.operations), whole=False)
        self._modes: list[dict[Mode, int]] = []
        """For each operation, the column of each mode."""
        for index, window in enumerate(windows(shop, latest_end)):
            self._add_modes(shop.operations[index].modes)
            program.row({self._starts[index]: 1}, low=window.earliest_start)
            program.row(self._negated_end(index), low=-window.latest_end)

        for before, after in shop.precedences:
            program.row({self._starts[after]: 1} | self._negated_end(before), low=0)
        for machine in range(len(shop.machines)):
            self._add_machine(machine)
        if shop.objective is Objective.MAKESPAN:
            (makespan,) = program.columns([latest_end], costs=[1])
            for chain in shop.chains:
                program.row({makespan: 1} | self._negated_end(chain[-1]), low=0)

    def schedule(self, values: Sequence[float]) -> Schedule:
        """Return the schedule with a solution's modes and order, and with exact times."""
        order = sorted(range(len(self._starts)), key=lambda each: values[self._starts[each]])
        modes = [max(own, key=lambda mode: values[own[mode]]) for own in self._modes]
        return in_order(self._shop, [(operation, modes[operation]) for operation in order])

    def _add_modes(self, modes: Sequence[Mode]) -> None:
        costs = [mode.cost for mode in modes] if self._shop.objective is Objective.COST else ()
        columns = self._program.columns([1] * len(modes), costs)
        self._program.row(dict.fromkeys(columns, 1), low=1, high=1)
        self._modes.append(dict(zip(modes, columns, strict=True)))

    def _add_machine(self, machine: int) -> None:
        candidates = self._shop.candidates[machine]
        chosen = {operation: self._modes[operation][mode] for operation, mode in candidates.items()}
        arcs = add_arcs(self._program, chosen, whole=True)
        for (before, after), follows in real_arcs(arcs).items():
            gap = candidates[before].time + self._shop.setup(machine, before, after)
            big_m = self._latest_end + gap
            terms = {self._starts[after]: 1, self._starts[before]: -1, follows: -big_m}
            self._program.row(terms, low=gap - big_m)

    def _negated_end(self, operation: int) -> dict[int, int]:
        times = {column: -mode.time for mode, column in self._modes[operation].items()}
        return times | {self._starts[operation]: -1}
