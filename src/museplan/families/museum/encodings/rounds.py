"""Lets a general planner solve one sweep after another, each built around its own best walk.

This is a large neighbourhood search in which the planner does the searching. A sweep leaves tours
out, so no round proves anything about the visit.
"""

from collections.abc import Iterator
from functools import partial
from itertools import count
from random import Random

from museplan.families.museum.encodings.numbering import depth_first_order
from museplan.families.museum.encodings.stays import (
    opening_price,
    price_along,
    promising_rooms,
    stay_options,
)
from museplan.families.museum.encodings.sweep import Sweep, build_sweep
from museplan.families.museum.encodings.tasks import classical_task, decode, numeric_task
from museplan.families.museum.instance import Instance, Solution
from museplan.families.museum.knapsack import best_along
from museplan.families.museum.recognition import Match
from museplan.pddl import Plan, Task, validate
from museplan.runtime.engine import Engine
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode

# The states of a sweep are its places times its ticks, so these two set the planner's work.
_PLACES = 45
_MAX_TICKS = 300

_MAX_IDLE_ROUNDS = 6
_OPENING_ROUNDS = 2
_RESTART_EVERY = 3
_LOWEST_PRICE_SHARES = (0.5, 0.9)

# The planner ended by itself, with or without a plan. Any other status ends the rounds.
_FINISHED = (Status.SOLVED, Status.UNSOLVABLE, Status.UNSUPPORTED)


class Rounds:
    """Yields the sweeps, and remembers the best tour that the planner has found in them.

    Report a sweep's tours with `improve` before asking for the next sweep.
    """

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance = instance
        self._random = Random(seed)
        self._best: Solution | None = None
        self._best_points = -1  # Even a tour that sees nothing is a gain.

    def __iter__(self) -> Iterator[Sweep]:
        # A museum with a handful of rooms has few orders to try.
        max_idle_rounds = min(_MAX_IDLE_ROUNDS, 1 + len(self.instance.rooms) // 2)

        idle_rounds = 0
        for number in count():
            # A restart ignores the best walk, which may lie in the wrong part of the museum.
            is_stuck = (idle_rounds + 1) % _RESTART_EVERY == 0
            points_before = self._best_points
            yield self._next_sweep(restart=number < _OPENING_ROUNDS or is_stuck)

            if self._best_points > points_before:
                idle_rounds = 0
            else:
                idle_rounds += 1
            if idle_rounds >= max_idle_rounds:
                return

    def improve(self, found: Solution) -> Solution:
        """Return the planner's walk with the best items along it, by an exact knapsack."""
        solution = best_along(self.instance, found.walk)
        points = self.instance.points(solution.items)
        if points >= self._best_points:  # An equally good tour gives the next sweep a new shape.
            self._best = solution
            self._best_points = points
        return solution

    def _next_sweep(self, restart: bool) -> Sweep:
        instance = self.instance
        best = self._best

        # Choose the stays.
        first_estimate = opening_price(instance)
        if best is None:
            price = first_estimate
        else:
            price = price_along(instance, set(best.walk), set(best.items))
        lowest_price = min(price, first_estimate) * self._random.uniform(*_LOWEST_PRICE_SHARES)
        options = stay_options(instance, price, lowest_price)

        # Choose the rooms, around the best walk or else around the start.
        walk = (instance.start,) if best is None or restart else best.walk
        familiar = set(walk) if len(walk) > 1 else set()
        chosen = promising_rooms(instance, options, familiar, _PLACES, self._random)

        # Put them in order.
        all_rooms = depth_first_order(instance, walk, self._random)
        order = [room for room in all_rooms if room in chosen]
        return build_sweep(instance, order, options, familiar, _MAX_TICKS)


def plan_in_rounds(engine: Engine, run: Run, match: Match) -> Outcome:
    """Let the engine solve sweeps until they give no better tour, and offer its tours."""
    rounds = Rounds(Instance.of(match.visit), run.settings.seed)
    encode = numeric_task if engine.reads_numbers else classical_task
    options = run.settings.options or engine.blind_search

    for sweep in rounds:
        task = encode(sweep)
        accept = partial(_offer, run, match, rounds, sweep, task)
        outcome = engine.search(run, engine.normalise(task), options, accept=accept)
        if outcome.status not in _FINISHED:
            return outcome
        if run.best and run.settings.mode is Mode.SATISFICING:
            break
    return _after_rounds(engine, run)


def _offer(run: Run, match: Match, rounds: Rounds, sweep: Sweep, task: Task, plan: Plan) -> str:
    """Offer the tour behind a plan of the sweep's task. Return why it is not valid, or ""."""
    verdict = validate(task, plan)
    if not verdict.valid:
        return verdict.reason

    # The planner's own tour is validated first, so that the knapsack cannot hide a fault in it.
    instance = rounds.instance
    found = decode(sweep, plan)
    verdict = validate(run.task, match.plan(instance.tour(found)))
    if not verdict.valid:
        return verdict.reason

    improved = instance.tour(rounds.improve(found))
    return run.offer(match.plan(improved), raw_value=verdict.value).reason


def _after_rounds(engine: Engine, run: Run) -> Outcome:
    # Only the task as written can give a proof, or a tour that no sweep held.
    is_unfinished = run.best is None or run.settings.mode is Mode.OPTIMAL
    if is_unfinished and engine.reads_numbers:
        return engine.solve(run)

    if run.best:
        return Outcome(Status.SOLVED)
    message = f"{engine.name} found no order of the required works that fits"
    return Outcome(Status.UNSUPPORTED, message)
