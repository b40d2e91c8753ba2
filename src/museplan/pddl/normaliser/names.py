"""Names that every planner's parser takes: plain ASCII, no keywords, none used twice."""

import re
from collections.abc import Iterable
from dataclasses import replace

from museplan.pddl.formula import (
    TOTAL_COST,
    Args,
    Atom,
    Exists,
    Fluent,
    Forall,
    Formula,
    Type,
    Variable,
)
from museplan.pddl.normaliser.tables import fresh
from museplan.pddl.task import Action, Rule, Task

_KEYWORDS = """
    abs acos all always always-within and asin assign at at-most-once atan cos decrease define
    domain duration either end exists forall hold-after hold-during imply increase is-violated
    maximize minimize not number object oneof or over preference problem scale-down scale-up sin
    sometime sometime-after sometime-before start tan total-cost total-time unknown when within
"""
_UNSAFE = re.compile(r"[^a-z0-9_-]")
_MAX_LENGTH = 48  # LPG keeps names in fixed buffers.


class Renaming:
    """A safe name for each symbol of a task. Names that are already safe stay."""

    def __init__(self, task: Task) -> None:
        self._taken = set(_KEYWORDS.split())
        self.objects = self._table(task.objects)
        self.actions = self._table(action.name for action in task.actions)
        self._predicates = self._table(task.predicates)
        self._functions = self._table(name for name in task.functions if name != TOTAL_COST.name)
        self._types = self._table(task.types)
        self._variables: dict[str, str] = {}

    def apply(self, task: Task) -> Task:
        task = task.rewritten(self._node)
        objects = self.objects

        def ground(args: Args) -> Args:
            return tuple([objects[arg] for arg in args])

        def function(name: str) -> str:
            return self._functions.get(name, name)

        return replace(
            task,
            domain_name=self._safe(f"{task.domain_name}-domain"),
            name=self._safe(f"{task.name}-problem"),
            types={self._types[name]: self._type(parents) for name, parents in task.types.items()},
            objects={objects[name]: self._type(type_) for name, type_ in task.objects.items()},
            predicates={
                self._predicates[n]: tuple(map(self._type, s)) for n, s in task.predicates.items()
            },
            functions={function(n): tuple(map(self._type, s)) for n, s in task.functions.items()},
            facts={self._predicates[n]: set(map(ground, facts)) for n, facts in task.facts.items()},
            values={
                function(n): {ground(a): v for a, v in t.items()} for n, t in task.values.items()
            },
            actions=tuple(map(self._action, task.actions)),
            strata=tuple(tuple(map(self._rule, stratum)) for stratum in task.strata),
        )

    def _table(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self._safe(name) for name in names}

    def _safe(self, name: str) -> str:
        safe = _UNSAFE.sub("_", name[:_MAX_LENGTH])
        safe = safe if safe[0].isalpha() else f"n{safe}"
        if safe in self._taken:
            safe = fresh(f"{safe}-{len(self._taken)}", self._taken)
        self._taken.add(safe)
        return safe

    def _term(self, term: str) -> str:
        if term in self.objects:
            return self.objects[term]
        if term not in self._variables:
            self._variables[term] = f"?{self._safe(term[1:])}"
        return self._variables[term]

    def _type(self, type_: Type) -> Type:
        return tuple(self._types.get(name, name) for name in type_)

    def _declared(self, variables: tuple[Variable, ...]) -> tuple[Variable, ...]:
        return tuple(Variable(self._term(v.name), self._type(v.type)) for v in variables)

    def _node(self, node: Formula) -> Formula:
        if isinstance(node, Atom | Fluent):
            table = self._predicates if isinstance(node, Atom) else self._functions
            return type(node)(table.get(node.name, node.name), tuple(map(self._term, node.args)))
        if isinstance(node, Exists | Forall):
            return replace(node, variables=self._declared(node.variables))
        return node

    def _action(self, old: Action) -> Action:
        effects = tuple(replace(e, variables=self._declared(e.variables)) for e in old.effects)
        return Action(
            self.actions[old.name], self._declared(old.parameters), old.precondition, effects
        )

    def _rule(self, old: Rule) -> Rule:
        return Rule(self._predicates[old.name], self._declared(old.parameters), old.body)
