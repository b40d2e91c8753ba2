"""Puts flaws into words, each remark with its file and line."""

from collections.abc import Sequence
from typing import NamedTuple

from museplan.base.errors import Place
from museplan.base.numbers import brief
from museplan.base.prose import listed
from museplan.base.terminal import printable
from museplan.ground.diagnosis.conflicts import Stuck
from museplan.ground.diagnosis.flaws import Flaw
from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.schemas import Schema, changes_with_schemas, helpful_matches
from museplan.ground.diagnosis.subgoals import SomeObject, Subgoal, has_value
from museplan.pddl.formula import Args, Atom, Comparison, Condition, Fluent, Not, fluents_in, walk
from museplan.pddl.places import Places
from museplan.pddl.step import Step
from museplan.pddl.writer import text, type_text

_STEPS_AT_EACH_END = 2
"""A longer way from the goal to a flaw is shown without its middle."""


class Remark(NamedTuple):
    """One line of an explanation."""

    text: str
    place: Place | None = None

    def __str__(self) -> str:
        if self.place is None:
            return printable(self.text)
        return printable(f"{Place(self.place.file, self.place.line)}: {self.text}")


def joined(remarks: Sequence[Remark]) -> str:
    """Return the remarks as a message, with all lines but the first indented."""
    return "\n  ".join(map(str, remarks))


def subgoal_text(subgoal: Subgoal) -> str:
    if isinstance(subgoal, SomeObject):
        return f"an object of the type '{type_text(subgoal.type)}'"
    if isinstance(subgoal, Fluent):
        return f"a value for {text(subgoal)}"
    return text(subgoal)


