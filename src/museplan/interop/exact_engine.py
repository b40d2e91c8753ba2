"""The families' solver `exact` as a unified-planning engine, one-shot and anytime."""

from typing import Any

from unified_planning.model import ProblemKind

from museplan.families.registry import FAMILIES, recognise
from museplan.interop.base_engine import NO_TIME_LIMIT, BaseEngine
from museplan.interop.from_up import Conversion, convert
from museplan.pipeline import stages
from museplan.pipeline.catalogue import Catalogue
from museplan.runtime.result import Result
from museplan.runtime.run import Run
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, Mode, Settings

NAME = "museplan-exact"

_CATALOGUE = Catalogue([solver for family in FAMILIES for solver in family.solvers])
_FEATURES = """ACTION_BASED SIMPLE_NUMERIC_PLANNING GENERAL_NUMERIC_PLANNING FLAT_TYPING INT_FLUENTS
    HIERARCHICAL_TYPING REAL_FLUENTS NEGATIVE_CONDITIONS INCREASE_EFFECTS DECREASE_EFFECTS
    STATIC_FLUENTS_IN_NUMERIC_ASSIGNMENTS FLUENTS_IN_NUMERIC_ASSIGNMENTS
    FINAL_VALUE UNDEFINED_INITIAL_NUMERIC"""


class ExactEngine(BaseEngine):
    """For museum visits. A problem of no family gives UNSUPPORTED_PROBLEM.

    Without a timeout, it runs until it has proven the optimum.
    """

    def __init__(self, seed: int = 0, memory_limit: int = DEFAULT_MEMORY_LIMIT) -> None:
        super().__init__()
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

    def _convert(self, problem: Any) -> Conversion:
        return convert(problem, closed_world=True)

    def _settings(self, problem: Any, timeout: float | None) -> Settings:
        return Settings(Mode.OPTIMAL, timeout or NO_TIME_LIMIT, self._memory_limit, self._seed)

    def _plan(self, run: Run) -> Result:
        return stages.solve(run, "exact", recognise(run.task), _CATALOGUE)
