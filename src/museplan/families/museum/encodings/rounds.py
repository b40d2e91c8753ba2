"""Lets a general planner solve one sweep after another, each built around its own best walk."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from random import Random

from museplan.families.museum.encodings.numbering import numbering
from museplan.families.museum.encodings.stays import (
    opening_price,
    price_along,
    promising,
    stay_options,
)
from museplan.families.museum.encodings.sweep import Sweep, sweep
from museplan.families.museum.encodings.tasks import classical_task, decode, numeric_task
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.knapsack import best_along
from museplan.families.museum.recognition import Match
from museplan.pddl import Plan, Task, validate
from museplan.runtime.engine import Engine
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

_PLACES = 45
_RESOLUTION = 300
_PATIENCE = 6
_AFRESH_EVERY = 3


class Rounds:
    """Makes the sweeps, and remembers the best tour that the planner has found in them."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance = instance
        self.best: Solution | None = None
        self._random = Random(seed)
        self._improved = False

    def __iter__(self) -> Iterator[Sweep]:
        # A museum with a handful of rooms has few numberings to try.
        patience, idle = min(_PATIENCE, 1 + len(self.instance.rooms) // 2), 0
        for number in count():
            self._improved = False
            yield self._sweep(afresh=number < 2 or idle % _AFRESH_EVERY == _AFRESH_EVERY - 1)
            idle = 0 if self._improved else idle + 1
            if idle >= patience:
                return

    def take(self, raw: Solution) -> Solution:
        """The planner's walk, with its works chosen again by an exact knapsack."""
        instance, solution = self.instance, best_along(self.instance, raw.walk)
        gain = instance.points(solution.items) - (
            instance.points(self.best.items) if self.best else -1
        )
        self._improved |= gain > 0
        if gain >= 0:
            self.best = solution
        return solution

    def _sweep(self, afresh: bool) -> Sweep:
        instance, random, best = self.instance, self._random, self.best
        price = (
            price_along(instance, set(best.walk), set(best.items))
            if best
            else opening_price(instance)
        )
        floor = min(price, opening_price(instance)) * random.uniform(0.5, 0.9)
        options = stay_options(instance, price, floor)
        walk = best.walk if best and not afresh else (instance.start,)
        familiar = set(walk) if len(walk) > 1 else set()
        places = promising(instance, options, familiar, _PLACES, random)
        order = [room for room in numbering(instance, walk, random) if room in places]
        return sweep(instance, order, options, familiar, _RESOLUTION)


def plan_in_rounds(engine: Engine, run: Run, match: Match) -> Outcome:
    """A sweep leaves tours out, so no round proves anything about the visit."""
    instance, mode = Instance.of(match.visit), run.settings.mode
    rounds = Rounds(instance, run.settings.seed)
    proving = engine.reads_numbers and mode is Mode.OPTIMAL

    def accept(current: Sweep, task: Task, plan: Plan) -> str:
        if reason := validate(task, plan).reason:
            return reason
        raw = decode(current, plan)
        verdict = validate(run.task, match.plan(instance.tour(raw)))
        if not verdict.valid:
            return verdict.reason
        return run.offer(match.plan(instance.tour(rounds.take(raw))), verdict.value).reason

    for current in rounds:
        task = (numeric_task if engine.reads_numbers else classical_task)(current)
        options = run.settings.options or engine.blind_search
        outcome = engine.search(
            run, engine.normalise(task), options, accept=partial(accept, current, task)
        )
        if outcome.status not in (Status.SOLVED, Status.UNSOLVABLE, Status.UNSUPPORTED):
            return outcome
        if run.best and mode is Mode.SATISFICING:
            break
    if proving or (engine.reads_numbers and not run.best):
        return engine.solve(run)
    if run.best:
        return Outcome(Status.SOLVED)
    return Outcome(
        Status.UNSUPPORTED, f"{engine.name} found no order of the required works that fits"
    )
