"""The steps that would meet a subgoal, and what blocks each of them.

An action's requirements are joined over the facts that may be true, as in the grounder. But here
one is left out of the join, and is then tested under each binding that the others allow. So a
blocked step comes with arguments under which as much else as possible is in order.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from museplan.ground.diagnosis.reach import Reach
from museplan.ground.diagnosis.schemas import (
    Requirement,
    Schema,
    changes_with_schemas,
    helpful_matches,
)
from museplan.ground.diagnosis.subgoals import SomeObject, Subgoal, Unmet, unmet_subgoals
from museplan.ground.joins import unified
from museplan.ground.limits import Budget
from museplan.pddl.formula import Args, Binding, Change, Condition
from museplan.pddl.state import ground_terms
from museplan.pddl.step import Step

_COST_OF_A_TEST = 10
"""To evaluate a condition takes about as long as to try so many facts."""


class Blocked(NamedTuple):
    """A step, and a subgoal of its own that is never met."""

    step: Step
    subgoal: Subgoal
    written: Condition | None = None
    """The condition that has the subgoal, as the action has it. None for a parameter's type."""
    also_failing: int = 0
    """How many of the step's other requirements are never met."""
    also_static: int = 0
    """How many of those read nothing that changes."""


class Achievers:
    """Finds steps by what they change. Its methods raise TooLargeError once `effort` is spent.

    `effort` is about the number of facts that may be tried. No join keeps more than `width`
    bindings. So steps may be missed, but none is made up. The joins run over the facts of
    `guide`, if that is given.
    """

    def __init__(self, reach: Reach, effort: int, width: int, guide: Reach | None = None) -> None:
        self._reach = reach
        self._facts = (guide or reach).facts
        self._budget = Budget(bindings=effort)
        self._width = width
        self._known_unmet: dict[tuple[Requirement, Args], list[Unmet]] = {}

    def of(self, subgoal: Subgoal) -> Iterator[tuple[Schema, Binding]]:
        """Yield each schema that could meet a subgoal, with the objects that this decides."""
        self._spend(len(self._changes))
        for change, schema in self._changes:
            for pattern, wanted in helpful_matches(change, subgoal):
                binding = unified(pattern.args, wanted.args, {}, schema.domains)
                if binding is not None:
                    yield schema, binding

    def possible(self, schema: Schema, binding: Binding) -> list[Binding]:
        """Return the extensions of the binding under which every requirement may be met."""
        bindings, failing = self._join(schema, schema.requirements, binding)
        return [] if failing else bindings

    def blocked(self, schema: Schema, binding: Binding) -> Iterator[Blocked]:
        """Yield the unmet subgoals of steps that extend the binding."""
        empty = [each for each in schema.variables if not schema.domains[each.name]]
        if empty:
            yield Blocked(schema.step(binding), SomeObject(empty[0].type))
            return

        in_doubt = [each for each in schema.requirements if not self._is_met(each, binding)]
        for tested in in_doubt:
            others = [other for other in in_doubt if other is not tested]
            yield from self._blocked_by(tested, others, schema, binding)

    def _blocked_by(
        self, tested: Requirement, others: list[Requirement], schema: Schema, binding: Binding
    ) -> Iterator[Blocked]:
        # Several requirements often read one value. Joining them would hide that it is missing.
        akin = [other for other in others if other.reads & tested.reads and not other.atom]
        joined = [other for other in others if other not in akin]
        bindings, failing = self._join(schema, joined, binding)
        for instance in self._instances(schema, tested, bindings):
            for subgoal, written in self._unmet(tested, instance):
                failing_akin = [each for each in akin if self._lacks_more(each, instance, subgoal)]
                rest = failing + failing_akin
                static = sum(each.is_static for each in rest)
                yield Blocked(schema.step(instance), subgoal, written, len(rest), static)

    @cached_property
    def _changes(self) -> list[tuple[Change, Schema]]:
        return list(changes_with_schemas(self._reach.task))

    def _instances(
        self, schema: Schema, requirement: Requirement, bindings: list[Binding]
    ) -> Iterable[Binding]:
        """Return extensions of the bindings that each ground the requirement in another way."""
        distinct: dict[Args, Binding] = {}
        for binding in bindings:
            distinct.setdefault(ground_terms(requirement.terms, binding), binding)
        instances = (
            extended
            for binding in distinct.values()
            for extended in self._extensions(schema, requirement, binding)
        )
        return islice(instances, self._width)

    # The join.

    def _join(
        self, schema: Schema, requirements: Iterable[Requirement], binding: Binding
    ) -> tuple[list[Binding], list[Requirement]]:
        """Return bindings that meet many of the requirements, and those which they fail."""
        bindings = [binding]
        failing = []
        pending = list(requirements)
        while pending:
            self._spend(len(pending))
            requirement = min(pending, key=lambda each: self._join_order(each, bindings[0]))
            pending.remove(requirement)
            matches = (new for old in bindings for new in self._matches(schema, requirement, old))
            extended = list(islice(matches, self._width))
            if extended:
                bindings = extended
            else:
                failing.append(requirement)
        return bindings, failing

    def _join_order(self, requirement: Requirement, binding: Binding) -> tuple[int, ...]:
        """Tests come first, then atoms that hang on what is bound, and of those the static ones."""
        if requirement.variables <= binding.keys():
            return (0,)
        if requirement.atom is None:
            return (2,)
        is_detached = requirement.variables.isdisjoint(binding)
        facts = self._facts[requirement.atom.name]
        return 1, is_detached, not requirement.is_static, len(facts.rows)

    def _matches(
        self, schema: Schema, requirement: Requirement, binding: Binding
    ) -> Iterator[Binding]:
        """Yield the extensions of the binding under which one requirement may be met."""
        atom = requirement.atom
        if atom is None:
            for extended in self._extensions(schema, requirement, binding):
                if self._is_met(requirement, extended):
                    yield extended
            return

        self._spend(1)
        for row in self._facts[atom.name].matching(atom, binding):
            self._spend(1)
            matched = unified(atom.args, row, binding, schema.domains)
            if matched is not None:
                yield matched

    def _extensions(
        self, schema: Schema, requirement: Requirement, binding: Binding
    ) -> Iterator[Binding]:
        """Yield each way to bind the rest of the requirement's variables."""
        unbound = requirement.variables - binding.keys()
        variables = [variable for variable in schema.variables if variable.name in unbound]
        for choice in self._reach.task.bindings(variables):
            self._spend(1)
            yield {**binding, **choice}

    # Tests of one requirement.

    def _is_met(self, requirement: Requirement, binding: Binding) -> bool:
        """Whether the binding grounds the requirement, and it may then hold."""
        return requirement.variables <= binding.keys() and not self._unmet(requirement, binding)

    def _lacks_more(self, requirement: Requirement, binding: Binding, subgoal: Subgoal) -> bool:
        """Whether the binding grounds the requirement, and it then has another unmet subgoal."""
        if not requirement.variables <= binding.keys():
            return False
        return any(unmet.subgoal != subgoal for unmet in self._unmet(requirement, binding))

    def _unmet(self, requirement: Requirement, binding: Binding) -> list[Unmet]:
        key = requirement, ground_terms(requirement.terms, binding)
        if key not in self._known_unmet:
            unmet = unmet_subgoals(self._reach, requirement.condition, binding)
            self._known_unmet[key] = list(unmet)
            self._spend(_COST_OF_A_TEST)
        self._spend(1 + len(self._known_unmet[key]))
        return self._known_unmet[key]

    def _spend(self, effort: int) -> None:
        self._budget.add_bindings(effort, "the search for a cause")
