"""The numbers of a task that may be budgets: what a user could raise so as to allow a plan."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace

from museplan.base.errors import Place
from museplan.base.numbers import Number, brief
from museplan.ground.diagnosis.amendments import with_value
from museplan.ground.diagnosis.needs import Need, SomeObject, is_comparison
from museplan.pddl.durative import TimedInitial
from museplan.pddl.formula import (
    Arithmetic,
    Atom,
    Comparison,
    Expression,
    Fluent,
    Formula,
    Not,
    children,
    fluents_in,
    walk,
)
from museplan.pddl.places import Places
from museplan.pddl.task import Task
from museplan.pddl.writer import text, timed_initial_text

_MAX_GROUP = 50
"""A function with more values than this is a table of the world, and no budget."""


class Allowance(ABC):
    """One number of a task. The more `extra` it is given, the more plans there should be."""

    @abstractmethod
    def eased(self, task: Task, extra: Number) -> Task:
        """Return the task with the number changed."""

    @abstractmethod
    def value(self, extra: Number) -> Number: ...

    @abstractmethod
    def change_to(self, value: Number) -> str:
        """Describe a change, as in "raising (fuel) from 3 to 8"."""

    @abstractmethod
    def place(self, places: Places) -> Place | None: ...

    @abstractmethod
    def functions(self) -> set[str]:
        """Return the functions that are, or are compared with, this number."""

    def bears_on(self, need: Need) -> bool:
        """Whether the need is a comparison that this number may decide."""
        if isinstance(need, SomeObject) or not is_comparison(need):
            return False
        return any(fluent.name in self.functions() for fluent in fluents_in(need))


@dataclass(frozen=True)
class InitialValue(Allowance):
    """A stock that steps use up, or a capacity."""

    fluent: Fluent
    given: Number

    def eased(self, task: Task, extra: Number) -> Task:
        return with_value(task, self.fluent, self.value(extra))

    def value(self, extra: Number) -> Number:
        return self.given + extra

    def change_to(self, value: Number) -> str:
        return f"raising {text(self.fluent)} from {brief(self.given)} to {brief(value)}"

    def place(self, places: Places) -> Place | None:
        return places.value(self.fluent)

    def functions(self) -> set[str]:
        return {self.fluent.name}


@dataclass(frozen=True)
class Threshold(Allowance):
    """A number that stands on one side of a comparison."""

    comparison: Comparison
    given: Number
    direction: int
    """1 if a greater number is easier to meet, and -1 if a smaller one is."""
    action: str
    """The action that has the comparison, or "" for the goal."""

    def eased(self, task: Task, extra: Number) -> Task:
        if self.comparison.left == self.given:
            eased = replace(self.comparison, left=self.value(extra))
        else:
            eased = replace(self.comparison, right=self.value(extra))

        def exchange(formula: Formula) -> Formula:
            return eased if formula == self.comparison else formula

        return task.rewritten(exchange)

    def value(self, extra: Number) -> Number:
        return self.given + self.direction * extra

    def change_to(self, value: Number) -> str:
        verb = "raising" if self.direction > 0 else "lowering"
        return f"{verb} the {brief(self.given)} in {text(self.comparison)} to {brief(value)}"

    def place(self, places: Places) -> Place | None:
        fluent = next(fluents_in(self.comparison))
        if self.action:
            return places.in_action(self.action, fluent.name, fluent.args)
        return places.in_section(":goal", fluent.name, fluent.args)

    def functions(self) -> set[str]:
        return {fluent.name for fluent in fluents_in(self.comparison)}


@dataclass(frozen=True)
class Deadline(Allowance):
    """The time at which a timed initial literal deletes a fact."""

    timed: TimedInitial
    fact: Atom

    def eased(self, task: Task, extra: Number) -> Task:
        others = [each for each in task.timed_initials if each != self.timed]
        later = self.timed._replace(time=self.value(extra))
        in_order = sorted([*others, later], key=lambda each: each.time)
        return replace(task, timed_initials=tuple(in_order))

    def value(self, extra: Number) -> Number:
        return self.timed.time + extra

    def change_to(self, value: Number) -> str:
        return f"moving {timed_initial_text(self.timed)} to the time {brief(value)}"

    def place(self, places: Places) -> Place | None:
        return places.timed_deletion(self.fact)

    def functions(self) -> set[str]:
        return set()


def allowance_groups(task: Task) -> list[list[Allowance]]:
    """Return the allowances in groups, such as the fuel of all vans, the likeliest first."""
    stocks: list[list[Allowance]] = []
    counters: list[list[Allowance]] = []
    for name in _helpful_functions(task):
        table = sorted(task.values.get(name, {}).items())
        group: list[Allowance] = [InitialValue(Fluent(name, args), value) for args, value in table]
        # To start a score or a level above 0 does a part of the task, so it is the last resort.
        is_counter = not any(value for _, value in table)
        (counters if is_counter else stocks).append(group)

    stocks.sort(key=len)
    thresholds = list(_thresholds(task))
    ceilings: list[list[Allowance]] = [[each] for each in thresholds if each.direction > 0]
    targets: list[list[Allowance]] = [[each] for each in thresholds if each.direction < 0]
    groups = [_deadlines(task), *ceilings, *stocks, *targets, *counters]
    return [group for group in groups if 0 < len(group) <= _MAX_GROUP]


def _helpful_functions(task: Task) -> list[str]:
    """Return the functions of which some comparison would rather have more."""
    names = []
    for condition in task.conditions():
        for comparison, sign in _inequalities(condition):
            excess = Arithmetic("-", (comparison.left, comparison.right))
            names += [fluent.name for fluent in _rising_with(excess, sign)]

    # What the goal wants at an exact level is work to be done, and more of it is no help.
    goals = (node for node in walk(task.goal) if isinstance(node, Comparison))
    exact = {fluent.name for goal in goals if goal.operator == "=" for fluent in fluents_in(goal)}
    return [name for name in dict.fromkeys(names) if name not in exact]


def _thresholds(task: Task) -> Iterator[Threshold]:
    """Yield each number that a goal compares with, and each upper limit in an action."""
    conditions = [("", task.goal)]
    conditions += [(action.name, action.precondition) for action in task.actions]
    for durative in task.durative_actions:
        conditions += [(durative.name, condition) for condition in durative.condition]

    for action, condition in conditions:
        for comparison, sign in _inequalities(condition):
            if task.changed_functions.isdisjoint(each.name for each in fluents_in(comparison)):
                continue
            for side, direction in ((comparison.left, sign), (comparison.right, -sign)):
                is_limit = direction > 0 or not action
                if is_limit and not isinstance(side, Fluent | Arithmetic):
                    yield Threshold(comparison, side, direction, action)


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
