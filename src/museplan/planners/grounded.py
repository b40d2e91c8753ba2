"""Planners that ground the task and solve it in Python.

Both happen in a worker, so that the run's limits hold for the grounder too. The worker sends its
plans and bounds, and hears of other planners' plans through a file in its directory.
"""

import pickle
from pathlib import Path
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl import Plan
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import Worker

BEST_PLAN_FILE = "best.pickle"


class Bound(NamedTuple):
    """A message from the worker: no plan has a better value than this."""

    value: Number


class GroundPlanner(Planner):
    reads_preferences = True
    solver: str
    """`module:name` of a function `(incumbent, seed) -> Outcome`; see `incumbent.py`."""

    def solve(self, run: Run) -> Outcome:
        directory = run.directory()
        faults: list[str] = []
        shared: Plan | None = None

        def receive(message: Plan | Bound) -> None:
            if not isinstance(message, Bound):
                faults.append(run.offer(message).reason)
            elif not any(faults):
                run.prove(message.value)

        def share_best_plan() -> None:
            nonlocal shared
            best = run.best
            if best and best.plan is not shared:
                shared = best.plan
                _publish(shared, directory / BEST_PLAN_FILE)

        first_only = run.settings.mode is Mode.SATISFICING
        args = (self.solver, run.task, run.settings.seed, first_only, self.name)
        job = "museplan.planners.incumbent:ground_and_solve"
        with Worker(directory) as worker:
            outcome = worker.solve(run, job, args, receive, poll=share_best_plan)
        return self.unless_faulty(outcome, faults)


def _publish(plan: Plan, path: Path) -> None:
    draft = path.with_suffix(".part")
    draft.write_bytes(pickle.dumps(plan))
    draft.rename(path)  # Renaming is atomic, so the worker never sees half a plan.
