"""The arrays on which the kernels work.

A *condition* is a number: that of a fact, or after the facts that of a numeric constraint. A *form*
is a linear expression over the variables.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from museplan.runtime.jit import Flags, Floats, Ints


class Lists(NamedTuple):
    """Many lists in one array. List i is `items[start[i] : start[i + 1]]`."""

    start: Ints
    items: Ints


def packed(lists: Sequence[Iterable[int]]) -> Lists:
    whole = [list(each) for each in lists]
    start = [0, *accumulate(map(len, whole))]
    return Lists(np.array(start, np.int64), np.fromiter(chain.from_iterable(whole), np.int64))


class Forms(NamedTuple):
    variables: Lists
    coefficients: Floats
    """One for each item of `variables`."""
    constants: Floats


class Operators(NamedTuple):
    """What each action needs and does, as one instantaneous step."""

    preconditions: Lists
    adds: Lists
    deletes: Lists
    updated: Lists
    """The variables that it increases."""
    amounts: Ints
    """The form by which, for each item of `updated`."""
    durations: Ints
    """A form for each action."""
    forms: Forms
    """The first are the constraints, each of which holds if its form is at least 0."""
    fact_count: int


class Timing(NamedTuple):
    """When each action uses each *slot*, which is a fact or fluent that orders steps.

    An instant within a step is a share of its duration, 0 or 1, and then a gap to add to that.
    """

    slots: Lists
    instants: Floats
    """For each item of `slots`, a row with the columns below."""
    slot_count: int
    timetables: Lists
    """For each action, the timed literals that it needs."""
    spans: Floats
    """For each item of `timetables`, a row with the first four columns below."""
    windows: Lists
    """For each timed literal, the rows of `hours` in which it holds."""
    hours: Floats
    """Rows of an opening and a closing time."""


FIRST_USE, GAP_BEFORE, LAST_USE, GAP_AFTER, FIRST_WRITE, LAST_WRITE = range(6)
NEVER = -1.0
"""In the columns of the writes, for a slot that is only read."""


class Relaxation(NamedTuple):
    """The actions without their deletes."""

    achieved: Lists
    """For each action, the facts that it adds and the constraints that it helps to meet."""
    achievers: Lists
    consumers: Lists
    """For each condition, the actions that need it."""
    precondition_counts: Ints
    durations: Floats
    """As in the initial state."""
    costs: Floats


class State(NamedTuple):
    facts: Flags
    values: Floats


class Model(NamedTuple):
    operators: Operators
    timing: Timing
    relaxation: Relaxation
    arguments: Lists
    """The objects that each action names."""
    initial: State
    goals: Ints
    adds_a_goal: Flags
    loss: int
    """The form of the loss, without its term for the makespan."""
    makespan_weight: float
