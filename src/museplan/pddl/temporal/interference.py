"""Refuses a happening whose events interfere, and says which two do and over what."""

from collections.abc import Sequence

from museplan.pddl.temporal.events import Event, InvalidStepError
from museplan.pddl.temporal.footprints import Footprint, Key, Use, find_interference


def check_interference(events: Sequence[Event], footprints: Sequence[Footprint]) -> None:
    """Raise InvalidStepError if two of these simultaneous events interfere."""
    found = find_interference(footprints)
    if found is None:
        return

    # The later event is blamed, unless it is the problem's, which no plan can move.
    blamed, other = found.second, found.first
    if events[blamed].activity is None:
        blamed, other = other, blamed
    raise interference_failure(events, footprints, blamed, other, found.key)


def interference_failure(
    events: Sequence[Event], footprints: Sequence[Footprint], blamed: int, other: int, key: Key
) -> InvalidStepError:
    """Return the error for the events at two positions, which interfere over the key."""
    event = events[blamed]
    subject = f"its {event.kind}" if event.durative else "it"
    own_uses = _verbs(footprints[blamed].uses[key])
    other_uses = _verbs(footprints[other].uses[key])
    return event.failure(
        f"{subject} {own_uses} {key}, and at the same time "
        f"{_name(events[other], event)} {other_uses} it; one must come after the other"
    )


def _verbs(uses: set[Use]) -> str:
    return " and ".join(use for use in Use if use in uses)


def _name(event: Event, blamed: Event) -> str:
    """Name an event as the subject of a sentence about the blamed one."""
    if event.activity is None:
        return str(event)
    if event.activity is blamed.activity:
        return f"its {event.kind}"
    return f"{event},"  # The comma closes "step 2, (move a b)".
