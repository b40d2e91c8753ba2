"""Refutes counts by trying every order, and learns what any other plan must do.

A search expands every state that the chosen actions reach within their counts, and so finds the
best plan among them. Any other plan has a first step that exceeds a count. That step is applicable
in one of the expanded states, where its count is used up. So at least one of those actions occurs
more often than chosen: a *generalised landmark* (Davies, Pearce, Stuckey and Lipovetzky, 2015).
"""

from collections import deque
from collections.abc import Mapping

from museplan.ground.task import GroundAction, GroundState
from museplan.pddl.plan import Step
from museplan.planners.incumbent import Incumbent

_MAX_STATES = 3000
_MAX_TESTS = 200_000
"""Of a precondition in a state."""

Landmark = Mapping[Step, int]
"""Every better plan has one of these steps at least so many times."""


def refute(incumbent: Incumbent, counts: Mapping[Step, int]) -> Landmark | None:
    """Offer the best plan within the counts, and return a landmark. None if that takes too long."""
    task = incumbent.task
    most_states = min(_MAX_STATES, _MAX_TESTS // max(len(task.actions), 1))
    position = {step: at for at, step in enumerate(counts)}
    landmark = {}

    start = (task.initial, tuple(counts.values()))
    seen = {start}
    queue: deque[tuple[GroundState, tuple[int, ...], tuple[GroundAction, ...]]]
    queue = deque([(*start, ())])
    while queue:
        state, left, path = queue.popleft()
        if state.satisfies(task.goal) and incumbent.is_beaten_by(task.loss_in(state)):
            incumbent.offer(path)
        for action in task.actions:
            if not state.satisfies(action.precondition):
                continue
            at = position.get(action.step)
            if at is None or not left[at]:
                landmark[action.step] = counts.get(action.step, 0) + 1
                continue
            node = (task.successor(state, action), (*left[:at], left[at] - 1, *left[at + 1 :]))
            if node not in seen:
                seen.add(node)
                queue.append((*node, (*path, action)))
        if len(seen) > most_states:
            return None
    return landmark
