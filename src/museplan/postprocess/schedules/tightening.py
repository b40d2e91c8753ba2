"""Starts every step of a plan as early as the orderings that it needs allow.

The causal constraints give a first schedule. Where two events in it interfere, or a numeric
condition fails, one more of the plan's own orderings is restored, and the times are adjusted. With
all of those orderings every schedule is valid, so this ends. It usually ends far sooner: steps
that share a resource wait for each other only where it would run out.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from museplan.base.numbers import Number, common_denominator
from museplan.pddl import Plan, Task, TimedPlan, TimedStep, validate
from museplan.pddl.formula import Comparison
from museplan.pddl.replay import InvalidPlanError
from museplan.pddl.state import UndefinedError
from museplan.pddl.task import DEFAULT_TOLERANCE
from museplan.pddl.temporal.events import EventKind, Happening, happenings_of
from museplan.pddl.temporal.footprints import Key, interfere
from museplan.pddl.temporal.state import TimedState
from museplan.postprocess.schedules.durations import separation
from museplan.postprocess.schedules.execution import Execution
from museplan.postprocess.schedules.network import Constraint, Network, NoScheduleError
from museplan.postprocess.schedules.orderings import (
    causal_constraints,
    interference_constraints,
    users_by_key,
)

Stop = Callable[[], bool]

_MAX_REPAIR_WORK = 2_000_000
"""Events times rounds of repair. Past this, all of the plan's orderings are restored at once."""


class Scheduled(NamedTuple):
    """A valid plan and its value."""

    plan: TimedPlan
    value: Number


def is_no_worse(task: Task, new: Scheduled, old: Scheduled) -> bool:
    return new.value >= old.value if task.maximises else new.value <= old.value


def tightened(task: Task, plan: Plan, stop: Stop) -> Scheduled | None:
    """Return the plan with its steps at their earliest times, or None if that fails.

    Only the order of the plan's events must be right, and not their separation or the last digits
    of their durations.
    """
    try:
        execution = Execution(task, takewhile(lambda _: not stop(), _happenings(task, plan)))
        return None if stop() else schedule(execution, stop)
    except (InvalidPlanError, NoScheduleError):
        return None


