"""Replays a plan in exact arithmetic, and says why it fails if it does."""

from dataclasses import dataclass

from museplan.base.errors import UnsupportedError, suggestion
from museplan.base.numbers import Number, show
from museplan.pddl.formula import (
    And,
    Binding,
    Condition,
    Forall,
    Not,
    fluents_in,
    substitute,
)
from museplan.pddl.plan import Plan, Step
from museplan.pddl.state import State, UndefinedError
from museplan.pddl.task import Action, Task
from museplan.pddl.writer import text, type_text


@dataclass(frozen=True)
class Verdict:
    """The value of a valid plan, or the reason why a plan is not valid."""

    value: Number | None
    reason: str = ""
    step: int | None = None
    """The number of the failed step, from 1."""

    @property
    def valid(self) -> bool:
        return self.value is not None


class _RejectedError(Exception):
    pass


def validate(task: Task, plan: Plan) -> Verdict:
    """Check a plan against a task. The value is the metric, or without one the plan's length."""
    state = State.initial(task)
    actions = {action.name: action for action in task.actions}
    for number, step in enumerate(plan, 1):
        try:
            action, binding = _instantiate(task, actions, step)
            _require(state, action.precondition, binding, "the precondition")
            state.apply(state.changes(action, binding))
        except (_RejectedError, UndefinedError) as fault:
            return Verdict(None, f"step {number}, {step}: {fault}", number)
        except OverflowError as error:
            raise UnsupportedError(f"step {number}, {step}: {error}") from None
    try:
        _require(state, task.goal, {}, "the goal")
        return Verdict(state.metric_value(len(plan)))
    except _RejectedError as fault:
        return Verdict(None, f"at the end of the plan, {fault}")
    except UndefinedError as fault:
        return Verdict(None, f"at the end of the plan, the metric is undefined: {fault}")


def bound_steps(task: Task, plan: Plan) -> list[tuple[Action, Binding]]:
    """For each step of a valid plan, its action and the objects for its parameters."""
    actions = {action.name: action for action in task.actions}
    return [_instantiate(task, actions, step) for step in plan]


def _instantiate(task: Task, actions: dict[str, Action], step: Step) -> tuple[Action, Binding]:
    if step.action not in actions:
        raise _RejectedError(f"unknown action '{step.action}'{suggestion(step.action, actions)}")
    action = actions[step.action]
    if len(step.args) != len(action.parameters):
        raise _RejectedError(f"the action takes {len(action.parameters)} arguments")
    binding = {}
    for parameter, name in zip(action.parameters, step.args, strict=True):
        if name not in task.objects:
            raise _RejectedError(f"unknown object '{name}'{suggestion(name, task.objects)}")
        if name not in task.objects_of(parameter.type):
            raise _RejectedError(f"'{name}' is not of type {type_text(parameter.type)}")
        binding[parameter.name] = name
    return action, binding


def _require(state: State, condition: Condition, binding: Binding, role: str) -> None:
    if state.holds(condition, binding):
        return
    failed = _failed_part(state, substitute(condition, binding))
    readings = []
    for fluent in dict.fromkeys(fluents_in(failed)):
        value = state.values[fluent.name].get(fluent.args)
        if value is not None:
            readings.append(f"{text(fluent)} = {show(value)}")
        elif not any(arg.startswith("?") for arg in fluent.args):
            readings.append(f"{text(fluent)} has no value")
    values = f": {', '.join(readings)}" if readings else ""
    raise _RejectedError(f"{role} {text(failed)} does not hold{values}")


def _failed_part(state: State, condition: Condition) -> Condition:
    """The smallest ground part that shows why a condition does not hold."""
    if isinstance(condition, And):
        return _failed_part(state, next(p for p in condition.parts if not state.holds(p, {})))
    if isinstance(condition, Forall):
        for binding in state.bindings(condition.variables, Not(condition.part), {}):
            return _failed_part(state, substitute(condition.part, binding))
    return condition
