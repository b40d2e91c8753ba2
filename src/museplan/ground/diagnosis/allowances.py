"""The numbers of a task that may be budgets: what a user could raise so as to allow a plan."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

from museplan.base.errors import Place
from museplan.base.numbers import Number, brief
from museplan.ground.diagnosis.amendments import with_value
from museplan.ground.diagnosis.subgoals import SomeObject, Subgoal, is_comparison
from museplan.pddl.durative import TimedInitial
from museplan.pddl.formula import (
    Atom,
    Comparison,
    Fluent,
    Formula,
    fluents_in,
)
from museplan.pddl.places import Places
from museplan.pddl.task import Task
from museplan.pddl.writer import text, timed_initial_text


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

    def bears_on(self, subgoal: Subgoal) -> bool:
        """Whether the subgoal is a comparison that this number may decide."""
        if isinstance(subgoal, SomeObject) or not is_comparison(subgoal):
            return False
        return any(fluent.name in self.functions() for fluent in fluents_in(subgoal))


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
