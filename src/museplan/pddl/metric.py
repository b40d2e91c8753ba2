"""What kind of metric a task has, and the action costs that it amounts to."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

from museplan.base.numbers import Number
from museplan.pddl.formula import (
    TOTAL_TIME,
    TRUE,
    Args,
    Arithmetic,
    Atom,
    Expression,
    Fluent,
    Update,
    Variable,
    all_of,
    conjuncts,
    fluents_in,
    substitute,
    walk,
)
from museplan.pddl.state import State, UndefinedError, evaluate
from museplan.pddl.task import Action, Task

MAX_COST_ENTRIES = 1_000_000

Linear = dict[Fluent | None, Number]
"""The coefficient of each changing fluent, and under None the constant."""


@dataclass(frozen=True)
class Cost:
    """What an action costs, by the values of the parameters that matter."""

    parameters: tuple[Variable, ...]
    table: Mapping[Args, Number]


def is_static(task: Task, expression: Expression) -> bool:
    return not any(fluent.name in task.changed_functions for fluent in fluents_in(expression))


def read_functions(task: Task) -> set[str]:
    """The functions that can influence which plans are valid, other than by having no value."""
    read = {fluent.name for condition in task.conditions() for fluent in fluents_in(condition)}
    updates = [update for action in task.actions for _, update in action.updates()]
    # What a function that is read depends on is read too, and so is any possible divisor.
    return closure(
        read | {f.name for u in updates if _divides(u) for f in fluents_in(u.amount)}, task
    )


def closure(functions: set[str], task: Task) -> set[str]:
    """The functions, and all that their values are computed from."""
    updates = [update for action in task.actions for _, update in action.updates()]
    functions = set(functions)
    while (
        more := {
            f.name for u in updates if u.fluent.name in functions for f in fluents_in(u.amount)
        }
        - functions
    ):
        functions |= more
    return functions


def linear_loss(task: Task) -> Linear | None:
    """The metric as a linear form to minimise, or None if it is not linear."""
    if task.metric is None:
        return {TOTAL_TIME: 1}
    form = linear_form(task, task.metric.expression)
    return _scaled(form, -1) if form and task.maximises else form


def action_costs(task: Task) -> dict[str, Cost] | None:
    """Costs of at least zero whose sum orders plans as the metric does, if there are such."""
    loss = linear_loss(task)
    if loss is None:
        return None
    measured = [fluent for fluent in loss if fluent and fluent != TOTAL_TIME]
    if any(fluent.args not in task.values.get(fluent.name, ()) for fluent in measured):
        return None
    names = {fluent.name for fluent in measured}
    state = State(task, {name: set(task.facts.get(name, ())) for name in task.predicates}, {})
    costs = {}
    for action in task.actions:
        updates = []
        for effect, update in action.updates():
            if update.fluent.name in names:
                plain = effect.condition == TRUE and not effect.variables
                additive = update.operator in ("increase", "decrease")
                if not (plain and additive and is_static(task, update.amount)):
                    return None
                updates.append(update)
        used = {arg for update in updates for fluent in fluents_in(update) for arg in fluent.args}
        parameters = tuple(p for p in action.parameters if p.name in used)
        table = {}
        for count, (args, cost) in enumerate(_entries(state, action, parameters, updates, loss)):
            if count > MAX_COST_ENTRIES or (cost is not None and cost < 0):
                return None
            if cost is not None:
                table[args] = cost
        costs[action.name] = Cost(parameters, table)
    return costs


def _entries(
    state: State,
    action: Action,
    parameters: tuple[Variable, ...],
    updates: list[Update],
    loss: Linear,
) -> Iterator[tuple[Args, Number | None]]:
    task, names = state.task, [parameter.name for parameter in parameters]
    changing = task.changed_predicates | {rule.name for rule in task.rules}
    static = all_of(
        part
        for part in conjuncts(action.precondition)
        if isinstance(part, Atom) and part.name not in changing
        if all(arg in names or arg in task.objects for arg in part.args)
    )
    for binding in state.bindings(parameters, static, {}):
        args = tuple(binding[name] for name in names)
        cost = loss.get(TOTAL_TIME, 0)
        try:
            for update in updates:
                weight = loss.get(substitute(update.fluent, binding), 0)
                amount = evaluate(update.amount, binding, task.values)
                cost += weight * (amount if update.operator == "increase" else -amount)
        except UndefinedError:
            yield args, None
        else:
            yield args, cost


def _divides(update: Update) -> bool:
    quotients = (n for n in walk(update.amount) if isinstance(n, Arithmetic) and n.operator == "/")
    return update.operator == "scale-down" or any(quotients)


def linear_form(task: Task, expression: Expression) -> Linear | None:
    """Static functions count as their values. None if it is not linear, or one has no value."""
    if isinstance(expression, Fluent):
        if expression.name in task.changed_functions or expression.name not in task.functions:
            return {expression: 1}
        value = task.values.get(expression.name, {}).get(expression.args)
        return None if value is None else {None: value}
    if not isinstance(expression, Arithmetic):
        return {None: expression}
    result = linear_form(task, expression.operands[0])
    for operand in expression.operands[1:]:
        form = linear_form(task, operand)
        if result is None or form is None:
            return None
        if expression.operator in "+-":
            for key, weight in form.items():
                result[key] = result.get(key, 0) + (
                    weight if expression.operator == "+" else -weight
                )
        elif expression.operator == "*" and (form.keys() == {None} or result.keys() == {None}):
            result = (
                _scaled(result, form[None])
                if form.keys() == {None}
                else _scaled(form, result[None])
            )
        elif expression.operator == "/" and form.keys() == {None} and form[None]:
            result = _scaled(result, Fraction(1, form[None]))
        else:
            return None
    return result


def _scaled(form: Linear, factor: Number) -> Linear:
    return {key: weight * factor for key, weight in form.items()}
