"""Tells a worker of the best plan of all planners, through a file."""

import pickle
from pathlib import Path

from museplan.pddl import Plan
from museplan.runtime.run import Run


class SharedPlan:
    """The caller publishes in the worker's directory. The worker, which runs there, takes."""

    def __init__(self, directory: Path = Path()) -> None:
        self._path = directory / "best.pickle"
        self._published: Plan | None = None

    def publish(self, run: Run) -> None:
        """Write the run's best plan, if it is new."""
        best = run.best
        if best is None or best.plan is self._published:
            return
        self._published = best.plan
        draft = self._path.with_suffix(".part")
        draft.write_bytes(pickle.dumps(best.plan))
        draft.rename(self._path)  # Renaming is atomic, so the worker never sees half a plan.

    def take(self) -> Plan | None:
        """Return the plan that was published since the last call, if there is one."""
        try:
            taken = self._path.rename(self._path.with_suffix(".taken"))
        except FileNotFoundError:
            return None
        plan: Plan = pickle.loads(taken.read_bytes())
        return plan
