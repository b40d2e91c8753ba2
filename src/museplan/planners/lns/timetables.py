"""Timed initial literals as opening hours.

A predicate that only timed initial literals change is a *timetable*. It is no part of the search's
state: a step that needs one of its literals is delayed into a window in which that holds.
"""

from dataclasses import replace
from math import inf

from museplan.base.errors import UnsupportedError
from museplan.pddl import Task
from museplan.pddl.formula import Atom, Condition, Formula, Not, Update, all_of, conjuncts, literals
from museplan.pddl.temporal.windows import windows


def timetables_of(task: Task) -> set[str]:
    """Return the predicates that timed literals change."""
    names: set[str] = set()
    for _, change in task.timed_initials:
        if isinstance(change, Update):
            raise UnsupportedError("it reads no timed initial fluents")
        names.update(atom.name for atom, _ in literals(change))
    return names


def is_literal_of(formula: Formula, predicates: set[str]) -> bool:
    atom = formula.part if isinstance(formula, Not) else formula
    return isinstance(atom, Atom) and atom.name in predicates


def without_timetables(task: Task) -> Task:
    """Return the task without its timed literals, and without the conditions on them.

    Raises UnsupportedError unless they are all timetables, which actions require outright.
    """
    names = timetables_of(task)

    def untimed(condition: Condition) -> Condition:
        return all_of(part for part in conjuncts(condition) if not is_literal_of(part, names))

    actions = [replace(each, precondition=untimed(each.precondition)) for each in task.actions]
    durative = [
        replace(each, condition=each.condition.map(untimed)) for each in task.durative_actions
    ]
    rest = replace(
        task, actions=tuple(actions), durative_actions=tuple(durative), timed_initials=()
    )

    if not names.isdisjoint(rest.changed_predicates):
        raise UnsupportedError("both an action and a timed literal change one predicate")
    for condition in rest.conditions():
        if any(atom.name in names for atom, _ in literals(condition)):
            raise UnsupportedError("a goal or a complex condition reads a timed literal")
    return rest


def windows_of(task: Task, literal: Condition) -> list[tuple[float, float]]:
    """Return the opening and the closing time of each window in which a ground literal holds."""
    ((atom, is_positive),) = literals(literal)
    holds_initially = (atom.args in task.facts.get(atom.name, ())) == is_positive
    switches = [
        (time, change == literal)
        for time, change in task.timed_initials
        if change in (atom, Not(atom))
    ]
    return [
        (-inf if start is None else float(start), inf if end is None else float(end))
        for start, end in windows(holds_initially, switches)
    ]
