"""Any engine that is installed for unified-planning, as a planner. Its proofs are not passed on.

The task goes through the library's public `OneshotPlanner(...).solve`, in a worker process, so
that museplan's limits hold. The library is slow to import, so only functions import it here.
"""

import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from museplan.base.errors import InputError, UnsupportedError
from museplan.pddl import Plan, Step, Task
from museplan.pddl.normaliser import Normalised, classical, numeric
from museplan.runtime.java import find_java
from museplan.runtime.planner import Planner
from museplan.runtime.programs import installed_files
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver

PREFIX = "up:"
"""Before an engine's name, it means the engine even if museplan has a planner of that name."""

_WITHOUT_PLAN = {
    "TIMEOUT": Status.TIMEOUT,
    "MEMOUT": Status.OUT_OF_MEMORY,
    "INTERNAL_ERROR": Status.ERROR,
}


def engine_names() -> list[str]:
    """Return the names of the one-shot planners that unified-planning finds installed."""
    factory = _factory()
    names = []
    for name in factory.engines:
        engine = factory.engine(name)
        is_wrapper = "[" in name  # Such as `oversubscription[enhsp]`.
        if engine.is_oneshot_planner() and not is_wrapper and not _is_ours(engine):
            names.append(name)
    return names


def other_engines() -> list[Planner]:
    """Return two planners for each of `engine_names()`: `up:NAME`, and the bare name."""
    planners: list[Planner] = []
    for name in engine_names():
        planners += [OtherEngine(PREFIX + name), OtherEngine(name)]
    return planners


class OtherEngine(Planner):
    """The engine with this name, which may start with PREFIX."""

    abilities = "a unified-planning engine; its plans are validated, its proofs are not trusted"
    package = "unified-planning"

    def __init__(self, name: str) -> None:
        self.name = name

    def check_options(self, options: tuple[str, ...]) -> None:
        if not all("=" in option for option in options):
            raise InputError(f"give the options of {self.name} as NAME=VALUE")

    def files(self) -> dict[str, Path]:
        """Return the files of the distributions that have the engine's class."""
        from importlib import metadata

        module = _factory().engine(self.name.removeprefix(PREFIX)).__module__
        files: dict[str, Path] = {}
        for distribution in metadata.packages_distributions().get(module.partition(".")[0], ()):
            files |= installed_files(distribution)
        return files

    def solve(self, run: Run) -> Outcome:
        engine_name = self.name.removeprefix(PREFIX)
        engine_class = _factory().engine(engine_name)
        parameters = dict(option.split("=", 1) for option in run.settings.options)
        rewrites = _rewrites(run.task, engine_class)
        if not rewrites[0].optimises:
            run.warn(f"{self.name} is not given this metric, which is no sum of action costs")
        faults = []

        def receive(plan: Plan) -> None:
            for rewrite in reversed(rewrites):
                plan = rewrite.restore(plan)
            faults.append(run.offer(plan).reason)

        args = (engine_name, engine_class, parameters, rewrites[-1].task)
        outcome = run_solver(run, f"{__name__}:call_engine", args, receive)
        if any(faults):
            message = f"{self.name} gave a plan that is not valid: {faults[0]}"
            return run.record(Outcome(Status.INVALID_PLAN, message, outcome.log))
        return outcome


def call_engine(
    send: Callable[[Plan], None],
    name: str,
    engine_class: Any,
    parameters: dict[str, str],
    task: Task,
) -> Outcome:
    """Solve the task with the named engine, and send its plan. This runs in a worker."""
    from unified_planning.exceptions import UPException
    from unified_planning.shortcuts import OneshotPlanner

    from museplan.interop.to_up import to_problem

    _prepare_worker(name, engine_class)
    try:
        engine = OneshotPlanner(name=name, params=parameters)
    except TypeError as error:
        return Outcome(Status.ERROR, f"the engine does not take these options: {error}")
    try:
        with engine:
            result = engine.solve(to_problem(task))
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


def _factory() -> Any:
    from unified_planning.environment import get_environment

    return get_environment().factory


def _is_ours(engine_class: Any) -> bool:
    """Whether the engine is museplan itself, which would then call itself without end."""
    return any(base.__module__.startswith("museplan.") for base in engine_class.__mro__)


def _rewrites(task: Task, engine_class: Any) -> list[Normalised]:
    """The rewrites that make the task fit the engine, each of the one before.

    Raises UnsupportedError if the engine reads no numbers and the task needs them.
    """
    plain = numeric(task)
    kind = engine_class.supported_kind()
    if kind.has_int_fluents() or kind.has_real_fluents():
        return [plain]
    return [plain, classical(plain.task)]


def _prepare_worker(name: str, engine_class: Any) -> None:
    """Make the engine known in this process, and let it start its program under our limits."""
    factory = _factory()
    factory.environment.credits_stream = None
    if name not in factory.engines:  # The user's program has added it to its own factory.
        factory.add_engine(name, engine_class.__module__, engine_class.__name__)
    if java := find_java():  # Engines look for Java on the PATH.
        os.environ["PATH"] = f"{Path(java).parent}{os.pathsep}{os.environ.get('PATH', '')}"
    # unified-planning gives a planner a process group of its own, where our limits would miss it.
    _keep_children_in_group()


def _keep_children_in_group() -> None:
    """Make every later `subprocess.Popen` of this worker ignore `start_new_session`."""

    class Popen(subprocess.Popen[Any]):
        def __init__(self, *args: Any, **options: Any) -> None:
            super().__init__(*args, **{**options, "start_new_session": False})

    vars(subprocess)["Popen"] = Popen
