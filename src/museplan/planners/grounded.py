"""Planners that ground the task and solve it in Python.

Both happen in a worker, so that the run's limits hold for the grounder too. The worker sends its
plans and bounds, and hears of other planners' plans through a file in its directory.
"""

from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl import Plan
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import run_solver


class Bound(NamedTuple):
    """A message from the worker: no plan has a better value than this."""

    value: Number


class GroundPlanner(Planner):
    reads_preferences = True
    is_seeded = True
    solver: str
    """`module:name` of a function `(incumbent, seed) -> Outcome`; see `incumbent.py`."""

    def solve(self, run: Run) -> Outcome:
        faults: list[str] = []

        def receive(message: Plan | Bound) -> None:
            if not isinstance(message, Bound):
                faults.append(run.offer(message).reason)
            elif not any(faults):
                run.prove(message.value)

        first_only = run.settings.mode is Mode.SATISFICING
        args = (self.solver, run.task, run.settings.seed, first_only, self.name)
        job = "museplan.planners.incumbent:ground_and_solve"
        outcome = run_solver(run, job, args, receive, shares_best=True)
        return self.unless_faulty(outcome, faults)
