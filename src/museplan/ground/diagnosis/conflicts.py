"""Finds a smallest set of goals that no plan reaches together.

Every reachable state meets some of the goals. A set that conflicts must hold, for each such state,
a goal that it does not meet: it is a hitting set. So take a smallest hitting set of the states that
are known, and ask for a plan to it. A plan gives one more state, and a proof that there is none
ends the search (implicit hitting sets; Ignatiev, Previti, Liffiton and Marques-Silva, 2015).
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from museplan.ground.diagnosis.achievers import Achievers
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.trials import StateSpace, Trials
from museplan.ground.limits import TooLargeError
from museplan.pddl.formula import (
    Atom,
    Condition,
    Forall,
    Not,
    all_of,
    any_of,
    conjuncts,
    disjuncts,
    substitute,
)
from museplan.pddl.plan import Plan
from museplan.pddl.state import State
from museplan.pddl.step import Step
from museplan.pddl.task import Task
from museplan.pddl.validator import validate

_EFFORT = 100_000
_WIDTH = 20
_MAX_STEPS = 60
"""So many steps are tested against all states, in the search for conditions that clash."""


class Stuck(NamedTuple):
    """A step that never applies, with a smallest set of its conditions that never hold together."""

    step: Step
    conditions: tuple[Condition, ...]


def conjuncts_of(task: Task, condition: Condition) -> Iterator[Condition]:
    """Yield the conjuncts of a ground condition, with each instance of a `forall` as one."""
    for part in conjuncts(condition):
        if isinstance(part, Forall):
            for binding in task.bindings(part.variables):
                yield from conjuncts_of(task, substitute(part.part, binding))
        else:
            yield part


def smallest_conflict(task: Task, trials: Trials) -> tuple[Condition, ...] | None:
    """Return a smallest set of an unsolvable task's goals that has no plan, if one is found."""
    task = replace(task, metric=None, preferences=())
    goals = list(dict.fromkeys(conjuncts_of(task, task.goal)))
    space = trials.state_space()
    unmet = _unmet_in(space.states, goals)

    while True:
        conflict = _smallest_hitting_set(unmet, goals)
        if conflict is None or space.is_complete:
            return conflict
        if len(conflict) == len(goals):
            return conflict  # That is the user's task.
        trial = trials.solve(replace(task, goal=all_of(conflict)))
        if trial.plan is None:
            return conflict if trial.is_unsolvable else None
        unmet.add(_unmet_after(task, trial.plan, goals))


def way_to_clash(reach: Reach, space: StateSpace, goal: Condition) -> list[Stuck]:
    """Say why a goal holds in none of a task's states, which must be complete.

    The first step would achieve the goal, and each next one the single condition that the step
    before never has. The last needs conditions that clash, or a comparison that never holds.
    The result is empty if no such step is found.
    """
    achievers = Achievers(reach, _EFFORT, _WIDTH)
    queue: deque[tuple[Condition, list[Stuck]]] = deque([(goal, [])])
    seen = {goal}
    tested = 0
    while queue and tested < _MAX_STEPS:
        wanted, way = queue.popleft()
        for stuck in _stuck_achievers(reach, achievers, space, wanted):
            tested += 1
            first, *others = stuck.conditions
            if others or not _is_literal(first):
                return [*way, stuck]
            if first not in seen:
                seen.add(first)
                queue.append((first, [*way, stuck]))
    return []


def _stuck_achievers(
    reach: Reach, achievers: Achievers, space: StateSpace, wanted: Condition
) -> Iterator[Stuck]:
    if not isinstance(wanted, Atom | Not):
        return
    with suppress(TooLargeError):
        for schema, partial in achievers.of(wanted):
            for binding in achievers.possible(schema, partial):
                whole = all_of(substitute(each.condition, binding) for each in schema.requirements)
                conditions = [
                    _without_hopeless(reach, part) for part in conjuncts_of(reach.task, whole)
                ]
                clash = _smallest_hitting_set(_unmet_in(space.states, conditions), conditions)
                if clash:
                    yield Stuck(schema.step(binding), clash)


def _without_hopeless(reach: Reach, condition: Condition) -> Condition:
    """Drop the alternatives that never hold, such as the static half of an implication."""
    return any_of(part for part in disjuncts(condition) if reach.may_hold(part, {}))


def _is_literal(condition: Condition) -> bool:
    return isinstance(condition.part if isinstance(condition, Not) else condition, Atom)


def _unmet_in(states: Iterable[State], conditions: Sequence[Condition]) -> set[frozenset[int]]:
    """Return, for each state, the numbers of the conditions that do not hold in it."""
    return {
        frozenset(number for number, each in enumerate(conditions) if not state.holds(each, {}))
        for state in states
    }


def _unmet_after(task: Task, plan: Plan, goals: Sequence[Condition]) -> frozenset[int]:
    return frozenset(
        number
        for number, goal in enumerate(goals)
        if not validate(replace(task, goal=goal), plan).valid
    )


def _smallest_hitting_set(
    unmet: set[frozenset[int]], conditions: Sequence[Condition]
) -> tuple[Condition, ...] | None:
    """Return the fewest conditions of which each state fails one, or None if a state fails none."""
    if frozenset() in unmet:
        return None
    from pysat.examples.hitman import Hitman  # Slow to import, and `check` never needs it.

    sets = sorted(map(sorted, unmet))
    with Hitman(bootstrap_with=sets, htype="sorted") as solver:
        return tuple(conditions[number] for number in sorted(solver.get()))
