"""Replays a plan, and notes the value of each fluent that changes."""

from contextlib import suppress

from museplan.base.numbers import Number, exact
from museplan.pddl import Plan, Task
from museplan.pddl.replay import InvalidPlanError, Replay
from museplan.pddl.state import Changes
from museplan.pddl.temporal.events import happenings_of
from museplan.pddl.temporal.flows import rates
from museplan.pddl.temporal.footprints import Key
from museplan.pddl.temporal.replay import TimedReplay
from museplan.postprocess.timeline.model import Curve, Point


def curves_of(task: Task, plan: Plan, until: Number) -> list[Curve]:
    """Return the curve of each fluent that changes, up to a time no later than any failure."""
    if not task.changed_functions:
        return []
    recorder = _Recorder(task)
    # The verdict tells of a failure. Here it only ends the curves.
    with suppress(InvalidPlanError):
        if task.is_temporal:
            _replay_temporal(task, plan, until, recorder)
        else:
            _replay_sequential(task, plan, recorder)
    return recorder.curves(until)


class _Recorder:
    """Collects the corners of the curves, in the order of time."""

    def __init__(self, task: Task) -> None:
        self._initial = task.values
        self._points: dict[Key, list[Point]] = {}
        self._rates: dict[Key, Number] = {}
        """How fast each fluent has changed since its last point. Those at rest may be missing."""

    def jump(self, changes: Changes, time: Number) -> None:
        for (name, args), value in changes.values.items():
            points = self._extend(Key(True, name, args), time)
            if not points or points[-1].value != value:
                points.append(Point(time, value))

    def set_rates(self, new: dict[Key, Number], time: Number) -> None:
        for key in self._rates | new:
            if self._rates.get(key, 0) != new.get(key, 0):
                self._extend(key, time)
        self._rates = new

    def curves(self, until: Number) -> list[Curve]:
        curves = []
        for key in sorted(self._points):
            points = self._extend(key, until)
            initial = self._initial_value(key)
            if any(point.value != initial for point in points):
                curves.append(Curve(str(key), points))
        return curves

    def _extend(self, key: Key, time: Number) -> list[Point]:
        """Continue a fluent's curve to this time, and return it. It is empty without a value."""
        if key not in self._points:
            initial = self._initial_value(key)
            self._points[key] = [] if initial is None else [Point(0, initial)]
        points = self._points[key]
        if points and points[-1].time < time:
            last = points[-1]
            change = self._rates.get(key, 0) * (time - last.time)
            points.append(Point(time, exact(last.value + change)))
        return points

    def _initial_value(self, key: Key) -> Number | None:
        return self._initial.get(key.name, {}).get(key.args)


def _replay_sequential(task: Task, plan: Plan, recorder: _Recorder) -> None:
    replay = Replay(task)
    for number, step in enumerate(plan, 1):
        recorder.jump(replay.apply(step), number)


def _replay_temporal(task: Task, plan: Plan, until: Number, recorder: _Recorder) -> None:
    replay = TimedReplay(task)
    for happening in happenings_of(task, plan):
        if happening.time > until:
            return
        recorder.jump(replay.apply(happening), happening.time)
        recorder.set_rates(rates(replay.flows, replay.state, replay.time), replay.time)
