"""Turns a valid plan into a partial order, all of whose linearisations are valid and no worse."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from random import Random
from typing import Any

from museplan.base.errors import InputError, UnsupportedError, suggestion
from museplan.base.numbers import Number
from museplan.pddl import Plan, validate
from museplan.postprocess.needs import Needs, needs_of
from museplan.postprocess.orders import Order, Pair
from museplan.postprocess.relaxer import relaxer
from museplan.runtime.result import Outcome, Status, json_number
from museplan.runtime.run import Run
from museplan.runtime.worker import run_solver

MAX_STEPS = 10_000
METHODS = ("auto", "maxsat", "relaxer")

_SAMPLES = 3
_NOT_EXACT = "it is minimal only among orders that meet each condition as the plan does"


class Aim(StrEnum):
    DEORDER = "deorder"
    """The fewest orderings, all of them the plan's own."""
    REORDER = "reorder"
    """The fewest orderings of the same steps."""
    LEAST_COMMITMENT = "least-commitment"
    """The fewest steps, and then the fewest orderings."""


@dataclass(frozen=True)
class Relaxation:
    """`optimal` is a proof that no valid order is smaller. Without a plan, `message` says why."""

    status: Status
    planner: str
    seconds: float
    message: str = ""
    plan: Plan | None = None
    """The steps that are kept, in one of the valid orders."""
    value: Number | None = None
    places: tuple[int, ...] = ()
    """Where each of them stood in the given plan, from 0."""
    edges: tuple[Pair, ...] = ()
    """Pairs of places in `plan`. All orderings follow from them."""
    orderings: int | None = None
    """How many pairs of steps are ordered."""
    bound: int | None = None
    """No valid order of so many steps has fewer."""

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        plan = self.plan
        return {
            "status": self.status.value,
            "value": json_number(self.value),
            "plan": None if plan is None else [str(step) for step in plan],
            "places": list(self.places),
            "edges": [list(edge) for edge in self.edges],
            "actions": None if plan is None else len(plan),
            "orderings": self.orderings,
            "bound": self.bound,
            "planner": self.planner,
            "seconds": round(self.seconds, 3),
            "message": self.message,
        }


Report = Callable[[float, str, int, int], object]
"""Gets the time, the finder, and the numbers of steps and orderings of each better order."""


def relax_plan(
    run: Run, plan: Plan, aim: Aim, method: str, report: Report = lambda *_: None
) -> Relaxation:
    if method not in METHODS:
        hint = suggestion(method, METHODS) or f"; relax has {', '.join(METHODS)}"
        raise InputError(f"unknown planner '{method}'{hint}")
    if method == "relaxer" and aim is not Aim.DEORDER:
        raise InputError("the relaxer only deorders")
    if len(plan) > MAX_STEPS:
        raise InputError(f"the plan has more steps than the limit of {MAX_STEPS:,}")
    run.begin("relaxer" if method == "relaxer" else "maxsat")
    try:
        if not (verdict := run.offer(plan)).valid:
            return Relaxation(Status.INVALID_PLAN, run.planner, run.elapsed, verdict.reason)
        search = _Search(run, plan, needs_of(run.task, plan), report)
    except UnsupportedError as error:
        return Relaxation(Status.UNSUPPORTED, run.planner, run.elapsed, str(error))
    return search.result(Outcome(Status.SOLVED) if method == "relaxer" else search.minimise(aim))


class _Search:
    def __init__(self, run: Run, plan: Plan, needs: Needs, report: Report) -> None:
        self._run, self._plan, self._needs = run, plan, needs
        self._report = report
        self._bound: Pair | None = None
        self._take(relaxer(needs, range(len(plan))), "relaxer")

    def _take(self, order: Order, finder: str) -> None:
        self._best, self._finder = order, finder
        self._report(self._run.elapsed, finder, *order.size)

    def minimise(self, aim: Aim) -> Outcome:
        run, needs, dropping = self._run, self._needs, aim is Aim.LEAST_COMMITMENT
        exact = needs.exact_for_subsets if dropping else needs.exact

        def receive(message: Order | Pair) -> None:
            if isinstance(message, Order):
                self._take(message, run.planner)
            elif exact:
                self._bound = message

        args = (needs, self._best, aim is Aim.DEORDER, dropping, run.settings.seed)
        try:
            outcome = run_solver(run, f"{__package__}.minimising:minimise", args, receive)
        except KeyboardInterrupt:
            outcome = Outcome(Status.TIMEOUT, "interrupted")
        if outcome.status is not Status.OPTIMAL:
            return Outcome(Status.SOLVED, f"not proven minimal: {outcome.message}")
        self._finder, self._bound = run.planner, self._best.size if exact else None
        return outcome if exact else Outcome(Status.SOLVED, _NOT_EXACT)

    def result(self, outcome: Outcome) -> Relaxation:
        run, order, random = self._run, self._best, Random(self._run.settings.seed)
        assert run.best
        steps, values = order.linearisation(), []
        for sequence in (steps, *(order.linearisation(random) for _ in range(_SAMPLES))):
            verdict = validate(run.task, tuple(self._plan[step] for step in sequence))
            if verdict.value is None or run.is_better(run.best.value, verdict.value):
                message = f"a linearisation fails: {verdict.reason or 'its metric is worse'}"
                return Relaxation(Status.INVALID_PLAN, self._finder, run.elapsed, message)
            values.append(verdict.value)
        places = {step: place for place, step in enumerate(steps)}
        return Relaxation(
            outcome.status,
            self._finder,
            run.elapsed,
            outcome.message,
            plan=tuple(self._plan[step] for step in steps),
            value=values[0],
            places=tuple(steps),
            edges=tuple(sorted((places[a], places[b]) for a, b in order.edges())),
            orderings=order.size[1],
            bound=self._bound[1] if self._bound and self._bound[0] == len(steps) else None,
        )
