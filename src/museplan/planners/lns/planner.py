"""The planner `lns`, as the pipeline sees it."""

from museplan.base.errors import UnsupportedError
from museplan.pddl import Plan
from museplan.runtime.kernels import Kernels
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_KERNELS = Kernels("museplan.planners.lns")


class Lns(Planner):
    name = "lns"
    abilities = "temporal tasks that need no overlap; improves any plan; proves nothing"
    reads_time = True
    is_seeded = True
    proves = False

    def prepare(self) -> None:
        _KERNELS.prepare()

    def solve(self, run: Run) -> Outcome:
        if not run.task.is_temporal:
            raise UnsupportedError("it plans only temporal tasks")
        faults: list[str] = []

        def receive(plan: Plan) -> None:
            faults.append(run.offer(plan).reason)

        first_only = run.settings.mode is Mode.SATISFICING
        args = (run.task, run.settings.seed, first_only)
        solver = f"{_KERNELS.package}.solver:solve"
        outcome = _KERNELS.run(run, solver, args, receive, shares_best=True)
        return self.unless_faulty(outcome, faults)
