"""The decomposition of Heinz and Beck (2011), for jobs with windows at the least cost.

The master has one *area row* for each resource: its jobs' times by demands must fit its capacity
by the span of the windows. A subproblem asks whether a resource can do its jobs in time. If not,
it cannot do those and more either, so a *no-good* cut forbids it to have them all.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ortools.sat.python import cp_model

from museplan.backends.cp_sat import solve_model
from museplan.families.shops.bounds import horizon, windows
from museplan.families.shops.model import Schedule, Shop
from museplan.families.shops.solvers.benders.loop import Assignment, GaveUpError
from museplan.families.shops.solvers.cp.model import ConstraintModel, add_area_row
from museplan.families.shops.solvers.tidying import tidied
from museplan.runtime.result import Status


class Resources:
    """For a shop without setups."""

    def __init__(self, shop: Shop, seed: int) -> None:
        self._shop = shop
        self._seed = seed
        self._master = master = cp_model.CpModel()
        self._chosen: list[dict[int, Any]] = []
        """For each job and resource, the literal that assigns it there."""
        self._cost = 0
        for operation in shop.operations:
            chosen = {mode.machine: master.new_bool_var("") for mode in operation.modes}
            master.add_exactly_one(chosen.values())
            self._cost += sum(mode.cost * chosen[mode.machine] for mode in operation.modes)
            self._chosen.append(chosen)
        master.minimize(self._cost)

        all_windows = windows(shop, horizon(shop))
        for machine in range(len(shop.machines)):
            add_area_row(master, shop, machine, self._chosen, all_windows)

    def assign(self) -> Assignment | None:
        assignments = []

        def take(value_of: Callable[[Any], int]) -> None:
            machines = [max(own, key=lambda each: value_of(own[each])) for own in self._chosen]
            assignments.append(Assignment(machines, value_of(self._cost)))

        if not self._is_solved(self._master, take):
            return None
        # Cuts only raise the optimum, which spares the next round a proof from scratch.
        self._master.add(self._cost >= assignments[-1].value)
        return assignments[-1]

    def schedule(self, machine: int, jobs: list[int], bound: int) -> Schedule | None:
        part = self._part(machine, jobs)
        model = ConstraintModel(part, horizon(part))
        found: list[Schedule] = []
        if self._is_solved(model.model, lambda value_of: found.append(model.schedule(value_of))):
            return {jobs[index]: placement for index, placement in tidied(part, found[0]).items()}
        self._master.add_bool_or([~self._chosen[job][machine] for job in jobs])
        return None

    def _part(self, machine: int, jobs: list[int]) -> Shop:
        """Return the shop with only these jobs, which have only their modes on this machine."""
        kept = []
        for job in jobs:
            modes = (self._shop.candidates[machine][job],)
            operation = self._shop.operations[job]._replace(modes=modes)
            kept.append(self._shop.jobs[job]._replace(operations=(operation,)))
        return replace(self._shop, jobs=tuple(kept))

    def _is_solved(self, model: Any, take: Callable[[Callable[[Any], int]], None]) -> bool:
        """Solve a model to its end, and return whether it has a solution."""
        outcome = solve_model(model, take, lambda _: None, self._seed)
        if not outcome.status.is_proof:
            raise GaveUpError(outcome.message)
        return outcome.status is Status.OPTIMAL
