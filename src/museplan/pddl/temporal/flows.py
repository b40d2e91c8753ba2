"""Continuous change: the rate at which each fluent moves between two happenings.

Each moving fluent is kept as a straight line in time, and its value is calculated when it is read.
So letting time pass costs nothing, however many fluents move. A line is drawn anew only when a
flow on it starts or stops, when its rate changes, or when an effect sets the fluent.
"""

from collections.abc import Iterable, Iterator, Mapping, MutableMapping
from dataclasses import dataclass
from typing import NamedTuple, cast

from museplan.base.numbers import Number, exact
from museplan.pddl.durative import DurativeAction
from museplan.pddl.formula import Args, Binding, Update
from museplan.pddl.state import UndefinedError, evaluate
from museplan.pddl.temporal.events import Activity
from museplan.pddl.temporal.footprints import Key, Reads, key_and_use
from museplan.pddl.temporal.state import TimedState, continuous_functions


class Flow(NamedTuple):
    """One continuous effect of a step that is under way."""

    key: Key
    update: Update
    binding: Binding


@dataclass
class Clock:
    """The time at which moving fluents are read."""

    now: Number = 0


class MovingValues(MutableMapping[Args, Number]):
    """The values of one function. Each is its intercept, plus its rate times the clock's time."""

    def __init__(self, values: Mapping[Args, Number], clock: Clock) -> None:
        self.rates: dict[Args, Number] = {}
        self._intercepts = dict(values)
        self._clock = clock

    def __getitem__(self, args: Args) -> Number:
        rate = self.rates.get(args)
        if not rate:
            return self._intercepts[args]
        return exact(self._intercepts[args] + rate * self._clock.now)

    def __setitem__(self, args: Args, value: Number) -> None:
        self._intercepts[args] = exact(value - self.rates.get(args, 0) * self._clock.now)

    def __delitem__(self, args: Args) -> None:
        del self._intercepts[args]

    def __iter__(self) -> Iterator[Args]:
        return iter(self._intercepts)

    def __len__(self) -> int:
        return len(self._intercepts)

    def add_rate(self, args: Args, change: Number) -> None:
        """Turn a fluent's line about its present value."""
        self._intercepts[args] = exact(self._intercepts[args] - change * self._clock.now)
        self.rates[args] = exact(self.rates.get(args, 0) + change)


class Flows:
    """The continuous effects that are under way. They move the fluents of the given state."""

    def __init__(self, state: TimedState, reads: Reads, clock: Clock) -> None:
        self.under_way: dict[Activity, list[Flow]] = {}
        self._state = state
        self._reads = reads
        self._clock = clock
        self._shares: dict[Activity, dict[Key, Number]] = {}
        """What each step adds to the rate of each fluent."""
        self._readers: dict[Key, dict[Activity, None]] = {}
        """The steps whose rates read each fluent."""

        self._tables: dict[str, MovingValues] = {}
        for name in continuous_functions(state.task):
            self._tables[name] = MovingValues(state.values[name], clock)
            # A state uses its tables only as mappings.
            state.values[name] = cast("dict[Args, Number]", self._tables[name])

    def rate(self, key: Key) -> Number:
        """Return by how much a fluent now changes in a unit of time."""
        table = self._tables.get(key.name)
        return table.rates.get(key.args, 0) if table and key.is_fluent else 0

    def start(self, activity: Activity, own: list[Flow]) -> list[Key]:
        """Set a step's flows going, and return the fluents whose rates change."""
        if not own:
            return []
        self.under_way[activity] = own
        for key in self._read_by(own):
            self._readers.setdefault(key, {})[activity] = None
        return self._calculate_shares(activity)

    def stop(self, activity: Activity) -> list[Key]:
        """End a step's flows, if it has any, and return the fluents whose rates change."""
        own = self.under_way.pop(activity, None)
        if own is None:
            return []
        for key in self._read_by(own):
            self._readers[key].pop(activity, None)
        shares = self._shares.pop(activity)
        for key, share in shares.items():
            self._tables[key.name].add_rate(key.args, -share)
        return list(shares)

    def follow(self, changed: Iterable[Key]) -> list[Key]:
        """Update the rates that read these changed fluents, and return the fluents they move."""
        activities: dict[Activity, None] = {}
        for key in changed:
            activities.update(self._readers.get(key, {}))
        return [key for activity in activities for key in self._calculate_shares(activity)]

    def _calculate_shares(self, activity: Activity) -> list[Key]:
        before = self._shares.get(activity, {})
        shares = rates({activity: self.under_way[activity]}, self._state, self._clock.now)
        self._shares[activity] = shares
        for key, share in shares.items():
            self._tables[key.name].add_rate(key.args, share - before.get(key, 0))
        return list(shares)

    def _read_by(self, own: Iterable[Flow]) -> Iterator[Key]:
        for flow in own:
            yield from self._reads.of(flow.update.amount, flow.binding)


def flows_of(activity: Activity, state: TimedState) -> list[Flow]:
    """Return the continuous effects whose conditions hold in the state before the step starts."""
    assert isinstance(activity.action, DurativeAction)
    flows = []
    for effect in activity.action.continuous_effects:
        for inner in state.bindings(effect.variables, effect.condition.at_start, activity.binding):
            key, _ = key_and_use(effect.update, inner)
            flows.append(Flow(key, effect.update, inner))
    return flows


def rates(
    flows: Mapping[Activity, Iterable[Flow]], state: TimedState, time: Number
) -> dict[Key, Number]:
    """Return the sum of the rates on each fluent. They hold until the next happening.

    Raises InvalidStepError if a rate or its fluent has no value.
    """
    totals: dict[Key, Number] = {}
    for activity, own in flows.items():
        state.set_duration(activity.duration)
        for key, update, binding in own:
            try:
                evaluate(update.fluent, binding, state.values)
                rate = evaluate(update.amount, binding, state.values)
            except UndefinedError as fault:
                raise activity.failure(time, str(fault)) from None
            signed = rate if update.operator == "increase" else -rate
            totals[key] = totals.get(key, 0) + signed
    return totals
