"""Chooses, among all that a task lacks, what its author most likely forgot."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import takewhile

from museplan.base.errors import UnsupportedError
from museplan.ground.diagnosis.achievers import Achievers
from museplan.ground.diagnosis.amendments import amendments
from museplan.ground.diagnosis.flaws import Flaw
from museplan.ground.diagnosis.plausibility import Plausibility
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.schemas import Schema, user_actions
from museplan.ground.diagnosis.subgoals import Subgoal, is_comparison
from museplan.ground.limits import Budget, TooLargeError
from museplan.pddl.formula import Atom, Fluent
from museplan.pddl.task import Task

_FOR_A_DETOUR = 1.5
_FOR_A_USELESS_VALUE = 9.0

# The quick test takes a few tenths of a second at most.
_FLAWS_TO_TEST = 30
_ACTIONS_TO_TEST = 2_000
_BINDINGS_TO_TEST = 30_000

_EFFORT = 1_000_000
_WIDTH = 10_000


def ranked_flaws(flaws: list[Flaw], plausibility: Plausibility) -> list[Flaw]:
    """Return the flaws, first those whose removal alone might open a way to the goal."""
    by_subgoal = {flaw.subgoal: flaw for flaw in flaws}
    ranked = plausibility.ranked({each.subgoal: _doubt(each) for each in flaws})

    def tier(flaw: Flaw) -> int:
        if flaw.blocked is None and plausibility.is_never_added(flaw.subgoal):
            return 0  # The goal has no other way, so this is certainly a cause.
        if not plausibility.is_credible(flaw.subgoal):
            return 3
        return 1 if flaw.is_alone else 2

    return sorted((by_subgoal[subgoal] for subgoal in ranked), key=tier)


def _doubt(flaw: Flaw) -> float:
    if isinstance(flaw.subgoal, Fluent) and flaw.detours and not flaw.is_alone:
        return _FOR_A_USELESS_VALUE  # Where there is no road, there need be no distance.
    return _FOR_A_DETOUR * min(flaw.detours, 2)


def likeliest_flaw(task: Task, ranked: list[Flaw]) -> Flaw:
    """Return the first flaw that a quick test shows to bar the way alone, or else the first."""
    budget = Budget(_ACTIONS_TO_TEST, _BINDINGS_TO_TEST)
    with suppress(UnsupportedError):
        for flaw in takewhile(lambda each: each.is_alone, ranked[:_FLAWS_TO_TEST]):
            if _opens_the_way(task, flaw.subgoal, budget):
                return flaw
    return ranked[0]


def _opens_the_way(task: Task, subgoal: Subgoal, budget: Budget) -> bool:
    """Whether meeting the subgoal brings the goal within relaxed reach. Raises UnsupportedError."""
    if is_comparison(subgoal):
        return True  # There is no one way to meet it, so it has the benefit of the doubt.
    return any(Reach(each.task, budget).goal_is_reachable for each in amendments(task, subgoal))


def possible_omissions(reach: Reach, plausibility: Plausibility) -> list[Subgoal]:
    """Return the subgoals that might help a task whose goal is within relaxed reach, ranked."""
    return plausibility.ranked(dict.fromkeys([*_near_misses(reach), *_late_facts(reach)], 0))


def _near_misses(reach: Reach) -> Iterator[Subgoal]:
    """Yield each subgoal that is all that some step lacks."""
    actions = user_actions(reach.task)
    for action in actions:
        achievers = Achievers(reach, _EFFORT // len(actions), _WIDTH)
        with suppress(TooLargeError):
            for blocked in achievers.blocked(Schema(reach.task, action), {}):
                if not blocked.also_failing:
                    yield blocked.subgoal


def _late_facts(reach: Reach) -> Iterator[Atom]:
    """Yield the facts that steps may add, and that :init does not have."""
    for name, relation in reach.facts.items():
        initial = reach.task.facts.get(name, ())
        for args in relation.rows:
            if args not in initial:
                yield Atom(name, args)
