"""Finds the objects with which each action may become applicable, without trying all of them.

This is reachability with deletes ignored, computed as a Datalog program (Helmert, 2009). An
action needs the atoms that its precondition requires. Each newly reached fact is matched with
each such atom, and joined with the facts reached before it on the action's other atoms. The adds
of every action found in this way are reached in turn.

Of the rest of a precondition, only the conjuncts that never change are tested. So the result may
hold actions that never apply, but it misses none.
"""

from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from math import prod

from museplan.ground.limits import Budget
from museplan.pddl.formula import (
    Args,
    Atom,
    Binding,
    Condition,
    Effect,
    Exists,
    Fluent,
    Forall,
    Not,
    Variable,
    all_of,
    conjuncts,
    walk,
)
from museplan.pddl.state import Ground, State, ground_terms
from museplan.pddl.task import Action, Rule, Task


@dataclass
class Reachable:
    """What may happen in a task, and perhaps more."""

    instances: dict[Action | Rule, list[Binding]] = field(default_factory=dict)
    added: set[Ground] = field(default_factory=set)
    """The facts that an effect may add, or a rule derive."""
    deleted: set[Ground] = field(default_factory=set)
    updated: set[Ground] = field(default_factory=set)
    """The fluents that an effect may change."""


def reachable(task: Task, budget: Budget) -> Reachable:
    """Explore the task. Raises TooLargeError."""
    return _Exploration(task, budget).run()


def count_bindings(task: Task, variables: Iterable[Variable]) -> int:
    return prod(len(task.objects_of(variable.type)) for variable in variables)


class Relation:
    """The reached facts of a predicate, with an index for each way in which they are looked up."""

    def __init__(self) -> None:
        self.rows: list[Args] = []
        self._indexes: dict[tuple[int, ...], dict[Args, list[Args]]] = {}

    def add(self, row: Args) -> None:
        self.rows.append(row)
        for positions, index in self._indexes.items():
            index.setdefault(tuple([row[at] for at in positions]), []).append(row)

    def matching(self, atom: Atom, binding: Binding) -> Sequence[Args]:
        """Return the rows that agree with the atom wherever that has an object."""
        terms = ground_terms(atom.args, binding)
        positions = tuple([at for at, term in enumerate(terms) if term[0] != "?"])
        if positions not in self._indexes:
            index = self._indexes[positions] = {}
            for row in self.rows:
                index.setdefault(tuple([row[at] for at in positions]), []).append(row)
        return self._indexes[positions].get(tuple([terms[at] for at in positions]), ())


class _Schema:
    """An action, or a rule seen as an action that adds its head."""

    def __init__(self, task: Task, source: Action | Rule) -> None:
        self.names = tuple(parameter.name for parameter in source.parameters)
        self.domains = {each.name: task.objects_of(each.type) for each in source.parameters}
        self.label = f"'{source.name}'"
        self.tried: set[Args] = set()
        self.instances: list[Binding] = []

        if isinstance(source, Action):
            condition, effects = source.precondition, source.effects
        else:
            condition, effects = source.body, (Effect(Atom(source.name, self.names)),)
        self.effects = [(effect, static_part(task, effect.condition)) for effect in effects]

        self.atoms, rest = _joinable_and_rest(condition)
        self.test = static_part(task, rest)
        joined = {term for atom in self.atoms for term in atom.args}
        self.free = [each for each in source.parameters if each.name not in joined]


def unified(
    terms: Args, row: Args, binding: Binding, domains: Mapping[str, Container[str]]
) -> Binding | None:
    """Extend the binding so that the terms become the row, or return None.

    `domains` gives the objects that each variable may stand for.
    """
    extended = dict(binding)
    for term, name in zip(terms, row, strict=True):
        if term not in domains:  # It is a constant.
            fits = term == name
        else:
            fits = extended.setdefault(term, name) == name and name in domains[term]
        if not fits:
            return None
    return extended


