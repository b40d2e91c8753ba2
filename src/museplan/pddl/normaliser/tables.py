"""Adds new predicates and functions to a task, under names that it does not use yet."""

from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from math import prod
from operator import contains

from museplan.base.numbers import Number
from museplan.pddl.formula import OBJECT, Args, Atom, Condition, Type, Variable, all_of, conjuncts
from museplan.pddl.state import State
from museplan.pddl.task import Action, Task


def fresh(name: str, taken: Container[str]) -> str:
    """Return the first of `name`, `name-2`, `name-3` and so on that is not taken."""
    candidate = name
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{name}-{number}"
    return candidate


def satisfying_args(
    state: State, variables: Sequence[Variable], condition: Condition
) -> list[Args]:
    """Return each choice of objects for the variables under which the condition holds."""
    names = [variable.name for variable in variables]
    found = []
    for binding in state.bindings(variables, condition, {}):
        found.append(tuple(binding[name] for name in names))
    return found


class Tables:
    """Collects the symbols that a rewriting introduces. Call `added_to` at the end."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._predicates = dict(task.predicates)
        self._facts = dict(task.facts)
        self._functions = dict(task.functions)
        self._values = dict(task.values)
        self._type_tests: dict[Type, str] = {}

    def predicate(self, name: str, signature: tuple[Type, ...], facts: Iterable[Args]) -> str:
        """Declare a predicate with these initial facts, and return the name that it got."""
        name = fresh(name, self._predicates)
        self._predicates[name] = signature
        self._facts[name] = set(facts)
        return name

    def function(self, name: str, signature: tuple[Type, ...], table: Mapping[Args, Number]) -> str:
        """Declare a function with these initial values, and return the name that it got."""
        name = fresh(name, self._functions)
        self._functions[name] = signature
        self._values[name] = table
        return name

    def type_test(self, term: str, type_: Type) -> Atom:
        """Return an atom that holds if the term is of the type."""
        if type_ not in self._type_tests:
            name = "-".join(("is", *type_))
            members = [(member,) for member in self._task.objects_of(type_)]
            self._type_tests[type_] = self.predicate(name, (OBJECT,), members)
        return Atom(self._type_tests[type_], (term,))

    def guarded(self, action: Action, name: str, terms: Args, allowed: Collection[Args]) -> Action:
        """Return the action, applicable only where the terms are among the allowed tuples.

        The guard is a static predicate that is named after `name`. None is added where the types
        or a static precondition already see to it, because ENHSP's grounding time is the product
        of the sizes of an action's static preconditions.
        """
        types = {parameter.name: parameter.type for parameter in action.parameters}
        domains = [self._objects_for(term, types) for term in terms]
        if _covers(allowed, domains) or self._is_guarded(action, terms, allowed):
            return action

        signature = tuple(types.get(term, OBJECT) for term in terms)
        facts = [args for args in allowed if all(map(contains, domains, args))]
        guard = Atom(self.predicate(name, signature, facts), terms)
        return replace(action, precondition=all_of([action.precondition, guard]))

    def added_to(self, task: Task) -> Task:
        """Return `task` with the symbols and initial state of the first task, and the new ones."""
        return replace(
            task,
            predicates=self._predicates,
            facts=self._facts,
            functions=self._functions,
            values=self._values,
        )

    def _objects_for(self, term: str, types: Mapping[str, Type]) -> Collection[str]:
        if term in types:
            return self._task.objects_of(types[term])
        return (term,)  # A constant.

    def _is_guarded(self, action: Action, terms: Args, allowed: Collection[Args]) -> bool:
        """Whether a static precondition already keeps the terms among the allowed tuples."""
        for atom in self._static_preconditions(action):
            if not set(terms) <= set(atom.args):
                continue
            positions = [atom.args.index(term) for term in terms]
            facts = self._facts.get(atom.name, ())
            projected = (tuple(fact[position] for position in positions) for fact in facts)
            if all(args in allowed for args in projected):
                return True
        return False

    def _static_preconditions(self, action: Action) -> list[Atom]:
        """The required atoms whose facts are all listed in the initial state."""
        not_listed = self._task.changed_predicates | self._task.derived_predicates | {"="}
        atoms = [part for part in conjuncts(action.precondition) if isinstance(part, Atom)]
        return [atom for atom in atoms if atom.name not in not_listed]


def _covers(allowed: Collection[Args], domains: Sequence[Collection[str]]) -> bool:
    """Whether every choice of one object from each domain is allowed."""
    if prod(map(len, domains)) > len(allowed):  # Spares listing a huge product.
        return False
    return all(args in allowed for args in product(*domains))
