"""Finds the allowances of a task, by which way its comparisons would like each number to move."""

from collections.abc import Iterator

from museplan.ground.diagnosis.allowances import Allowance, Deadline, InitialValue, Threshold
from museplan.pddl.formula import (
    Arithmetic,
    Atom,
    Comparison,
    Condition,
    Expression,
    Fluent,
    Formula,
    Not,
    children,
    fluents_in,
    walk,
)
from museplan.pddl.task import Task

_MAX_GROUP = 50
"""A function with more values than this is a table of the world, and no budget."""


def allowance_groups(task: Task) -> list[list[Allowance]]:
    """Return the allowances in groups, such as the fuel of all vans, the likeliest first."""
    ceilings: list[list[Allowance]] = []
    targets: list[list[Allowance]] = []
    for threshold in _thresholds(task):
        if threshold.direction > 0:
            ceilings.append([threshold])
        elif not threshold.action:  # A lower limit in an action is a price, and no wish.
            targets.append([threshold])

    stocks, counters = _initial_values(task)
    groups = [_deadlines(task), *ceilings, *stocks, *targets, *counters]
    return [group for group in groups if 0 < len(group) <= _MAX_GROUP]


def _initial_values(task: Task) -> tuple[list[list[Allowance]], list[list[Allowance]]]:
    """Return a group for each function that helps: the stocks, and those that start at 0.

    To start a score or a level above 0 does a part of the task, so it is the last resort.
    """
    stocks: list[list[Allowance]] = []
    counters: list[list[Allowance]] = []
    for name in _helpful_functions(task):
        table = sorted(task.values.get(name, {}).items())
        group: list[Allowance] = [InitialValue(Fluent(name, args), value) for args, value in table]
        if any(value for _, value in table):
            stocks.append(group)
        else:
            counters.append(group)
    return sorted(stocks, key=len), counters


def _helpful_functions(task: Task) -> list[str]:
    """Return the functions of which some comparison would rather have more."""
    names = []
    for condition in task.conditions():
        for comparison, sign in _inequalities(condition):
            excess = Arithmetic("-", (comparison.left, comparison.right))
            names += [fluent.name for fluent in _rising_with(excess, sign)]

    # What the goal wants at an exact level is work to be done, and more of it is no help.
    exact: set[str] = set()
    for node in walk(task.goal):
        if isinstance(node, Comparison) and node.operator == "=":
            exact.update(fluent.name for fluent in fluents_in(node))
    return [name for name in dict.fromkeys(names) if name not in exact]


def _thresholds(task: Task) -> Iterator[Threshold]:
    """Yield each number with which the goal or an action compares something that changes."""
    for action, condition in _conditions_by_action(task):
        for comparison, sign in _inequalities(condition):
            if task.changed_functions.isdisjoint(each.name for each in fluents_in(comparison)):
                continue
            for side, direction in ((comparison.left, sign), (comparison.right, -sign)):
                if not isinstance(side, Fluent | Arithmetic):
                    yield Threshold(comparison, side, direction, action)


def _conditions_by_action(task: Task) -> Iterator[tuple[str, Condition]]:
    yield "", task.goal
    for action in task.actions:
        yield action.name, action.precondition
    for durative in task.durative_actions:
        for condition in durative.condition:
            yield durative.name, condition


def _deadlines(task: Task) -> list[Allowance]:
    """Return the timed literals that delete a fact, and are the last to change it."""
    deadlines: dict[Atom, Allowance] = {}
    for timed in task.timed_initials:
        match timed.change:
            case Not(Atom() as fact):
                deadlines[fact] = Deadline(timed, fact)
            case Atom() as fact:
                deadlines.pop(fact, None)
    return list(deadlines.values())


def _inequalities(formula: Formula, sign: int = 1) -> Iterator[tuple[Comparison, int]]:
    """Yield each inequality, with 1 if its left side should be large, and -1 if its right."""
    if not isinstance(formula, Comparison):
        for child in children(formula):
            yield from _inequalities(child, -sign if isinstance(formula, Not) else sign)
    elif formula.operator != "=":
        yield formula, sign if formula.operator in (">", ">=") else -sign


def _rising_with(expression: Expression, sign: int) -> Iterator[Fluent]:
    """Yield the fluents with which `sign` times the expression rises, if no factor is negative."""
    if isinstance(expression, Fluent) and sign > 0:
        yield expression
    if isinstance(expression, Arithmetic):
        first, *rest = expression.operands
        yield from _rising_with(first, sign)
        for operand in rest:
            yield from _rising_with(operand, -sign if expression.operator in "-/" else sign)