class _Exploration:
    def __init__(self, task: Task, budget: Budget) -> None:
        self._task = task
        self._budget = budget
        self._result = Reachable()
        self._relations: dict[str, Relation] = defaultdict(Relation)
        self._new_facts: deque[Ground] = deque()

        # Only what never changes is looked up in this state, so it needs no derived facts.
        facts = {name: set(task.facts.get(name, ())) for name in task.predicates}
        values = {name: dict(task.values.get(name, {})) for name in task.functions}
        self._static = State(task, facts, values)

    def run(self) -> Reachable:
        for name, rows in self._task.facts.items():
            for row in rows:
                self._relations[name].add(row)

        # Start with all that the initial facts allow.
        waiting: dict[str, list[tuple[_Schema, Atom]]] = defaultdict(list)
        sources: list[Action | Rule] = [*self._task.actions, *self._task.rules]
        for source in dict.fromkeys(sources):
            schema = _Schema(self._task, source)
            self._result.instances[source] = schema.instances
            for atom in schema.atoms:
                waiting[atom.name].append((schema, atom))
            self._join(schema, schema.atoms, {})

        while self._new_facts:
            name, row = self._new_facts.popleft()
            self._relations[name].add(row)
            for schema, atom in waiting[name]:
                binding = unified(atom.args, row, {}, schema.domains)
                if binding is not None:
                    self._join(schema, _without(schema.atoms, atom), binding)
        return self._result

    def _join(self, schema: _Schema, atoms: list[Atom], binding: Binding) -> None:
        """Extend the binding in every way that turns the atoms into reached facts."""
        if not atoms:
            self._complete(schema, binding)
            return

        # Going on with the atom that has the fewest matches keeps the join small.
        matches = [self._relations[atom.name].matching(atom, binding) for atom in atoms]
        rows = min(matches, key=len)
        atom = atoms[matches.index(rows)]
        others = _without(atoms, atom)
        self._budget.add_bindings(len(rows), schema.label)
        for row in rows:
            extended = unified(atom.args, row, binding, schema.domains)
            if extended is not None:
                self._join(schema, others, extended)

    def _complete(self, schema: _Schema, joined: Binding) -> None:
        """Try all objects for the parameters that occur in no required atom."""
        for binding in self._extensions(joined, schema.free, schema.label):
            args = ground_terms(schema.names, binding)
            if args in schema.tried:
                continue
            schema.tried.add(args)
            if self._static.holds(schema.test, binding):
                self._budget.add_action(schema.label)
                schema.instances.append(binding)
                self._fire(schema, binding)

    def _fire(self, schema: _Schema, binding: Binding) -> None:
        for effect, test in schema.effects:
            for inner in self._extensions(binding, effect.variables, schema.label):
                if not conjuncts(test) or self._static.holds(test, inner):
                    self._record(effect, inner)

    def _record(self, effect: Effect, binding: Binding) -> None:
        change = effect.change
        if isinstance(change, Atom):
            self._reach(change.name, ground_terms(change.args, binding))
        elif isinstance(change, Not):
            assert isinstance(change.part, Atom)
            self._result.deleted.add((change.part.name, ground_terms(change.part.args, binding)))
        else:
            fluent = change.fluent
            self._result.updated.add((fluent.name, ground_terms(fluent.args, binding)))

    def _reach(self, name: str, row: Args) -> None:
        if (name, row) in self._result.added:
            return
        self._result.added.add((name, row))
        if row not in self._static.facts[name]:
            self._new_facts.append((name, row))

    def _extensions(
        self, binding: Binding, variables: Sequence[Variable], where: str
    ) -> Iterator[Binding]:
        if not variables:
            yield binding
            return
        self._budget.add_bindings(count_bindings(self._task, variables), where)
        for choice in self._task.bindings(variables):
            yield {**binding, **choice}


def _joinable_and_rest(condition: Condition) -> tuple[list[Atom], Condition]:
    """Split off the atoms that a condition requires. Equality has no facts to join."""
    parts = conjuncts(condition)
    atoms = [part for part in parts if isinstance(part, Atom) and part.name != "="]
    return atoms, all_of(part for part in parts if part not in atoms)


def _without(atoms: list[Atom], atom: Atom) -> list[Atom]:
    return [other for other in atoms if other is not atom]


def static_part(task: Task, condition: Condition) -> Condition:
    """Return the conjuncts that read nothing which changes, and are quick to test."""
    changing = task.changed_predicates | task.derived_predicates

    def is_static(part: Condition) -> bool:
        for node in walk(part):
            if isinstance(node, Atom) and node.name in changing:
                return False
            if isinstance(node, Fluent) and node.name in task.changed_functions:
                return False
            if isinstance(node, Exists | Forall):
                return False
        return True

    return all_of(filter(is_static, conjuncts(condition)))
