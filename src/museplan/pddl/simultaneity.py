"""Executes a sequential plan in which steps with one time stamp are simultaneous.

By PDDL 2.1 (Fox and Long, 2003), simultaneous steps all read the state before them, and may not
interfere. If they do not, none reads what another changes, and their effects commute. So applying
them one after another gives the same verdict and the same state, and only interference needs a
test of its own. That test is the one for a happening of a temporal plan.
"""

from collections.abc import Iterator, Sequence

from museplan.pddl.replay import InvalidPlanError, Replay
from museplan.pddl.state import Changes
from museplan.pddl.step import Step, simultaneous_groups, stamp_of
from museplan.pddl.temporal.events import Activity, Event, InvalidStepError
from museplan.pddl.temporal.footprints import Reads, find_interference, footprint_of
from museplan.pddl.temporal.interference import interference_failure


def apply_plan(replay: Replay, plan: Sequence[Step]) -> Iterator[Changes]:
    """Apply each step in turn, and yield its effects.

    Raises what `Replay.apply` raises, and InvalidPlanError at a step that interferes with another.
    Either way, the steps before it have been applied.
    """
    reads = Reads(replay.task)
    for group in simultaneous_groups(plan):
        failure = _interference(replay, group, reads) if len(group) > 1 else None
        for step in group:
            if failure and failure.step == replay.steps_applied + 1:
                raise InvalidPlanError(f"{failure.cause}, so give them different time stamps")
            yield replay.apply(step)


def _interference(replay: Replay, group: Sequence[Step], reads: Reads) -> InvalidStepError | None:
    """Return the error for two of these next steps that interfere, if there are any."""
    state = replay.state
    events = _events(replay, group)
    footprints = [footprint_of(event.snap, event.binding, state, reads) for event in events]
    found = find_interference(footprints)
    if found is None:
        return None

    # The later step is blamed, unless the replay would never get past the earlier one.
    blamed, other = found.second, found.first
    if not state.holds(events[other].snap.precondition, events[other].binding):
        blamed, other = other, blamed
    return interference_failure(events, footprints, blamed, other, found.key)


def _events(replay: Replay, group: Sequence[Step]) -> list[Event]:
    """Return the steps as events, up to one that fits no action. The replay will fail there."""
    events = []
    for number, step in enumerate(group, replay.steps_applied + 1):
        try:
            activity = Activity.of(replay.task, step, number)
        except InvalidPlanError:
            break
        events += activity.events(stamp_of(step) or 0)
    return events
