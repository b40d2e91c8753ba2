"""The ways of damaging a plan."""

import numpy as np

from museplan.planners.lns.arrays import Model
from museplan.planners.lns.kernels.containers import (
    any_of,
    append,
    below,
    contains,
    items_of,
    listed,
)
from museplan.planners.lns.workspace import Workspace
from museplan.runtime.jit import lean


@lean
def damage(model: Model, work: Workspace) -> tuple[int, int]:
    """Put `work.current` in `work.damaged`, with some steps taken out and others put in.

    Return the places from which and up to which the new steps stand. The plan must have steps.
    """
    plan = listed(work.current)
    place = below(len(plan))
    _mark_steps(model, work, place)
    elsewhere = _some_place(place, len(plan))
    new_steps = work.trial
    new_steps.size[0] = 0

    kind = np.random.random()
    if kind < 0.125:  # Move the step.
        append(new_steps, plan[place])
    elif kind < 0.25:  # Move all the marked steps.
        for other, action in enumerate(plan):
            if work.is_marked[other]:
                append(new_steps, action)
    elif kind < 0.65:  # Reach one of the step's effects in another way.
        effect = any_of(items_of(model.relaxation.achieved, plan[place]))
        if effect >= 0:
            append(new_steps, any_of(items_of(model.relaxation.achievers, effect)))
        elsewhere = place if below(2) else elsewhere
    elif kind < 0.75:  # Try any action at all.
        work.is_marked[place] = False
        append(new_steps, below(len(model.adds_a_goal)))
    return _exchange(work, elsewhere)


@lean
def _mark_steps(model: Model, work: Workspace, place: int) -> None:
    """Mark the step at this place, and perhaps those around it that name one of its objects."""
    plan = listed(work.current)
    thing = any_of(items_of(model.arguments, plan[place]))
    choice = np.random.random()
    if choice < 0.5:  # The step alone.
        reach = 0
    elif choice < 0.85:  # A stretch of the object's steps.
        reach = _some_distance(len(plan))
    else:  # All of them.
        reach = len(plan)
    for other, action in enumerate(plan):
        is_near = abs(other - place) <= reach
        work.is_marked[other] = is_near and contains(items_of(model.arguments, action), thing)
    work.is_marked[place] = True


@lean
def _exchange(work: Workspace, place: int) -> tuple[int, int]:
    """Leave out the marked steps, and put those of `work.trial` before the step at this place."""
    plan, damaged = listed(work.current), work.damaged
    damaged.size[0] = first = last = 0
    for other in range(len(plan) + 1):
        if other == place:
            first = damaged.size[0]
            for action in listed(work.trial):
                append(damaged, action)
            last = damaged.size[0]
        if other < len(plan) and not work.is_marked[other]:
            append(damaged, plan[other])
    return first, last


@lean
def _some_place(near: int, last: int) -> int:
    distance = _some_distance(last)
    return (near + (distance if below(2) else -distance)) % (last + 1)


@lean
def _some_distance(longest: int) -> int:
    """Return a distance from 1 up. One between 1 and 10 is as likely as one between 10 and 100."""
    return int((longest + 1.0) ** np.random.random())
