"""Any other engine that is installed for unified-planning. Its proofs are not passed on."""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from museplan.base.errors import InputError, UnsupportedError
from museplan.pddl import Plan, Step, Task
from museplan.pddl.normaliser import numeric
from museplan.runtime.java import find_java
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver

_WITHOUT_PLAN = {
    "TIMEOUT": Status.TIMEOUT,
    "MEMOUT": Status.OUT_OF_MEMORY,
    "INTERNAL_ERROR": Status.ERROR,
}


def engine_names() -> list[str]:
    """Return the names of the one-shot planners that unified-planning finds installed."""
    from unified_planning.environment import get_environment

    factory = get_environment().factory
    # A name with brackets is a wrapper around another engine.
    plain = [name for name in factory.engines if "[" not in name]
    return [name for name in plain if factory.engine(name).is_oneshot_planner()]


def other_engines() -> list[Planner]:
    """Return a planner for each of `engine_names()`."""
    return [OtherEngine(name) for name in engine_names()]


class OtherEngine(Planner):
    abilities = "a unified-planning engine; its plans are validated, its proofs are not trusted"
    package = "unified-planning"

    def __init__(self, name: str) -> None:
        self.name = name

    def check_options(self, options: tuple[str, ...]) -> None:
        if not all("=" in option for option in options):
            raise InputError(f"give the options of {self.name} as NAME=VALUE")

    def solve(self, run: Run) -> Outcome:
        from unified_planning.environment import get_environment

        parameters = dict(option.split("=", 1) for option in run.settings.options)
        normalised = numeric(run.task)
        if not normalised.optimises:
            run.warn(f"{self.name} is not given this metric, which is no sum of action costs")
        faults = []

        def receive(plan: Plan) -> None:
            faults.append(run.offer(normalised.restore(plan)).reason)

        engine = get_environment().factory.engine(self.name)
        args = (engine, parameters, normalised.task)
        outcome = run_solver(run, f"{__name__}:call_engine", args, receive)
        if any(faults):
            message = f"{self.name} gave a plan that is not valid: {faults[0]}"
            return run.record(Outcome(Status.INVALID_PLAN, message, outcome.log))
        return outcome


def call_engine(
    send: Callable[[Plan], None], kind: Any, parameters: dict[str, str], task: Task
) -> Outcome:
    """Solve the task with an engine of this class, and send its plan. This runs in a worker."""
    from unified_planning.exceptions import UPException

    from museplan.interop.to_up import to_problem

    if java := find_java():  # Engines look for Java on the PATH.
        os.environ["PATH"] = f"{Path(java).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    # unified-planning gives a planner a process group of its own, where our limits would miss it.
    _keep_children_in_group()
    try:
        problem = to_problem(task)
        with kind(**parameters) as engine:
            engine.error_on_failed_checks = False  # `supports` refuses tasks that engines solve.
            result = engine.solve(problem)
    except (UPException, UnsupportedError) as error:
        return Outcome(Status.UNSUPPORTED, str(error))
    sys.stdout.writelines(f"{entry.message}\n" for entry in result.log_messages or ())
    if result.plan is None:
        status = _WITHOUT_PLAN.get(result.status.name, Status.UNSUPPORTED)
        return Outcome(status, f"the engine gave no plan and said {result.status.name}, unchecked")
    steps = []
    for instance in result.plan.actions:
        steps.append(Step(instance.action.name, tuple(map(str, instance.actual_parameters))))
    send(tuple(steps))
    return Outcome(Status.SOLVED)


def _keep_children_in_group() -> None:
    """Make every later `subprocess.Popen` of this worker ignore `start_new_session`."""

    class Popen(subprocess.Popen[Any]):
        def __init__(self, *args: Any, **options: Any) -> None:
            super().__init__(*args, **{**options, "start_new_session": False})

    vars(subprocess)["Popen"] = Popen
