"""Turns a plan's history into the data on which the page's script steps through the states.

A *subject* is a fact or a fluent. The page gets each subject's initial value and the changes of
each entry, from which `record.js` finds any value, and who last changed it. Subjects and reasons
stand once in a table each, and go by their indices. So no user's name is ever a key.
"""

from collections import defaultdict
from typing import Any, NamedTuple

from museplan.base.numbers import Number, brief
from museplan.pddl.formula import Args
from museplan.pddl.temporal.footprints import Key
from museplan.pddl.writer import text
from museplan.postprocess.history.ledger import value_in
from museplan.postprocess.history.model import Difference, Entry, Kind, Reason, Value
from museplan.postprocess.history.reasons import is_static
from museplan.postprocess.timeline.model import Bar, Timeline
from museplan.postprocess.timeline.plots import percent

MAX_BYSTANDERS = 200_000
"""The most facts and values of :init that are listed although the plan neither reads nor changes
them."""

Json = dict[str, Any]


class Stepping(NamedTuple):
    data: Json
    unreached: list[Bar]
    """The steps that do not start before the plan fails."""
    subjects_left_out: int


def stepping_of(timeline: Timeline) -> Stepping:
    history = timeline.history
    tables = _Tables(timeline)
    frames = _Frames(timeline, tables).all()
    goal = [
        {
            "preference": part.preference,
            "reasons": [(after, tables.reason(reason)) for after, reason in part.reasons],
        }
        for part in history.goal
    ]
    left_out = tables.add_bystanders()
    data = {
        "subjects": tables.subjects,
        "reasons": tables.reasons,
        "frames": frames,
        "goal": goal,
        "explained": history.explained,
        "recorded": len(history.frames),
        "fault": timeline.verdict.reason,
    }
    reached = {entry.step for frame in history.frames for entry in frame.entries}
    return Stepping(data, [bar for bar in timeline.bars if bar.number not in reached], left_out)


class _Tables:
    """Numbers the subjects and the reasons."""

    def __init__(self, timeline: Timeline) -> None:
        task = self._task = timeline.task
        self.subjects: list[tuple[str, bool | str | None, str]] = []
        """Each with its text, its initial value and its sort."""
        self.reasons: list[tuple[str, bool, list[int], list[int], bool, bool]] = []
        """The fields of each Reason, and whether it is vacuous."""
        self._subject_indices: dict[Key, int] = {}
        self._reason_indices: dict[Reason, int] = {}
        self._derived_at_first = set(timeline.history.derived_at_first)

        # The sort of each function and predicate, by the first two fields of a Key.
        self._sorts: dict[tuple[bool, str], str] = {}
        for name in task.functions:
            self._sorts[True, name] = "plain" if name in task.changed_functions else "static"
        for name in task.predicates:
            self._sorts[False, name] = "static" if is_static(task, name) else "plain"
        for rule in task.rules:
            self._sorts[False, rule.name] = "derived"

    def subject(self, key: Key) -> int:
        if key not in self._subject_indices:
            self._subject_indices[key] = len(self.subjects)
            initial = key in self._derived_at_first or value_in(self._task, key)
            self.subjects.append((str(key), _shown(initial), self._sorts[key.is_fluent, key.name]))
        return self._subject_indices[key]

    def reason(self, reason: Reason) -> int:
        index = self._reason_indices.get(reason)
        if index is None:
            reads = [self.subject(key) for key in reason.reads]
            parts = [self.reason(part) for part in reason.parts]
            index = self._reason_indices[reason] = len(self.reasons)
            written = text(reason.condition)
            self.reasons.append(
                (written, reason.holds, reads, parts, reason.is_cut, reason.is_vacuous)
            )
        return index

    def add_bystanders(self) -> int:
        """Add the rest of the initial state, and return how much of it the limit leaves out."""
        for key in sorted(self._derived_at_first):
            self.subject(key)
        entered: dict[tuple[bool, str], set[Args]] = defaultdict(set)
        for is_fluent, name, args in self._subject_indices:
            entered[is_fluent, name].add(args)

        room = MAX_BYSTANDERS
        # The static ones come last, so that the limit meets them first.
        for symbol, sort in sorted(self._sorts.items(), key=lambda item: item[1] == "static"):
            is_fluent, name = symbol
            values = self._task.values.get(name, {})
            table = values.keys() if is_fluent else self._task.facts.get(name, set())
            rest = sorted(table - entered[symbol])
            for args in rest[: max(room, 0)]:
                # This is `subject` without its look-ups, since there may be very many.
                written = " ".join((name, *args))
                initial = brief(values[args]) if is_fluent else True
                self.subjects.append((f"({written})", initial, sort))
            room -= len(rest)
        return max(-room, 0)


class _Frames:
    """Writes the frames, between one for the initial state and one for the goal."""

    def __init__(self, timeline: Timeline, tables: _Tables) -> None:
        self._timeline = timeline
        self._tables = tables
        self._timed_initials = 0

    def all(self) -> list[Json]:
        timeline = self._timeline
        frames = [self._frame(0, [_landmark("initial", "initial state")])]
        time: Number = 0
        for number, frame in enumerate(timeline.history.frames, 1):
            if frame.time is not None:
                time = frame.time
            else:  # A step has its effects at the end of its unit of time.
                time = (timeline.failure_time or 0) if frame.fails else number
            frames.append(self._frame(time, [self._entry(entry) for entry in frame.entries]))

        if not any(frame.fails for frame in timeline.history.frames[-1:]):
            goal = _landmark("goal", "end of the plan") | {"fails": not timeline.verdict.valid}
            frames.append(self._frame(time, [goal]))
        return frames

    def _frame(self, time: Number, entries: list[Json]) -> Json:
        end = self._timeline.end
        frame = {"left": percent(min(time, end), end), "entries": entries}
        if self._timeline.has_times:
            frame["time"] = brief(time)
        return frame

    def _entry(self, entry: Entry) -> Json:
        needs = [
            (need.title, need.is_after, [self._tables.reason(each) for each in need.reasons])
            for need in entry.needs
            if need.reasons
        ]
        # Deleted facts come first, then added ones, and then the fluents.
        differences = sorted(
            entry.differences, key=lambda each: (each.key.is_fluent, each.new is True)
        )
        return {
            "anchor": self._anchor(entry),
            "kind": entry.kind.value,
            "title": entry.title,
            "step": entry.step,
            "name": entry.name,
            "fails": entry.fails,
            "changes": [self._change(difference) for difference in differences],
            "needs": needs,
        }

    def _change(self, difference: Difference) -> tuple[object, ...]:
        return self._tables.subject(difference.key), _shown(difference.new), *difference.steps

    def _anchor(self, entry: Entry) -> str | None:
        """Return what follows the # in a link to the entry. None if the plan does not list it."""
        match entry.kind:
            case Kind.STEP | Kind.START | Kind.INSTANT:
                return f"step-{entry.step}"
            case Kind.END:
                return f"step-{entry.step}-end"
            case Kind.OVER_ALL:
                return f"step-{entry.step}-fails"
            case Kind.TIMED_INITIAL:
                self._timed_initials += 1
                return f"timed-{self._timed_initials}"
        return None


def _landmark(kind: str, title: str) -> Json:
    """Return an entry that does nothing."""
    blank: Json = {"step": None, "name": "", "fails": False, "changes": [], "needs": []}
    return {"anchor": kind, "kind": kind, "title": title, **blank}


def _shown(value: Value) -> bool | str | None:
    """Numbers go as text, since a script's own would be rounded."""
    return value if value is None or isinstance(value, bool) else brief(value)
