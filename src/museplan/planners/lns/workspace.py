"""The memory in which the kernels work. It is made once, so that a move allocates nothing."""

from typing import NamedTuple

import numpy as np

from museplan.planners.lns.arrays import Model, State
from museplan.runtime.jit import Flags, Floats, Ints

MAX_STEPS = 10_000


class Steps(NamedTuple):
    """A list of actions, which are the first `size[0]` of `actions`."""

    actions: Ints
    size: Ints


class Clock(NamedTuple):
    """For each slot, when it was last written, and when the steps so far are done with it."""

    written: Floats
    released: Floats


class Heap(NamedTuple):
    """A binary heap of the first `size[0]` items."""

    ranks: Floats
    items: Ints
    size: Ints


class Labels(NamedTuple):
    """For each condition, its best supporter in the relaxation, and the way to it."""

    supporters: Ints
    costs: Floats
    times: Floats
    ranks: Floats
    depths: Ints
    """How many steps of the relaxed plan lie between it and a goal."""
    action_depths: Ints
    """The same for each action of the relaxed plan."""
    unmet: Ints
    """For each action, how many of its preconditions have not been reached."""
    heap: Heap


class Workspace(NamedTuple):
    state: State
    earlier_state: State
    clock: Clock
    labels: Labels
    starts: Floats
    durations: Floats
    """These two are of the steps that were last scheduled."""
    is_marked: Flags
    """For each step, what the kernel at work wants to remember."""
    goal_order: Ints
    damaged: Steps
    relaxed_plan: Steps
    draft: Steps
    trial: Steps
    current: Steps
    best: Steps


def workspace_for(model: Model) -> Workspace:
    conditions = len(model.relaxation.consumers.start) - 1
    most_pushes = len(model.relaxation.achieved.items) + len(model.operators.preconditions.items)
    most_pushes += conditions
    labels = Labels(
        supporters=_ints(conditions),
        costs=np.zeros(conditions),
        times=np.zeros(conditions),
        ranks=np.zeros(conditions),
        depths=_ints(conditions),
        action_depths=_ints(len(model.relaxation.costs)),
        unmet=_ints(len(model.relaxation.costs)),
        heap=Heap(np.zeros(most_pushes), _ints(most_pushes), _ints(1)),
    )
    return Workspace(
        state=_state(model),
        earlier_state=_state(model),
        clock=Clock(np.zeros(model.timing.slot_count), np.zeros(model.timing.slot_count)),
        labels=labels,
        starts=np.zeros(MAX_STEPS),
        durations=np.zeros(MAX_STEPS),
        is_marked=np.zeros(MAX_STEPS, np.bool_),
        goal_order=model.goals.copy(),
        damaged=_steps(),
        relaxed_plan=_steps(),
        draft=_steps(),
        trial=_steps(),
        current=_steps(),
        best=_steps(),
    )


def _ints(count: int) -> Ints:
    return np.zeros(count, np.int64)


def _state(model: Model) -> State:
    return State(model.initial.facts.copy(), model.initial.values.copy())


def _steps() -> Steps:
    return Steps(_ints(MAX_STEPS), _ints(1))
