"""Gives a task names that every planner's parser takes: plain ASCII, no keywords, no duplicates."""

import re
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace

from museplan.base.numbers import Number
from museplan.pddl.durative import DurativeAction
from museplan.pddl.formula import (
    IS_VIOLATED,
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
from museplan.pddl.task import Action, Preference, Rule, Task

_KEYWORDS = """
    abs acos all always always-within and asin assign at at-most-once atan cos decrease define
    domain duration either end exists forall hold-after hold-during imply increase is-violated
    maximize minimize not number object oneof or over preference problem scale-down scale-up sin
    sometime sometime-after sometime-before start tan total-cost total-time unknown when within
"""
_UNSAFE_CHARACTER = re.compile(r"[^a-z0-9_-]")
_MAX_LENGTH = 48  # LPG keeps names in fixed buffers.

_Signatures = Mapping[str, tuple[Type, ...]]


class Renaming:
    """A safe name for each symbol of a task. Names that are already safe stay.

    `objects` and `actions` map old names to new ones, so that a plan can be translated back.
    """

    def __init__(self, task: Task) -> None:
        self._taken = set(_KEYWORDS.split())
        # All kinds of symbol share one name space. Those that appear in plans choose first.
        self.objects = self._safe_names(task.objects)
        self.actions = self._safe_names([*task.actions_by_name, *task.durative_actions_by_name])
        self._predicates = self._safe_names(task.predicates)
        self._functions = self._safe_names(
            name for name in task.functions if name != TOTAL_COST.name
        )
        self._functions[TOTAL_COST.name] = TOTAL_COST.name  # Planners know it by this name.
        self._types = self._safe_names(task.types)
        self._preferences = self._safe_names(dict.fromkeys(each.name for each in task.preferences))
        self._variables: dict[str, str] = {}  # Filled as they are met.

    def apply(self, task: Task) -> Task:
        """Return the task that this renaming was made for, under the new names."""
        task = task.rewritten(self._node)
        return replace(
            task,
            domain_name=self._safe_name(f"{task.domain_name}-domain"),
            name=self._safe_name(f"{task.name}-problem"),
            types=self._typed_names(task.types, self._types),
            objects=self._typed_names(task.objects, self.objects),
            predicates=self._signatures(task.predicates, self._predicates),
            functions=self._signatures(task.functions, self._functions),
            facts=self._facts(task),
            values=self._values(task),
            actions=tuple(map(self._action, task.actions)),
            strata=tuple(tuple(map(self._rule, stratum)) for stratum in task.strata),
            preferences=tuple(map(self._preference, task.preferences)),
            durative_actions=tuple(map(self._durative_action, task.durative_actions)),
        )

    # Choosing names.

    def _safe_names(self, names: Iterable[str]) -> dict[str, str]:
        return {name: self._safe_name(name) for name in names}

    def _safe_name(self, name: str) -> str:
        """Take a name that is still free, and as close to the given one as is safe."""
        safe = _UNSAFE_CHARACTER.sub("_", name[:_MAX_LENGTH])
        if not safe[:1].isalpha():
            safe = f"n{safe}"
        if safe in self._taken:
            # Counting up from 2 would take quadratic time if many names collapse into one.
            safe = fresh(f"{safe}-{len(self._taken)}", self._taken)
        self._taken.add(safe)
        return safe

    # Using them in declarations and in the initial state.

    def _type(self, type_: Type) -> Type:
        return tuple(self._types.get(name, name) for name in type_)  # `object` keeps its name.

    def _typed_names(
        self, declared: Mapping[str, Type], new_names: Mapping[str, str]
    ) -> dict[str, Type]:
        return {new_names[name]: self._type(type_) for name, type_ in declared.items()}

    def _signatures(self, declared: _Signatures, new_names: Mapping[str, str]) -> _Signatures:
        renamed = {}
        for name, signature in declared.items():
            renamed[new_names[name]] = tuple(map(self._type, signature))
        return renamed

    def _facts(self, task: Task) -> Mapping[str, Set[Args]]:
        renamed = {}
        for name, facts in task.facts.items():
            renamed[self._predicates[name]] = set(map(self._ground_args, facts))
        return renamed

    def _values(self, task: Task) -> Mapping[str, Mapping[Args, Number]]:
        renamed = {}
        for name, table in task.values.items():
            new_name = self._functions.get(name, name)
            renamed[new_name] = {self._ground_args(args): value for args, value in table.items()}
        return renamed

    def _ground_args(self, args: Args) -> Args:
        return tuple([self.objects[name] for name in args])

    # Using them in formulas, actions and rules.

    def _term(self, term: str) -> str:
        if term in self.objects:
            return self.objects[term]
        if term not in self._variables:
            self._variables[term] = "?" + self._safe_name(term.removeprefix("?"))
        return self._variables[term]

    def _declared(self, variables: tuple[Variable, ...]) -> tuple[Variable, ...]:
        return tuple(
            Variable(self._term(variable.name), self._type(variable.type)) for variable in variables
        )

    def _node(self, node: Formula) -> Formula:
        if isinstance(node, Fluent) and self._is_violation(node):
            return Fluent(IS_VIOLATED, (self._preferences[node.args[0]],))
        if isinstance(node, Atom | Fluent):
            new_names = self._predicates if isinstance(node, Atom) else self._functions
            name = new_names.get(node.name, node.name)  # Built-in symbols, such as `=`, stay.
            return type(node)(name, tuple(map(self._term, node.args)))
        if isinstance(node, Exists | Forall):
            return replace(node, variables=self._declared(node.variables))
        return node

    def _action(self, action: Action) -> Action:
        """Rename what `_node` does not reach: the action itself and its declarations."""
        effects = tuple(
            replace(effect, variables=self._declared(effect.variables)) for effect in action.effects
        )
        parameters = self._declared(action.parameters)
        return Action(self.actions[action.name], parameters, action.precondition, effects)

    def _durative_action(self, action: DurativeAction) -> DurativeAction:
        effects = tuple(
            replace(effect, variables=self._declared(effect.variables)) for effect in action.effects
        )
        parameters = self._declared(action.parameters)
        name = self.actions[action.name]
        return replace(action, name=name, parameters=parameters, effects=effects)

    def _preference(self, preference: Preference) -> Preference:
        name = self._preferences[preference.name]
        return Preference(name, self._declared(preference.variables), preference.condition)

    def _is_violation(self, fluent: Fluent) -> bool:
        return fluent.name == IS_VIOLATED and fluent.name not in self._functions

    def _rule(self, rule: Rule) -> Rule:
        return Rule(self._predicates[rule.name], self._declared(rule.parameters), rule.body)
