"""Turns a damaged sequence into a plan, by following relaxed plans wherever a step fails."""

import numpy as np

from museplan.planners.lns.arrays import Model
from museplan.planners.lns.kernels.containers import (
    append,
    below,
    contains,
    is_full,
    items_of,
    listed,
)
from museplan.planners.lns.kernels.relaxed_plans import Taste, find_relaxed_plan
from museplan.planners.lns.kernels.scheduling import book, restart
from museplan.planners.lns.kernels.states import all_hold, apply, evaluate, is_applicable
from museplan.planners.lns.workspace import Workspace
from museplan.runtime.jit import Ints, lean, lean_inlined

_ROUNDS = 8
"""How many relaxed plans one repair may follow."""
_PASSES_OVER_GOALS = 3


@lean
def repair(model: Model, work: Workspace, wanted: tuple[int, int], is_patient: bool) -> bool:
    """Build a plan in `work.draft` that follows `work.damaged`, and say whether that worked.

    The steps from the first wanted place up to the second are made applicable. Any other that fails
    is skipped, or replaced by some way to its effects. Unless `is_patient`, the first repair that
    fails ends the attempt.
    """
    operators = model.operators
    restart(model, work)
    work.draft.size[0] = 0
    taste = Taste(2 * np.random.random() ** 2, float(below(2)))
    chance_to_skip = below(3) / 2

    for place, action in enumerate(listed(work.damaged)):
        has_worked = True
        if is_applicable(operators, work.state, action):
            _take(model, work, action)
        elif wanted[0] <= place < wanted[1]:
            has_worked = _achieve(model, work, items_of(operators.preconditions, action), taste)
            if has_worked:
                _take(model, work, action)
        elif model.adds_a_goal[action] or np.random.random() >= chance_to_skip:
            has_worked = _achieve(model, work, items_of(operators.adds, action), taste)
        if not (has_worked or is_patient):
            return False
    return _finish(model, work, taste, is_patient) and not is_full(work.draft)


@lean
def _finish(model: Model, work: Workspace, taste: Taste, is_patient: bool) -> bool:
    """Reach the open goals in a random order. One may undo another, hence the further passes."""
    goals = work.goal_order
    for _ in range(_PASSES_OVER_GOALS):
        if all_hold(model.operators, work.state, goals):
            return True
        for place in range(len(goals)):
            other = place + below(len(goals) - place)
            goals[place], goals[other] = goals[other], goals[place]
            if not (_achieve(model, work, goals[place : place + 1], taste) or is_patient):
                return False
    return all_hold(model.operators, work.state, goals)


@lean_inlined
def _take(model: Model, work: Workspace, action: int) -> None:
    operators = model.operators
    duration = evaluate(operators.forms, operators.durations[action], work.state.values)
    book(model.timing, work.clock, action, duration)
    apply(operators, work.state, action)
    append(work.draft, action)


@lean
def _achieve(model: Model, work: Workspace, goals: Ints, taste: Taste) -> bool:
    """Extend the draft until the conditions hold, and say whether they do."""
    pending = work.relaxed_plan
    for _ in range(_ROUNDS):
        if all_hold(model.operators, work.state, goals):
            return True
        if not find_relaxed_plan(model, work, goals, taste):
            return False
        place = _next_step(model, work)
        while place >= 0:
            _take(model, work, pending.actions[place])
            pending.size[0] -= 1
            pending.actions[place] = pending.actions[pending.size[0]]
            place = _next_step(model, work)
    return all_hold(model.operators, work.state, goals)


@lean
def _next_step(model: Model, work: Workspace) -> int:
    """Return the place of an applicable step of the relaxed plan, or -1.

    The best harms no other step. Failing that, it is the one that most steps wait for.
    """
    pending = listed(work.relaxed_plan)
    depths = work.labels.action_depths
    deepest = -1
    for place, action in enumerate(pending):
        if not is_applicable(model.operators, work.state, action):
            continue
        if not _harms_another(model, action, pending):
            return place
        if deepest < 0 or depths[action] > depths[pending[deepest]]:
            deepest = place
    return deepest


@lean_inlined
def _harms_another(model: Model, action: int, pending: Ints) -> bool:
    for fact in items_of(model.operators.deletes, action):
        for other in pending:
            if other != action and contains(items_of(model.operators.preconditions, other), fact):
                return True
    return False
