"""Turns a valid plan into a partial order, all of whose linearisations are valid and no worse.

The Relaxer gives a first order at once, and MaxSAT then looks for the least. The three modes are
those of Muise, McIlraith and Beck (2011).
"""

from collections.abc import Callable
from random import Random

from museplan.base.errors import InputError, UnsupportedError, suggestion
from museplan.pddl import Plan, Verdict, validate
from museplan.postprocess.causal_links import Requirements, requirements_of
from museplan.postprocess.partial_order import PartialOrder, Size
from museplan.postprocess.relaxed import Relaxation as Relaxation
from museplan.postprocess.relaxed import RelaxMode as RelaxMode
from museplan.postprocess.relaxer import deorder
from museplan.postprocess.temporal_relaxation import relax_temporal
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver

MAX_STEPS = 10_000

_RELAXER = "relaxer"
_MAXSAT = "maxsat"
_PLANNERS = ("auto", _MAXSAT, _RELAXER)

_RANDOM_CHECKS = 3
"""How many random linearisations of a result are validated, besides the one that is returned."""
_NOT_EXACT = "it is minimal only among orders that meet each condition as the plan does"


OnOrder = Callable[[float, str, int, int], object]
"""Is told of each better order: the seconds so far, who found it, its steps and its orderings."""


def relax_plan(
    run: Run, plan: Plan, mode: RelaxMode, planner: str, on_order: OnOrder | None = None
) -> Relaxation:
    """Relax a plan of the run's task, within the run's limits.

    An invalid plan gives the status `invalid-plan`. Raises InputError for an unknown planner, for
    a mode that it lacks, and for a plan of over MAX_STEPS steps.
    """
    _check_request(run, plan, mode, planner)
    run.begin(_RELAXER if planner == _RELAXER or run.task.is_temporal else _MAXSAT)
    try:
        verdict = run.offer(plan)
        if not verdict.valid:
            return Relaxation(Status.INVALID_PLAN, run.planner, run.elapsed, verdict.reason)
        if run.task.is_temporal:
            return relax_temporal(run, plan, mode)
        requirements = requirements_of(run.task, plan)
    except UnsupportedError as error:
        return Relaxation(Status.UNSUPPORTED, run.planner, run.elapsed, str(error))

    search = _Search(run, plan, requirements, on_order)
    if planner == _RELAXER:
        return search.result(Outcome(Status.SOLVED))
    return search.result(search.minimise(mode))


def _check_request(run: Run, plan: Plan, mode: RelaxMode, planner: str) -> None:
    if planner not in _PLANNERS:
        hint = suggestion(planner, _PLANNERS) or f"; relax has {', '.join(_PLANNERS)}"
        raise InputError(f"unknown planner '{planner}'{hint}")
    if planner == _MAXSAT and run.task.is_temporal:
        raise InputError("maxsat relaxes only sequential plans")
    if planner == _RELAXER and not run.task.is_temporal and mode is not RelaxMode.DEORDER:
        raise InputError("the relaxer only deorders")
    if len(plan) > MAX_STEPS:
        raise InputError(f"the plan has more steps than the limit of {MAX_STEPS:,}")


class _Search:
    """The best order so far, which at first is the Relaxer's, and the best bound."""

    def __init__(
        self, run: Run, plan: Plan, requirements: Requirements, on_order: OnOrder | None
    ) -> None:
        self._run = run
        self._plan = plan
        self._requirements = requirements
        self._on_order = on_order
        self._bound: Size | None = None
        self._keep(deorder(requirements, range(len(plan))), _RELAXER)

    def minimise(self, mode: RelaxMode) -> Outcome:
        """Let MaxSAT improve the order. OPTIMAL is a proof that no valid order is smaller."""
        requirements = self._requirements
        only_deorder = mode is RelaxMode.DEORDER
        may_drop = mode is RelaxMode.LEAST_COMMITMENT
        # Unless they are exact, some valid order may break the requirements, and beat any bound.
        is_exact = requirements.is_exact_for_subsets if may_drop else requirements.is_exact

        def receive(message: PartialOrder | Size) -> None:
            if isinstance(message, PartialOrder):
                self._keep(message, _MAXSAT)
            elif is_exact:
                self._bound = message

        args = (requirements, self._best, only_deorder, may_drop, self._run.settings.seed)
        try:
            outcome = run_solver(self._run, f"{__package__}.minimising:minimise", args, receive)
        except KeyboardInterrupt:
            outcome = Outcome(Status.TIMEOUT, "interrupted")
        if outcome.status is not Status.OPTIMAL:
            return Outcome(Status.SOLVED, f"not proven minimal: {outcome.message}")

        self._found_by = _MAXSAT  # Even if it has only confirmed the Relaxer's order.
        if not is_exact:
            return Outcome(Status.SOLVED, _NOT_EXACT)
        self._bound = self._best.size
        return outcome

    def result(self, outcome: Outcome) -> Relaxation:
        """Describe the best order, once some of its linearisations have passed the validator."""
        order = self._best
        sequence = order.linearisation()
        random = Random(self._run.settings.seed)
        samples = [order.linearisation(random) for _ in range(_RANDOM_CHECKS)]
        verdicts = [validate(self._run.task, self._steps(each)) for each in (sequence, *samples)]
        for verdict in verdicts:
            if fault := self._fault(verdict):
                message = f"a linearisation fails: {fault}"
                return Relaxation(Status.INVALID_PLAN, self._found_by, self._run.elapsed, message)

        # Edges refer to the plan that is returned, and not to the given one.
        positions = {step: position for position, step in enumerate(sequence)}
        edges = [(positions[first], positions[second]) for first, second in order.edges()]
        return Relaxation(
            status=outcome.status,
            planner=self._found_by,
            seconds=self._run.elapsed,
            message=outcome.message,
            plan=self._steps(sequence),
            value=verdicts[0].value,
            places=tuple(sequence),
            edges=tuple(sorted(edges)),
            orderings=order.size.orderings,
            bound=self._bound_on_orderings(),
        )

    def _keep(self, order: PartialOrder, found_by: str) -> None:
        self._best = order
        self._found_by = found_by
        if self._on_order:
            self._on_order(self._run.elapsed, found_by, order.size.steps, order.size.orderings)

    def _steps(self, sequence: list[int]) -> Plan:
        return tuple(self._plan[step] for step in sequence)

    def _fault(self, verdict: Verdict) -> str:
        """What is wrong with a linearisation, or ""."""
        if verdict.value is None:
            return verdict.reason
        given = self._run.best
        assert given is not None
        if self._run.is_better(given.value, verdict.value):
            return "its metric is worse"
        return ""

    def _bound_on_orderings(self) -> int | None:
        # A bound that allows fewer steps says nothing about the orderings of this many.
        if self._bound is None or self._bound.steps != self._best.size.steps:
            return None
        return self._bound.orderings
