"""The partial order of a temporal plan, with each step's slack and the critical path.

The order keeps the causal links, and the order of all events that interfere. So any times that
meet it give a valid plan. A step's *slack* is how much later it could start, pushing its successors
along, before the plan would end later or miss a deadline. The *critical path* is a chain of steps
without slack, each of which holds up the next, and of which the last ends the plan.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from museplan.base.numbers import Number
from museplan.pddl import Plan, Task, TimedPlan
from museplan.pddl.temporal.events import EventKind, happenings_of
from museplan.postprocess.schedules.execution import Execution
from museplan.postprocess.schedules.network import Network
from museplan.postprocess.schedules.orderings import interference_constraints
from museplan.postprocess.schedules.tightening import Stop, causal_network, plan_at, starting_nodes


class Link(NamedTuple):
    """An event of the step `later` comes at least `lag` after an event of the step `earlier`.

    Steps are positions in the plan, from 0. An event is "start" or "end".
    """

    earlier: int
    earlier_event: str
    later: int
    later_event: str
    lag: Number


class Analysis(NamedTuple):
    plan: TimedPlan
    """The steps at their earliest times."""
    links: tuple[Link, ...]
    slack: tuple[Number, ...]
    critical_path: tuple[int, ...]


def analyse(task: Task, plan: Plan, stop: Stop) -> Analysis:
    """Analyse a valid plan. Raises NoScheduleError or InvalidPlanError if that is not possible."""
    execution = Execution(task, happenings_of(task, plan))
    network = causal_network(execution, stop)
    network.add(interference_constraints(execution))

    starts = starting_nodes(execution, network)
    activities = [execution.records[node].event.activity for node in starts]
    position_of = {activity: position for position, activity in enumerate(activities)}
    steps = {
        node: position_of[record.event.activity]
        for node, record in enumerate(execution.records)
        if record.event.activity
    }

    earliest = network.earliest
    latest = network.latest(horizon=max((earliest[node] for node in steps), default=0))
    return Analysis(
        plan=plan_at(execution, network),
        links=tuple(sorted(_links(execution, network, steps))),
        slack=tuple(network.time(latest[node] - earliest[node]) for node in starts),
        critical_path=tuple(dict.fromkeys(steps[node] for node in _critical_nodes(network, steps))),
    )


def _links(execution: Execution, network: Network, steps: dict[int, int]) -> Iterator[Link]:
    def event(node: int) -> str:
        return "end" if execution.records[node].event.kind is EventKind.END else "start"

    for node, step in steps.items():
        for later, lag in network.lags[node].items():
            if later in steps and steps[later] != step:
                yield Link(step, event(node), steps[later], event(later), network.time(lag))


def _critical_nodes(network: Network, steps: dict[int, int]) -> list[int]:
    """Return a chain of events, from one that waits for no step to the last of the plan."""
    if not steps:
        return []
    earliest = network.earliest
    # Search forwards along the constraints that leave no room, from where time alone decides.
    roots = [node for node, time in enumerate(earliest) if time == 0 or node not in steps]
    came_from: dict[int, int | None] = dict.fromkeys(roots)
    queue = deque(roots)
    while queue:
        node = queue.popleft()
        for later, lag in network.lags[node].items():
            if earliest[node] + lag == earliest[later] and later not in came_from:
                came_from[later] = node
                queue.append(later)

    chain = []
    link: int | None = max(steps, key=earliest.__getitem__)
    while link in steps:
        chain.append(link)
        link = came_from[link]
    return chain[::-1]
