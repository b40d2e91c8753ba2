"""Search over the validator's own exact semantics, for tiny tasks and awkward numbers.

Call a metric monotone if it is a sum of action costs of at least zero. Then this is uniform-cost
search: states are expanded cheapest first, and the search ends when none can beat the best plan,
even by meeting every preference. For any other metric it is breadth-first search through every
reachable state.

Two states are duplicates if they agree on all that can influence applicability, the goals and,
for a metric that is not monotone, the metric.
"""

import heapq
import time
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from itertools import count
from math import inf
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import TOTAL_TIME, fluents_in
from museplan.pddl.metric import action_costs, closure, linear_loss, read_functions
from museplan.pddl.normaliser.preferences import optimistic
from museplan.pddl.state import State, UndefinedError
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import run_solver

_Path = tuple["_Path", Step] | None
"""A linked list of steps, the last one first. Nodes share the start of their paths."""


class Exhaustive(Planner):
    name = "exhaustive"
    abilities = "any tiny task, in exact arithmetic; proves optima"
    reads_preferences = True

    def solve(self, run: Run, seconds: float | None = None, states: int | None = None) -> Outcome:
        """Search for at most so many seconds, and give up after expanding so many states."""
        first_only = run.settings.mode is Mode.SATISFICING
        args = (run.task, first_only, states)
        return run_solver(run, f"{__name__}:search", args, run.offer, seconds)


def search(
    send: Callable[[Plan], object],
    task: Task,
    first_only: bool = False,
    limit: int | None = None,
    seconds: float = inf,
) -> Outcome:
    """Send each better plan. Gives up after `limit` states, or so many CPU seconds."""
    end = time.process_time() + seconds
    frontier = _Frontier(task)
    best_loss: Number | None = None
    for expanded, node in enumerate(frontier):
        if expanded == limit or time.process_time() > end:
            return Outcome(Status.UNSUPPORTED, "the task is not tiny")

        loss = _loss_at_goal(node.state, node.steps)
        if loss is not None and (best_loss is None or loss < best_loss):
            best_loss = loss
            send(_plan(node.path))
        if best_loss is not None:
            if frontier.is_monotone and best_loss <= node.priority:
                return Outcome(Status.OPTIMAL)
            if first_only:
                return Outcome(Status.SOLVED)

        try:
            frontier.expand(node)
        except OverflowError as error:
            return Outcome(Status.UNSUPPORTED, str(error))

    if best_loss is None:
        message = f"none of the {frontier.reached:,} reachable states is a goal"
        return Outcome(Status.UNSOLVABLE, message)
    return Outcome(Status.OPTIMAL)


def reachable_states(task: Task) -> Iterator[State]:
    """Yield the states breadth first, but only one of those that no condition tells apart.

    Raises OverflowError if a number grows too large.
    """
    frontier = _Frontier(replace(task, metric=None, preferences=()))
    for node in frontier:
        yield node.state
        frontier.expand(node)


def successors(state: State) -> Iterator[tuple[Step, State]]:
    """Yield each applicable step with the state that it leads to."""
    for action in state.task.actions:
        for binding in state.bindings(action.parameters, action.precondition, {}):
            try:
                successor = state.successor(state.changes(action, binding))
            except UndefinedError:  # An effect without a value makes the step inapplicable.
                continue
            args = tuple(binding[parameter.name] for parameter in action.parameters)
            yield Step(action.name, args), successor


class _Node(NamedTuple):
    priority: Number
    """Under a monotone metric, a lower bound on the loss of any plan through it; else its steps."""
    serial: int
    """Breaks ties in the order of insertion, so that states are never compared."""
    steps: int
    state: State
    path: _Path


class _Frontier:
    """The open list. Iterating over it gives the nodes in the order in which to expand them."""

    def __init__(self, task: Task) -> None:
        self._optimistic = optimistic(task)
        is_linear = linear_loss(task) is not None
        self.is_monotone = is_linear and action_costs(self._optimistic) is not None
        self._key = _duplicate_key(task, self.is_monotone)
        self._serials = count()
        self._queue: list[_Node] = []
        self._best_priority: dict[Hashable, Number] = {}
        self._push(State.initial(task), 0, None)

    @property
    def reached(self) -> int:
        """How many different states have been generated."""
        return len(self._best_priority)

    def __iter__(self) -> Iterator[_Node]:
        while self._queue:
            node = heapq.heappop(self._queue)
            # A node is stale if a cheaper path to its state was found after it was queued.
            if node.priority <= self._best_priority[self._key(node.state, node.steps)]:
                yield node

    def expand(self, node: _Node) -> None:
        for step, successor in successors(node.state):
            self._push(successor, node.steps + 1, (node.path, step))

    def _push(self, state: State, steps: int, path: _Path) -> None:
        priority: Number = steps
        if self.is_monotone:
            priority = _loss(State(self._optimistic, state.facts, state.values), steps)
        key = self._key(state, steps)
        if key not in self._best_priority or priority < self._best_priority[key]:
            self._best_priority[key] = priority
            heapq.heappush(self._queue, _Node(priority, next(self._serials), steps, state, path))


def _loss(state: State, steps: int) -> Number:
    """The metric, with the sign that makes less better."""
    value = state.metric_value(steps)
    return -value if state.task.maximises else value


def _loss_at_goal(state: State, steps: int) -> Number | None:
    """The loss of a plan that ends in this state, or None if no plan may end there."""
    if not state.holds(state.task.goal, {}):
        return None
    try:
        return _loss(state, steps)
    except UndefinedError:
        return None


def _duplicate_key(task: Task, is_monotone: bool) -> Callable[[State, int], Hashable]:
    """Return a function of a state and its number of steps that is equal for duplicates."""
    measured = set()
    if task.metric and not is_monotone:
        measured = set(fluents_in(task.metric.expression))
    needed = read_functions(task) | _assigned_twice(task) | {fluent.name for fluent in measured}
    relevant = closure(needed, task)
    predicates = sorted(task.changed_predicates)
    functions = sorted(task.changed_functions)

    # Breadth-first search reaches a state in the fewest steps, which is best unless time is a gain.
    loss = linear_loss(task)
    steps_matter = TOTAL_TIME in measured and (loss is None or loss.get(TOTAL_TIME, 0) < 0)

    def key(state: State, steps: int) -> Hashable:
        parts: list[Hashable] = [steps if steps_matter else 0]
        parts += [frozenset(state.facts[name]) for name in predicates]
        for name in functions:
            table = state.values[name]
            # Of any other function it only matters which of its fluents have a value.
            parts.append(frozenset(table.items() if name in relevant else table))
        return tuple(parts)

    return key


def _assigned_twice(task: Task) -> set[str]:
    """Functions that one step may assign twice. Their amounts decide whether that is a conflict."""
    twice = set()
    for action in task.actions:
        assigned = set()
        for effect, update in action.updates():
            if update.operator == "assign":
                name = update.fluent.name
                if effect.variables or name in assigned:
                    twice.add(name)
                assigned.add(name)
    return twice


def _plan(path: _Path) -> Plan:
    steps = []
    while path:
        path, step = path
        steps.append(step)
    return tuple(reversed(steps))
