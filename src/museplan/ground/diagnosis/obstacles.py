"""Follows relaxed reachability back from the goal, to all that stands in its way.

The goal has a need that is never met. Each step that would meet it has such a need of its own, and
so on. Every need on the way is an *obstacle*, and one of them is what the author got wrong.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from heapq import heappop, heappush
from itertools import count

from museplan.ground.diagnosis.achievers import Achievers, Blocked
from museplan.ground.diagnosis.needs import Need, has_value, unmet_needs
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.schemas import Schema
from museplan.ground.limits import TooLargeError
from museplan.pddl.formula import Condition

_EFFORT = 1_000_000
_WIDTH = 400


@dataclass(frozen=True)
class Obstacle:
    """A need that is never met, with the way from the goal to it."""

    need: Need
    blocked: Blocked | None = None
    """The step that has this need. None if it is the goal's own."""
    parent: "Obstacle | None" = None
    """What that step would achieve."""
    depth: int = 0
    detours: int = 0
    """How many static conditions, besides the needs followed, fail on the way here."""
    is_alone: bool = True
    """Whether it is all that some step on a way to the goal lacks."""

    def path(self) -> list["Obstacle"]:
        """Return the obstacles from the first one to this."""
        path = []
        obstacle: Obstacle | None = self
        while obstacle:
            path.append(obstacle)
            obstacle = obstacle.parent
        return path[::-1]

    def behind(self, blocked: Blocked) -> "Obstacle":
        """Return the obstacle that blocks a step which would overcome this one."""
        detours = self.detours + blocked.also_static
        is_alone = not blocked.also_failing
        return Obstacle(blocked.need, blocked, self, self.depth + 1, detours, is_alone)


def obstacles_to_goal(
    reach: Reach, effort: int = _EFFORT, repaired: Reach | None = None
) -> list[Obstacle]:
    """Return the obstacles that so much effort of `Achievers` reveals, the goal's own first.

    Given the reach of a repaired task, the search follows the steps that the repair allows.
    """
    conditions: list[Condition] = [reach.task.goal]
    if reach.task.metric:  # A plan is valid only if its metric has a value.
        conditions.append(has_value(reach.task.metric.expression))
    needs = [need for each in conditions for need, _ in unmet_needs(reach, each, {})]
    achievers = Achievers(reach, effort, _WIDTH, repaired)
    return _trace_back(achievers, map(Obstacle, needs))


def obstacles_to_step(reach: Reach, schema: Schema, effort: int) -> list[Obstacle]:
    """Return the needs that keep an action from being applied, without going further back."""
    achievers = Achievers(reach, effort, _WIDTH)
    obstacles = []
    with suppress(TooLargeError):
        for blocked in achievers.blocked(schema, {}):
            is_alone = not blocked.also_failing
            obstacles.append(
                Obstacle(blocked.need, blocked, None, 0, blocked.also_static, is_alone)
            )
    return obstacles


def _trace_back(achievers: Achievers, starts: Iterable[Obstacle]) -> list[Obstacle]:
    """A best-first search for the way to each need with the fewest detours, and then steps."""
    best: dict[Need, Obstacle] = {}
    alone: set[Need] = set()
    expanded: set[Need] = set()
    queue: list[tuple[int, int, int, Obstacle]] = []
    serials = count()

    def note(obstacle: Obstacle) -> None:
        if obstacle.is_alone:
            alone.add(obstacle.need)
        known = best.get(obstacle.need)
        if known is None or _cost(obstacle) < _cost(known):
            best[obstacle.need] = obstacle
            heappush(queue, (obstacle.detours, obstacle.depth, next(serials), obstacle))

    for start in starts:
        note(start)
    with suppress(TooLargeError):  # The nearest obstacles are known by then.
        while queue:
            *_, obstacle = heappop(queue)
            if obstacle.need not in expanded:
                expanded.add(obstacle.need)
                for next_one in _behind(achievers, obstacle):
                    note(next_one)
    return [replace(obstacle, is_alone=need in alone) for need, obstacle in best.items()]


def _behind(achievers: Achievers, obstacle: Obstacle) -> Iterator[Obstacle]:
    for schema, binding in achievers.of(obstacle.need):
        for blocked in achievers.blocked(schema, binding):
            yield obstacle.behind(blocked)


def _cost(obstacle: Obstacle) -> tuple[int, int, bool]:
    return obstacle.detours, obstacle.depth, not obstacle.is_alone
