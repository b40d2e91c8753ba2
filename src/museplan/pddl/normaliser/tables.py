"""New static predicates and functions for a task."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from itertools import count

from museplan.pddl.formula import OBJECT, Args, Atom, Type
from museplan.pddl.numbers import Number
from museplan.pddl.task import Task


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

    def added_to(self, task: Task) -> Task:
        return replace(
            task,
            predicates=self._predicates,
            facts=self._facts,
            functions=self._functions,
            values=self._values,
        )
