"""The museum solver `exact` as a unified-planning engine, one-shot and anytime."""

import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from typing import Any

from unified_planning.engines import Engine, LogLevel, LogMessage, PlanGenerationResult
from unified_planning.engines import PlanGenerationResultStatus as UpStatus
from unified_planning.engines.mixins import AnytimePlannerMixin, OneshotPlannerMixin
from unified_planning.environment import get_environment
from unified_planning.model import ProblemKind
from unified_planning.plans import ActionInstance, SequentialPlan

from museplan.base.errors import UnsupportedError
from museplan.families.registry import FAMILIES, recognise
from museplan.interop.from_up import from_problem
from museplan.pddl import Plan, Task
from museplan.pipeline import stages
from museplan.pipeline.catalogue import Catalogue
from museplan.runtime.result import Progress, Result, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, Mode, Settings

NAME = "museplan-exact"

_NO_TIME_LIMIT = 1e9
_CATALOGUE = Catalogue([solver for family in FAMILIES for solver in family.solvers])
_STATUSES = {
    Status.OPTIMAL: UpStatus.SOLVED_OPTIMALLY,
    Status.SOLVED: UpStatus.SOLVED_SATISFICING,
    Status.UNSOLVABLE: UpStatus.UNSOLVABLE_PROVEN,
    Status.TIMEOUT: UpStatus.TIMEOUT,
    Status.OUT_OF_MEMORY: UpStatus.MEMOUT,
    Status.UNSUPPORTED: UpStatus.UNSUPPORTED_PROBLEM,
}
_FEATURES = """ACTION_BASED SIMPLE_NUMERIC_PLANNING GENERAL_NUMERIC_PLANNING FLAT_TYPING INT_FLUENTS
    HIERARCHICAL_TYPING REAL_FLUENTS NEGATIVE_CONDITIONS INCREASE_EFFECTS DECREASE_EFFECTS
    STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS FLUENTS_IN_NUMERIC_ASSIGNMENTS
    FINAL_VALUE UNDEFINED_INITIAL_NUMERIC"""


def register(environment: Any = None) -> None:
    """Make the engine known by its name. It is never chosen for a problem by its kind alone."""
    factory = get_environment(environment).factory
    if NAME not in factory.engines:
        factory.add_engine(NAME, __name__, ExactEngine.__name__)
    factory.preference_list = [name for name in factory.preference_list if name != NAME]


class ExactEngine(Engine, OneshotPlannerMixin, AnytimePlannerMixin):  # type: ignore[misc]
    """Any problem that is not a museum visit gives UNSUPPORTED_PROBLEM."""

    def __init__(self, seed: int = 0, memory_limit: int = DEFAULT_MEMORY_LIMIT) -> None:
        Engine.__init__(self)
        OneshotPlannerMixin.__init__(self)
        AnytimePlannerMixin.__init__(self)
        # unified-planning may pass parameters as text.
        self._seed = int(seed)
        self._memory_limit = int(memory_limit)

    @property
    def name(self) -> str:
        return NAME

    @staticmethod
    def supported_kind() -> Any:
        return ProblemKind(_FEATURES.split(), version=3)

    @staticmethod
    def supports(problem_kind: Any) -> bool:
        return bool(problem_kind <= ExactEngine.supported_kind())

    @staticmethod
    def satisfies(optimality_guarantee: Any) -> bool:
        return True

    @staticmethod
    def ensures(anytime_guarantee: Any) -> bool:
        return bool(anytime_guarantee.name == "INCREASING_QUALITY")

    def _solve(
        self,
        problem: Any,
        heuristic: Any = None,
        timeout: float | None = None,
        output_stream: Any = None,
    ) -> Any:
        if heuristic is not None:
            warnings.warn(f"{NAME} uses no heuristic", stacklevel=3)
        *_, last = self._get_solutions(problem, timeout, output_stream)
        return last

    def _get_solutions(
        self, problem: Any, timeout: float | None = None, output_stream: Any = None
    ) -> Iterator[Any]:
        """Yield each better plan, then the result. Only a `timeout` of None means no limit."""
        try:
            task = from_problem(problem)
        except UnsupportedError as error:
            yield _result(problem, Result(Status.UNSUPPORTED, NAME, 0, message=str(error)))
            return
        if timeout is not None and timeout <= 0:
            yield _result(problem, Result(Status.TIMEOUT, NAME, 0, message="there is no time left"))
            return
        time_limit = _NO_TIME_LIMIT if timeout is None else min(timeout, _NO_TIME_LIMIT)
        settings = Settings(Mode.OPTIMAL, time_limit, self._memory_limit, self._seed)
        yield from _solutions(problem, task, settings, output_stream)


def _solutions(problem: Any, task: Task, settings: Settings, output_stream: Any) -> Iterator[Any]:
    """The pipeline reports plans by callback. It runs in a thread, so that we can yield them."""
    plans: SimpleQueue[Plan | None] = SimpleQueue()  # None marks the end.

    def report(progress: Progress) -> None:
        if output_stream:
            standing = f"value {progress.value}, bound {progress.bound}"
            output_stream.write(f"{progress.seconds:.1f} s: {standing}\n")
        if run.best:
            plans.put(run.best.plan)

    with Run(task, settings, on_progress=report) as run, ThreadPoolExecutor(1) as thread:
        future = thread.submit(stages.solve, run, "exact", recognise(task), _CATALOGUE)
        future.add_done_callback(lambda _: plans.put(None))
        try:
            last = None
            for plan in iter(plans.get, None):
                if plan is not last:  # A better bound is reported with the same plan.
                    last = plan
                    yield PlanGenerationResult(UpStatus.INTERMEDIATE, _plan(problem, plan), NAME)
            yield _result(problem, future.result())
        finally:
            run.cancel()  # The caller may stop listening at any time.


def _plan(problem: Any, plan: Plan) -> Any:
    objects = {item.name: item for item in problem.all_objects}
    steps = []
    for action, args in plan:
        steps.append(ActionInstance(problem.action(action), [objects[arg] for arg in args]))
    return SequentialPlan(steps, problem.environment)


def _result(problem: Any, result: Result) -> Any:
    texts = filter(None, (result.message, result.log))
    return PlanGenerationResult(
        _STATUSES.get(result.status, UpStatus.INTERNAL_ERROR),
        None if result.plan is None else _plan(problem, result.plan),
        NAME,
        metrics={"value": str(result.value), "bound": str(result.bound)},
        log_messages=[LogMessage(LogLevel.INFO, text) for text in texts],
    )
