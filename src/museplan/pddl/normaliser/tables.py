"""New static predicates and functions for a task."""

from collections.abc import Collection, Container, Iterable, Mapping
from dataclasses import replace
from itertools import count, product
from math import prod
from operator import contains

from museplan.base.numbers import Number
from museplan.pddl.formula import OBJECT, Args, Atom, Type, all_of, conjuncts
from museplan.pddl.task import Action, Task


def fresh(name: str, taken: Container[str]) -> str:
    """The name, numbered if it is taken."""
    return (
        name
        if name not in taken
        else next(n for i in count(2) if (n := f"{name}-{i}") not in taken)
    )


class Tables:
    """Collects the symbols that a pass introduces."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._predicates, self._facts = dict(task.predicates), dict(task.facts)
        self._functions, self._values = dict(task.functions), dict(task.values)
        self._type_tests: dict[Type, str] = {}

    def predicate(self, name: str, signature: tuple[Type, ...], facts: Iterable[Args]) -> str:
        name = fresh(name, self._predicates)
        self._predicates[name], self._facts[name] = signature, set(facts)
        return name

    def function(self, name: str, signature: tuple[Type, ...], table: Mapping[Args, Number]) -> str:
        name = fresh(name, self._functions)
        self._functions[name], self._values[name] = signature, table
        return name

    def type_test(self, term: str, type_: Type) -> Atom:
        """An atom that holds if the term is of the type."""
        if type_ not in self._type_tests:
            members = ((name,) for name in self._task.objects_of(type_))
            self._type_tests[type_] = self.predicate("-".join(("is", *type_)), (OBJECT,), members)
        return Atom(self._type_tests[type_], (term,))

    def guarded(self, action: Action, name: str, terms: Args, allowed: Collection[Args]) -> Action:
        """The action, applicable only where the terms are among the allowed tuples.

        No guard is added where the types or a static precondition already see to that, because
        ENHSP's grounding time is the product of the sizes of an action's static preconditions.
        """
        task, types = self._task, {p.name: p.type for p in action.parameters}
        domains = [task.objects_of(types[term]) if term in types else (term,) for term in terms]
        if prod(map(len, domains)) <= len(allowed) and all(a in allowed for a in product(*domains)):
            return action
        changing = task.changed_predicates | {"=", *(rule.name for rule in task.rules)}
        for atom in conjuncts(action.precondition):
            if (
                isinstance(atom, Atom)
                and atom.name not in changing
                and set(terms) <= set(atom.args)
            ):
                places = [atom.args.index(term) for term in terms]
                facts = self._facts.get(atom.name, ())
                if all(tuple(args[i] for i in places) in allowed for args in facts):
                    return action
        signature = tuple(types.get(term, OBJECT) for term in terms)
        members = [args for args in allowed if all(map(contains, domains, args))]
        guard = Atom(self.predicate(name, signature, members), terms)
        return replace(action, precondition=all_of([action.precondition, guard]))

    def added_to(self, task: Task) -> Task:
        return replace(
            task,
            predicates=self._predicates,
            facts=self._facts,
            functions=self._functions,
            values=self._values,
        )