class Wording:
    def __init__(self, reach: Reach, places: Places) -> None:
        self._reach = reach
        self._task = reach.original
        self._places = places
        self._derived = reach.task.derived_predicates

    def explanation(self, flaw: Flaw) -> list[Remark]:
        """Return the cause, and then the way from the goal to it."""
        return [self.cause(flaw.subgoal), *self.way_to(flaw)]

    def cause(self, subgoal: Subgoal) -> Remark:
        """Say why a subgoal is not met at the start, and that nothing changes this."""
        match subgoal:
            case SomeObject(type_):
                message = f"no object has the type '{type_text(type_)}'"
                return Remark(message, self._places.section(":objects"))
            case Fluent():
                message = f"{text(subgoal)} has no value in :init"
                return Remark(message, self._places.section(":init"))
            case Atom("=") | Not(Atom("=")):
                return Remark(f"{text(subgoal)} is false", self._places.section(":objects"))
            case Atom(name) if name in self._derived:
                return Remark(f"no rule can derive {text(subgoal)}", self._places.action(name))
            case Atom():
                never_added = self._no_change(subgoal, subgoal, "add")
                message = f"{self._absence(subgoal)}, and {never_added}"
                return Remark(message, self._places.section(":init"))
            case Not(Atom(name, args) as fact):
                never_deleted = self._no_change(fact, subgoal, "delete")
                message = f"{text(fact)} is in :init, and {never_deleted}"
                return Remark(message, self._places.in_section(":init", name, args))
        return self._false_comparison(subgoal)

    def way_to(self, flaw: Flaw) -> list[Remark]:
        """Return a remark on the goal, and one on each step between that and the flaw."""
        first, *rest = flaw.path()
        wanted = subgoal_text(first.subgoal)
        metric = self._task.metric
        if metric and first.subgoal in set(fluents_in(metric.expression)):
            goal = Remark(f"the metric needs {wanted}", self._places.section(":metric"))
        else:
            goal = Remark(f"the goal needs {wanted}", self.goal_place(first.subgoal))
        return [goal, *_without_middle([self._blocked_step(each) for each in rest])]

    def way_to_clash(self, way: Sequence[Stuck]) -> list[Remark]:
        """Return a remark on each step between a goal and conditions that never hold together."""
        remarks = []
        for number, (step, conditions) in enumerate(way, 1):
            needs = listed([text(condition) for condition in conditions])
            if len(conditions) > 1:
                needs += ", which never hold together"
            elif number == len(way):
                needs += ", which never holds"
            remarks.append(self._step_needs(step, needs, None))
        return _without_middle(remarks)

    def goal_place(self, goal: Subgoal | Condition) -> Place | None:
        subject = _first_subject(goal)
        if subject is None:
            return self._places.section(":goal")
        return self._places.in_section(":goal", subject.name, subject.args)

    def _step_needs(self, step: Step, needs: str, written: Subgoal | Condition | None) -> Remark:
        """Say that a step would achieve what the remark before names, and what it needs."""
        subject = _first_subject(written)
        if subject is None:
            place = self._places.action(step.action)
        else:
            place = self._places.in_action(step.action, subject.name, subject.args)
        if step.action in self._derived and step.action not in self._task.actions_by_name:
            return Remark(f"a rule would derive that, but needs {needs}", place)
        return Remark(f"{step} would achieve that, but needs {needs}", place)

    def _blocked_step(self, flaw: Flaw) -> Remark:
        assert flaw.blocked is not None
        step, subgoal, written, *_ = flaw.blocked
        return self._step_needs(step, subgoal_text(subgoal), written)

    def _absence(self, fact: Atom) -> str:
        """Say as much as is true: that :init lacks the predicate, the object, or just this fact."""
        rows = self._task.facts.get(fact.name)
        if not rows:
            return f"there is no '{fact.name}' fact in :init"
        mentioned = {name for row in rows for name in row}
        for name in fact.args:
            if name not in mentioned:
                return f"there is no '{fact.name}' fact for '{name}' in :init"
        return f"{text(fact)} is not in :init"

    def _no_change(self, fact: Atom, subgoal: Subgoal, verb: str) -> str:
        """Say why no step makes a fact true or false."""
        misfits = []
        for change, schema in changes_with_schemas(self._reach.task):
            for pattern, _ in helpful_matches(change, subgoal):
                misfits.append(_misfit(schema, pattern.args, fact.args))
        if not misfits:
            return f"no action {verb}s '{fact.name}'"
        if all(misfits):
            return misfits[0]
        return f"no step that can apply {verb}s {text(fact)}"

    def _false_comparison(self, comparison: Comparison | Not) -> Remark:
        fluents = [each for each in fluents_in(comparison) if each.name in self._task.functions]
        ranges = [self._range(fluent) for fluent in dict.fromkeys(fluents)]
        inner = comparison.part if isinstance(comparison, Not) else comparison
        assert isinstance(inner, Comparison)
        if comparison == has_value(inner.left):
            message = f"{text(inner.left)} divides by zero"
        else:
            message = f"{text(comparison)} never holds"
        if not fluents:
            return Remark(message)
        return Remark(f"{message}: {listed(ranges)}", self._places.value(fluents[0]))

    def _range(self, fluent: Fluent) -> str:
        values = self._reach.values(fluent)
        assert values is not None, "otherwise the subgoal would be for a value"
        low, high = values
        if isinstance(low, float):
            limit = "has no bound" if isinstance(high, float) else f"is at most {brief(high)}"
        elif isinstance(high, float):
            limit = f"is at least {brief(low)}"
        else:
            limit = f"is {brief(low)}" if low == high else f"is from {brief(low)} to {brief(high)}"
        return f"{text(fluent)} {limit}"


def _misfit(schema: Schema, terms: Args, objects: Args) -> str:
    """Name an object whose type keeps an effect of the schema from reaching it, or return ""."""
    types = {variable.name: variable.type for variable in schema.variables}
    for term, name in zip(terms, objects, strict=True):
        if term in types and name not in schema.domains[term]:
            wanted = type_text(types[term])
            return f"'{schema.name}' is only for the type '{wanted}', which '{name}' does not have"
    return ""


def _without_middle(steps: list[Remark]) -> list[Remark]:
    hidden = len(steps) - 2 * _STEPS_AT_EACH_END
    if hidden <= 1:
        return steps
    gap = Remark(f"and so on, through {hidden} more steps")
    return [*steps[:_STEPS_AT_EACH_END], gap, *steps[-_STEPS_AT_EACH_END:]]


def _first_subject(formula: Subgoal | Condition | None) -> Atom | Fluent | None:
    """Return the first atom or fluent in a formula, by which its line can be found."""
    if formula is None or isinstance(formula, SomeObject):
        return None
    return next((node for node in walk(formula) if isinstance(node, Atom | Fluent)), None)