def schedule(execution: Execution, stop: Stop) -> Scheduled:
    """Return the earliest plan for an execution. Raises NoScheduleError if there is none."""
    network = causal_network(execution, stop)
    repairs = _Repairs(execution, network)
    for _ in range(_MAX_REPAIR_WORK // (len(execution.records) + 1)):
        missing = list(repairs.clashes()) or list(repairs.shortfalls())
        if not missing:
            break
        network.add(missing)
    else:
        network.add(interference_constraints(execution))

    plan = plan_at(execution, network)
    verdict = validate(execution.task, plan)
    if verdict.value is None:
        raise NoScheduleError(verdict.reason)
    return Scheduled(plan, verdict.value)


def causal_network(execution: Execution, stop: Stop) -> Network:
    constraints = causal_constraints(execution)
    fixed = {
        node: record.event.time
        for node, record in enumerate(execution.records)
        if record.event.kind is EventKind.TIMED_INITIAL
    }
    times = [separation(execution.task), *fixed.values(), *(each.lag for each in constraints)]
    network = Network(len(execution.records), fixed, common_denominator(times), stop)
    network.add(constraints)
    return network


def starting_nodes(execution: Execution, network: Network) -> list[int]:
    """Return the node at which each step starts, in the order of their earliest times."""
    nodes = [
        node
        for node, record in enumerate(execution.records)
        if record.event.kind in (EventKind.START, EventKind.INSTANT)
    ]
    return sorted(nodes, key=network.earliest.__getitem__)


def plan_at(execution: Execution, network: Network) -> TimedPlan:
    """Return the steps at the network's earliest times, in the order of `starting_nodes`."""
    steps = []
    for node in starting_nodes(execution, network):
        activity = execution.records[node].event.activity
        assert activity is not None
        start = network.earliest[node]
        duration = None
        if activity in execution.spans:
            duration = network.time(network.earliest[execution.spans[activity].end] - start)
        steps.append(TimedStep(*activity.step, network.time(start), duration))
    return tuple(steps)


def _happenings(task: Task, plan: Plan) -> list[Happening]:
    # A planner may keep events less far apart than a large tolerance demands.
    return happenings_of(task, plan, min(task.tolerance, DEFAULT_TOLERANCE))


class _Repairs:
    """Finds orderings of the plan that the network's earliest times turn out to need."""

    def __init__(self, execution: Execution, network: Network) -> None:
        self._records = execution.records
        self._initial_state = execution.initial_state
        self._network = network
        self._gap = separation(execution.task)
        self._users = users_by_key(execution.records)
        self._numeric_nodes = [
            node
            for node, record in enumerate(self._records)
            if record.thresholds or record.increases or record.assignments
        ]

    def clashes(self) -> Iterator[Constraint]:
        """Yield an ordering for events that interfere and are too close."""
        times = self._network.earliest
        gap = self._network.ticks(self._gap)
        for key, nodes in self._users.items():
            for pair in pairwise(sorted(nodes, key=times.__getitem__)):
                first, second = pair
                if times[second] - times[first] >= gap:
                    continue
                if interfere(*(self._records[node].footprint.uses[key] for node in pair)):
                    yield self._as_in_plan(first, second)

    def shortfalls(self) -> Iterator[Constraint]:
        """Replay the numbers alone, and yield an ordering where a fluent first falls short."""
        state = self._initial_state.copy()
        spoilt: set[Key] = set()  # Fluents whose later values mean nothing.
        for node in sorted(self._numeric_nodes, key=self._network.earliest.__getitem__):
            record = self._records[node]
            for comparison, keys in record.thresholds:
                if spoilt.isdisjoint(keys) and not state.holds(comparison, {}):
                    spoilt.update(keys)
                    yield self._remedy(node, comparison, keys, state)
            for key, amount in record.increases.items():
                state.values[key.name][key.args] += amount
            for key, value in record.assignments.items():
                state.values[key.name][key.args] = value

    def _remedy(
        self, reader: int, comparison: Comparison, keys: list[Key], state: TimedState
    ) -> Constraint:
        """Choose a change that has passed the reader, and send it back to its side.

        There is one, or the reader would see what it saw in the plan. The best helps to meet the
        condition, and causes the least delay.
        """
        times = self._network.earliest
        choices = []
        for key in keys:
            for writer in self._users.get(key, ()):
                record = self._records[writer]
                is_writer = key in record.increases or key in record.assignments
                has_passed = (writer < reader) != (times[writer] < times[reader])
                if is_writer and has_passed:
                    amount = record.increases.get(key, 0)
                    change = amount if writer < reader else -amount
                    is_harmful = _moves_away(comparison, state, key, change)
                    choices.append((is_harmful, abs(times[writer] - times[reader]), writer))
        if not choices:
            raise NoScheduleError("a numeric condition fails in every order")
        _, _, writer = min(choices)
        return self._as_in_plan(reader, writer)

    def _as_in_plan(self, node: int, other: int) -> Constraint:
        return Constraint(min(node, other), max(node, other), self._gap)


def _moves_away(comparison: Comparison, state: TimedState, key: Key, change: Number) -> bool:
    """Whether a change of the fluent takes a comparison that fails further from holding."""
    table = state.values[key.name]
    value = table.get(key.args)
    if value is None:
        return False
    try:
        before = state.excess(comparison)
        table[key.args] = value + change
        growth = state.excess(comparison) - before
    except UndefinedError:
        return False
    finally:
        table[key.args] = value
    needs_growth = comparison.operator in (">", ">=") or (comparison.operator == "=" and before < 0)
    return growth < 0 if needs_growth else growth > 0
