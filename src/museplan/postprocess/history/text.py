"""The trace of a plan: what each step changes, as lines of text or as JSON."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from museplan.base.numbers import Number, brief
from museplan.base.terminal import printable
from museplan.postprocess.history.model import Difference, Entry, Frame
from museplan.runtime.result import json_number


class _Sorted(NamedTuple):
    """An entry's differences, by their kinds."""

    deleted: list[str]
    added: list[str]
    changed: list[Difference]


def trace_lines(frames: Iterable[Frame]) -> Iterator[str]:
    """Yield a heading for each entry, and below it a line for each difference."""
    for time, entry in _traced(frames):
        when = "" if time is None else f"{brief(time)}: "
        heading = f"{when}{entry.title} {entry.name}".rstrip()
        yield printable(f"{heading} fails" if entry.fails else heading)

        deleted, added, changed = _sorted(entry)
        lines = [f"- {fact}" for fact in deleted] + [f"+ {fact}" for fact in added]
        for key, old, new, _ in changed:
            lines.append(f"  {key}: {_number(old)} -> {_number(new)}")
        if entry.is_idle:
            lines.append("  no change")
        for line in lines:
            yield printable(f"  {line}")


def trace_objects(frames: Iterable[Frame]) -> list[dict[str, object]]:
    """Return a JSON object for each entry."""
    objects: list[dict[str, object]] = []
    for time, entry in _traced(frames):
        deleted, added, changed = _sorted(entry)
        values = {
            str(key): {"old": json_number(old), "new": json_number(new)}
            for key, old, new, _ in changed
        }
        objects.append(
            {
                "event": entry.kind.value,
                "step": entry.step,
                "name": entry.name or None,
                "time": json_number(time),
                "fails": entry.fails,
                "deleted": deleted,
                "added": added,
                "changed": values,
            }
        )
    return objects


def _traced(frames: Iterable[Frame]) -> Iterator[tuple[Number | None, Entry]]:
    for frame in frames:
        entries = frame.entries
        if frame.fails:  # The other events may not have taken place.
            entries = [entry for entry in entries if not entry.is_idle]
        for entry in entries:
            yield frame.time, entry


def _sorted(entry: Entry) -> _Sorted:
    found = _Sorted([], [], [])
    for difference in entry.differences:
        if difference.key.is_fluent:
            found.changed.append(difference)
        elif difference.new:
            found.added.append(str(difference.key))
        else:
            found.deleted.append(str(difference.key))
    return found


def _number(value: Number | None) -> str:
    return "no value" if value is None else brief(value)
