"""Finds a relaxed plan, in which nothing is deleted, for a few conditions.

Dijkstra's algorithm gives each condition its best supporter. It weighs the summed costs of the
steps, as h^add does, and how soon they could end after the steps so far. Noise on the costs makes
each call choose a little differently.
"""

from typing import NamedTuple

import numpy as np

from museplan.planners.lns.arrays import Model
from museplan.planners.lns.kernels.containers import (
    append,
    contains,
    copy,
    items_of,
    listed,
    pop,
    push,
)
from museplan.planners.lns.kernels.scheduling import earliest_start, within_hours
from museplan.planners.lns.kernels.states import holds
from museplan.planners.lns.workspace import Workspace
from museplan.runtime.jit import Ints, lean, lean_inlined

_HOLDS = -1
_UNREACHED = -2
_LATENESS_WEIGHT = 3.0


class Taste(NamedTuple):
    """How one move's repairs choose among actions."""

    noise: float
    """A cost is multiplied by a random factor from 1 to 1 + noise."""
    urgency: float
    """The weight of an early end, beside a low cost."""


@lean
def find_relaxed_plan(model: Model, work: Workspace, goals: Ints, taste: Taste) -> bool:
    """Fill `work.relaxed_plan` for the workspace's state, and say whether there is one."""
    _explore(model, work, goals, taste)
    labels, agenda = work.labels, work.labels.heap
    work.relaxed_plan.size[0] = agenda.size[0] = 0
    for goal in goals:
        push(agenda, -labels.ranks[goal], goal)

    # The conditions are supported from the dearest down, so each has its final depth by then.
    while agenda.size[0]:
        _, condition = pop(agenda)
        action = labels.supporters[condition]
        if action == _UNREACHED:
            return False
        if action == _HOLDS or contains(listed(work.relaxed_plan), action):
            continue
        append(work.relaxed_plan, action)
        labels.action_depths[action] = labels.depths[condition]
        for needed in items_of(model.operators.preconditions, action):
            labels.depths[needed] = max(labels.depths[needed], labels.depths[condition] + 1)
            push(agenda, -labels.ranks[needed], needed)
    return True


@lean
def _explore(model: Model, work: Workspace, goals: Ints, taste: Taste) -> None:
    labels = work.labels
    copy(model.relaxation.precondition_counts, labels.unmet)
    labels.heap.size[0] = 0
    for condition in range(len(labels.ranks)):
        is_true = holds(model.operators, work.state, condition)
        labels.supporters[condition] = _HOLDS if is_true else _UNREACHED
        labels.ranks[condition] = -1.0 if is_true else np.inf
        labels.costs[condition] = labels.times[condition] = labels.depths[condition] = 0
    for condition in range(len(labels.ranks)):
        if labels.supporters[condition] == _HOLDS:
            _settle(model, work, condition, taste)

    open_goals = 0
    for goal in goals:
        open_goals += labels.supporters[goal] != _HOLDS
    while labels.heap.size[0] and open_goals:
        rank, condition = pop(labels.heap)
        if rank == labels.ranks[condition]:
            open_goals -= contains(goals, condition)
            _settle(model, work, condition, taste)


@lean_inlined
def _settle(model: Model, work: Workspace, condition: int, taste: Taste) -> None:
    """Note that a condition has its final label."""
    for action in items_of(model.relaxation.consumers, condition):
        work.labels.unmet[action] -= 1
        if work.labels.unmet[action] == 0:
            _reach(model, work, action, taste)


@lean_inlined
def _reach(model: Model, work: Workspace, action: int, taste: Taste) -> None:
    """Offer an action, whose preconditions are all settled, to the conditions that it achieves."""
    labels = work.labels
    cost = model.relaxation.costs[action] * (1 + taste.noise * np.random.random())
    start = 0.0
    for needed in items_of(model.operators.preconditions, action):
        cost += labels.costs[needed]
        start = max(start, labels.times[needed])

    duration = model.relaxation.durations[action]
    if taste.urgency:
        start = max(start, earliest_start(model.timing, work.clock, action, duration))
        start, lateness = within_hours(model.timing, action, start, duration)
        cost += _LATENESS_WEIGHT * lateness
    rank = cost + taste.urgency * (start + duration)

    for condition in items_of(model.relaxation.achieved, action):
        if rank < labels.ranks[condition]:
            labels.supporters[condition] = action
            labels.costs[condition] = cost
            labels.times[condition] = start + duration
            labels.ranks[condition] = rank
            push(labels.heap, rank, condition)
