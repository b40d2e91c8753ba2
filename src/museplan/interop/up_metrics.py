"""Gives a task the quality metric of a unified-planning problem, with the same value."""

from dataclasses import replace
from typing import Any

from museplan.base.errors import UnsupportedError
from museplan.base.numbers import exact
from museplan.interop.strict_reading import StrictReading
from museplan.interop.up_formulas import Translator
from museplan.pddl import Task
from museplan.pddl.formula import TOTAL_COST, Arithmetic, Effect, Expression, Update, all_of
from museplan.pddl.task import Metric, Preference


def with_metric(task: Task, problem: Any, translator: Translator, reading: StrictReading) -> Task:
    """Return the task with the problem's metric. Raises UnsupportedError."""
    if len(problem.quality_metrics) > 1:
        raise UnsupportedError("only one quality metric is supported")
    metric = next(iter(problem.quality_metrics), None)
    if metric is None or metric.is_minimize_sequential_plan_length():
        return task  # Without a metric, a plan's value is its length.
    if metric.is_minimize_action_costs():
        return _with_action_costs(task, problem, metric, translator)
    if metric.is_oversubscription():
        return _with_soft_goals(task, metric, translator, reading)
    maximise = metric.is_maximize_expression_on_final_state()
    if maximise or metric.is_minimize_expression_on_final_state():
        return replace(task, metric=Metric(translator.expression(metric.expression), maximise))
    raise UnsupportedError(f"the metric '{metric}' is not supported")


def _with_action_costs(task: Task, problem: Any, metric: Any, translator: Translator) -> Task:
    """Each action adds its cost to (total-cost). Both read the state before the action."""
    actions = []
    for action, given in zip(task.actions, problem.actions, strict=True):
        cost = metric.get_action_cost(given)
        if cost is None:
            raise UnsupportedError(
                f"the action '{given.name}' has no cost, and there is no default"
            )
        _, inner = translator.declare(given.parameters)
        amount = inner.expression(cost)
        charges = [Effect(Update("increase", TOTAL_COST, amount))] if amount != 0 else []
        actions.append(replace(action, effects=(*action.effects, *charges)))
    return replace(
        task,
        functions={**task.functions, TOTAL_COST.name: ()},
        values={**task.values, TOTAL_COST.name: {(): 0}},
        actions=tuple(actions),
        metric=Metric(TOTAL_COST),
    )


def _with_soft_goals(
    task: Task, metric: Any, translator: Translator, reading: StrictReading
) -> Task:
    """Each soft goal is a preference, which earns its gain unless it is violated."""
    preferences = []
    guards = []
    earnings: list[Expression] = []
    for number, (goal, gain) in enumerate(metric.goals.items()):
        preference = Preference(f"goal{number}", (), translator.condition(goal))
        preferences.append(preference)
        guards.append(reading.guard(preference.condition, {}))
        is_met = Arithmetic("-", (1, preference.violations))
        earnings.append(Arithmetic("*", (exact(gain), is_met)))
    total = Arithmetic("+", (0, *earnings)) if earnings else 0
    return replace(
        task,
        goal=all_of([task.goal, *guards]),
        preferences=tuple(preferences),
        metric=Metric(total, maximise=True),
    )
