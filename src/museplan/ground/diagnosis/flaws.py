"""Follows relaxed reachability back from the goal, to all that stands in its way.

This is backchaining. The goal has a subgoal that is never met. Each step that would meet it has
such a subgoal of its own, and so on. As in partial-order planning, an unmet subgoal is called a
*flaw*. One of the flaws is what the author got wrong.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

from museplan.ground.diagnosis.achievers import Achievers, Blocked
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.schemas import Schema
from museplan.ground.diagnosis.subgoals import Subgoal, has_value, unmet_subgoals
from museplan.ground.limits import TooLargeError
from museplan.pddl.formula import Condition

_EFFORT = 1_000_000
_WIDTH = 400


@dataclass(frozen=True)
class Flaw:
    """A subgoal that is never met, with the way from the goal to it."""

    subgoal: Subgoal
    blocked: Blocked | None = None
    """The step that has this subgoal. None if it is the goal's own."""
    parent: "Flaw | None" = None
    """What that step would achieve."""
    depth: int = 0
    detours: int = 0
    """How many static conditions, besides the subgoals followed, fail on the way here."""
    is_alone: bool = True
    """Whether it is all that some step on a way to the goal lacks."""

    def path(self) -> list["Flaw"]:
        """Return the flaws from the first one to this."""
        path = []
        flaw: Flaw | None = self
        while flaw:
            path.append(flaw)
            flaw = flaw.parent
        return path[::-1]

    def behind(self, blocked: Blocked) -> "Flaw":
        """Return the flaw that blocks a step which would overcome this one."""
        detours = self.detours + blocked.also_static
        is_alone = not blocked.also_failing
        return Flaw(blocked.subgoal, blocked, self, self.depth + 1, detours, is_alone)


def flaws_to_goal(reach: Reach, effort: int = _EFFORT, repaired: Reach | None = None) -> list[Flaw]:
    """Return the flaws that so much effort of `Achievers` reveals, the goal's own first.

    Given the reach of a repaired task, the search follows the steps that the repair allows.
    """
    conditions: list[Condition] = [reach.task.goal]
    if reach.task.metric:  # A plan is valid only if its metric has a value.
        conditions.append(has_value(reach.task.metric.expression))
    subgoals = [subgoal for each in conditions for subgoal, _ in unmet_subgoals(reach, each, {})]
    achievers = Achievers(reach, effort, _WIDTH, repaired)
    return _trace_back(achievers, map(Flaw, subgoals))


def flaws_to_step(reach: Reach, schema: Schema, effort: int) -> list[Flaw]:
    """Return the flaws that keep an action from being applied, without going further back."""
    achievers = Achievers(reach, effort, _WIDTH)
    flaws = []
    with suppress(TooLargeError):
        for blocked in achievers.blocked(schema, {}):
            is_alone = not blocked.also_failing
            flaws.append(Flaw(blocked.subgoal, blocked, None, 0, blocked.also_static, is_alone))
    return flaws


def _trace_back(achievers: Achievers, starts: Iterable[Flaw]) -> list[Flaw]:
    """A best-first search for the way to each subgoal with the fewest detours, and then steps."""
    best: dict[Subgoal, Flaw] = {}
    alone: set[Subgoal] = set()
    expanded: set[Subgoal] = set()
    queue: list[tuple[int, int, int, Flaw]] = []
    serials = count()

    def note(flaw: Flaw) -> None:
        if flaw.is_alone:
            alone.add(flaw.subgoal)
        known = best.get(flaw.subgoal)
        if known is None or _cost(flaw) < _cost(known):
            best[flaw.subgoal] = flaw
            heappush(queue, (flaw.detours, flaw.depth, next(serials), flaw))

    for start in starts:
        note(start)
    with suppress(TooLargeError):  # The nearest flaws are known by then.
        while queue:
            *_, flaw = heappop(queue)
            if flaw.subgoal not in expanded:
                expanded.add(flaw.subgoal)
                for next_one in _behind(achievers, flaw):
                    note(next_one)
    return [replace(flaw, is_alone=subgoal in alone) for subgoal, flaw in best.items()]


def _behind(achievers: Achievers, flaw: Flaw) -> Iterator[Flaw]:
    for schema, binding in achievers.of(flaw.subgoal):
        for blocked in achievers.blocked(schema, binding):
            yield flaw.behind(blocked)


def _cost(flaw: Flaw) -> tuple[int, int, bool]:
    return flaw.detours, flaw.depth, not flaw.is_alone
