"""Executes a sequential plan step by step, and says why it fails if it does.

Both `validate` and `trace` are built on this, so they cannot disagree. It ignores time stamps,
which `simultaneity` heeds.
"""

from collections.abc import Sequence

from museplan.base.errors import InputError, UnsupportedError, suggestion
from museplan.base.numbers import Number, show
from museplan.pddl.formula import (
    And,
    Args,
    Binding,
    Condition,
    Forall,
    Not,
    Variable,
    fluents_in,
    substitute,
)
from museplan.pddl.plan import Step
from museplan.pddl.state import Changes, State, UndefinedError
from museplan.pddl.task import Action, Task
from museplan.pddl.writer import text, type_text


class InvalidPlanError(InputError):
    """A step cannot be applied, or the plan does not end in a goal state with a value."""


class Replay:
    """A task's state after the steps that were applied so far."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.state = State.initial(task)
        self.steps_applied = 0

    def apply(self, step: Step) -> Changes:
        """Apply the next step to `state`, and return its effects.

        Raises InvalidPlanError if the step is not applicable, and UnsupportedError if a number
        grows too large. The state is then unchanged.
        """
        number = self.steps_applied + 1
        try:
            action, binding = bind_step(self.task, step)
            require(self.state, action.precondition, binding, "the precondition")
            changes = self.state.changes(action, binding)
        except (InvalidPlanError, UndefinedError) as fault:
            raise InvalidPlanError(f"step {number}, {step}: {fault}") from None
        except OverflowError as error:
            raise UnsupportedError(f"step {number}, {step}: {error}") from None
        self.state.apply(changes)
        self.steps_applied = number
        return changes

    def finish(self) -> Number:
        """Return the value of the plan that ends here.

        Raises InvalidPlanError if the goal does not hold, or if the metric has no value.
        """
        return final_value(self.state, self.steps_applied)


def final_value(state: State, total_time: Number) -> Number:
    """Return the value of a plan that ends in this state, or raise InvalidPlanError."""
    require(state, state.task.goal, {}, "at the end of the plan, the goal")
    try:
        return state.metric_value(total_time)
    except UndefinedError as fault:
        cause = f"at the end of the plan, the metric is undefined: {fault}"
        raise InvalidPlanError(cause) from None


def require(state: State, condition: Condition, binding: Binding, role: str) -> None:
    """Raise InvalidPlanError unless the condition holds. The message begins with `role`."""
    if not state.holds(condition, binding):
        raise InvalidPlanError(f"{role} {why_not(state, substitute(condition, binding))}")


def why_not(state: State, condition: Condition, verb: str = "does not hold") -> str:
    """Name the part of a ground condition that does not hold, with the values that it reads."""
    failed = failed_part(state, condition)
    cause = f"{text(failed)} {verb}"
    readings = _readings(state, failed)
    if readings:
        cause += ": " + ", ".join(readings)
    return cause


def bind_step(task: Task, step: Step) -> tuple[Action, Binding]:
    """Return a step's action, and the object for each of its parameters.

    Raises InvalidPlanError for an unknown name, or arguments of the wrong number or type.
    """
    action = task.actions_by_name.get(step.action)
    if action is None:
        hint = suggestion(step.action, [*task.actions_by_name, *task.durative_actions_by_name])
        raise InvalidPlanError(f"unknown action '{step.action}'{hint}")
    return action, bind_parameters(task, action.parameters, step.args)


def bind_parameters(task: Task, parameters: Sequence[Variable], args: Args) -> Binding:
    """Return the object for each parameter, or raise InvalidPlanError if they do not fit."""
    if len(args) != len(parameters):
        raise InvalidPlanError(f"the action takes {len(parameters)} arguments")

    binding = {}
    for parameter, name in zip(parameters, args, strict=True):
        if name not in task.objects:
            raise InvalidPlanError(f"unknown object '{name}'{suggestion(name, task.objects)}")
        if name not in task.objects_of(parameter.type):
            raise InvalidPlanError(f"'{name}' is not of type {type_text(parameter.type)}")
        binding[parameter.name] = name
    return binding


def failed_part(state: State, condition: Condition) -> Condition:
    """Return the smallest ground part that shows why a condition does not hold."""
    if isinstance(condition, And):
        for part in condition.parts:
            if not state.holds(part, {}):
                return failed_part(state, part)
    if isinstance(condition, Forall):
        # There is no counterexample if the body is merely undefined. The whole is shown then.
        for counterexample in state.bindings(condition.variables, Not(condition.part), {}):
            return failed_part(state, substitute(condition.part, counterexample))
    return condition


def _readings(state: State, condition: Condition) -> list[str]:
    """Describe the value of each ground fluent in the condition, once each."""
    readings = []
    for fluent in dict.fromkeys(fluents_in(condition)):
        value = state.values[fluent.name].get(fluent.args)
        is_ground = not any(arg.startswith("?") for arg in fluent.args)
        if value is not None:
            readings.append(f"{text(fluent)} = {show(value)}")
        elif is_ground:
            readings.append(f"{text(fluent)} has no value")
    return readings
