"""Search over the validator's own exact semantics, for tiny tasks and awkward numbers.

If the metric is a sum of costs of at least zero, states are expanded cheapest first and the
search ends when none can beat the best plan, even by meeting every preference. For any other
metric every reachable state is visited. Two states are the same if they agree on all that can
influence applicability, the goals and, in the second case, the metric.
"""

import heapq
from collections.abc import Callable, Hashable, Iterator
from itertools import count

from museplan.base.numbers import Number
from museplan.pddl import Plan, Step, Task
from museplan.pddl.formula import TOTAL_TIME, fluents_in
from museplan.pddl.metric import action_costs, closure, linear_loss, read_functions
from museplan.pddl.normaliser.preferences import optimistic
from museplan.pddl.state import State, UndefinedError
from museplan.runtime.planner import Planner
from museplan.runtime.result import Outcome, Status
from museplan.runtime.run import Run
from museplan.runtime.settings import Mode
from museplan.runtime.worker import run_solver

Path = tuple["Path", Step] | None


class Exhaustive(Planner):
    name = "exhaustive"
    abilities = "any tiny task, in exact arithmetic; proves optima"
    reads_preferences = True

    def solve(self, run: Run, seconds: float | None = None, states: int | None = None) -> Outcome:
        first_only = run.settings.mode is Mode.SATISFICING
        args = (run.task, first_only, states)
        return run_solver(run, f"{__name__}:search", args, run.offer, seconds)


def search(
    send: Callable[[Plan], object], task: Task, first_only: bool = False, limit: int | None = None
) -> Outcome:
    """Send each better plan. Gives up after expanding `limit` states."""
    hoped = optimistic(task)
    monotone = linear_loss(task) is not None and action_costs(hoped) is not None
    identify = _identity(task, monotone)
    sign = -1 if task.maximises else 1
    order = count()

    def priority(state: State, steps: int) -> Number:
        return (
            sign * State(hoped, state.facts, state.values).metric_value(steps)
            if monotone
            else steps
        )

    start = State.initial(task)
    queue: list[tuple[Number, int, int, State, Path]] = [(priority(start, 0), 0, 0, start, None)]
    cheapest = {identify(start, 0): queue[0][0]}
    best: Number | None = None
    for expanded in count():
        if not queue:
            break
        if expanded == limit:
            return Outcome(Status.UNSUPPORTED, "the task is not tiny")
        cost, _, steps, state, path = heapq.heappop(queue)
        if cost > cheapest[identify(state, steps)]:
            continue
        value = _value(state, steps)
        if value is not None and (best is None or sign * value < best):
            best = sign * value
            send(_plan(path))
        if monotone and best is not None and best <= cost:
            break
        if first_only and best is not None:
            return Outcome(Status.SOLVED)
        try:
            for step, successor in successors(state):
                key, cost = identify(successor, steps + 1), priority(successor, steps + 1)
                if key not in cheapest or cost < cheapest[key]:
                    cheapest[key] = cost
                    heapq.heappush(queue, (cost, next(order), steps + 1, successor, (path, step)))
        except OverflowError as error:
            return Outcome(Status.UNSUPPORTED, str(error))
    if best is None:
        return Outcome(
            Status.UNSOLVABLE, f"none of the {len(cheapest):,} reachable states is a goal"
        )
    return Outcome(Status.OPTIMAL)


def successors(state: State) -> Iterator[tuple[Step, State]]:
    for action in state.task.actions:
        for binding in state.bindings(action.parameters, action.precondition, {}):
            try:
                successor = state.successor(state.changes(action, binding))
            except UndefinedError:
                continue
            yield Step(action.name, tuple(binding[p.name] for p in action.parameters)), successor


def _value(state: State, steps: int) -> Number | None:
    try:
        return state.metric_value(steps) if state.holds(state.task.goal, {}) else None
    except UndefinedError:
        return None


def _identity(task: Task, monotone: bool) -> Callable[[State, int], Hashable]:
    measured = set(fluents_in(task.metric.expression)) if task.metric and not monotone else set()
    relevant = closure(read_functions(task) | _contested(task) | {f.name for f in measured}, task)
    predicates, functions = sorted(task.changed_predicates), sorted(task.changed_functions)
    # Breadth-first search reaches a state in the fewest steps, which is best unless time is a gain.
    loss = linear_loss(task)
    timed = TOTAL_TIME in measured and (loss is None or loss.get(TOTAL_TIME, 0) < 0)

    def identify(state: State, steps: int) -> Hashable:
        values = state.values
        return (
            steps * timed,
            *(frozenset(state.facts[name]) for name in predicates),
            *(frozenset(values[n].items() if n in relevant else values[n]) for n in functions),
        )

    return identify


def _contested(task: Task) -> set[str]:
    """Functions that one step may assign twice. Their amounts decide whether that is a conflict."""
    contested = set()
    for action in task.actions:
        assigned = [(e, u.fluent.name) for e, u in action.updates() if u.operator == "assign"]
        names = [name for _, name in assigned]
        contested |= {name for e, name in assigned if e.variables or names.count(name) > 1}
    return contested


def _plan(path: Path) -> Plan:
    steps = []
    while path:
        path, step = path
        steps.append(step)
    return tuple(reversed(steps))
