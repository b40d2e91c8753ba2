"""Conditions without quantifiers and derived predicates, negated at their atoms only."""

from collections.abc import Iterator
from dataclasses import replace

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import (
    FALSE,
    OBJECT,
    TRUE,
    And,
    Atom,
    Binding,
    Comparison,
    Condition,
    Effect,
    Exists,
    Forall,
    Not,
    Or,
    Variable,
    all_of,
    any_of,
    substitute,
)
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.task import Action, Rule, Task

MAX_EXPANSION = 1_000_000

_OPPOSITES = {"<": (">=",), "<=": (">",), "=": ("<", ">"), ">=": ("<",), ">": ("<=",)}


def negated(comparison: Comparison) -> Condition:
    """The opposite comparison. Like a negation, it fails where a side has no value."""
    return any_of(replace(comparison, operator=sign) for sign in _OPPOSITES[comparison.operator])


def expand_logic(task: Task) -> Task:
    """Spell out quantifiers and rules, and drop what static facts already decide."""
    expander = _Expander(task)
    actions = tuple(map(expander.action, task.actions))
    goal = expander.condition(task.goal, {}, True)
    actions = tuple(action for action in actions if action.precondition != FALSE)
    return expander.tables.added_to(replace(task, actions=actions, goal=goal, strata=()))


class _Expander:
    def __init__(self, task: Task) -> None:
        self.tables = Tables(task)
        self._task = task
        self._rules: dict[str, list[Rule]] = {}
        for rule in task.rules:
            self._rules.setdefault(rule.name, []).append(rule)
        self._open: set[str] = set()
        self._size = 0

    def action(self, action: Action) -> Action:
        effects = [
            Effect(substitute(effect.change, binding), condition)
            for effect in action.effects
            for binding in self._bindings(effect.variables, {})
            if (condition := self.condition(effect.condition, binding, True)) != FALSE
        ]
        precondition = self.condition(action.precondition, {}, True)
        return replace(action, precondition=precondition, effects=tuple(effects))

    def condition(self, condition: Condition, binding: Binding, truth: bool) -> Condition:
        self._size += 1
        if self._size > MAX_EXPANSION:
            raise UnsupportedError(f"its quantifiers expand to over {MAX_EXPANSION:,} conditions")
        match condition:
            case Atom():
                return self._atom(substitute(condition, binding), truth)
            case Comparison():
                comparison = substitute(condition, binding)
                return comparison if truth else negated(comparison)
            case Not(part):
                return self.condition(part, binding, not truth)
            case And(parts) | Or(parts):
                combine = all_of if isinstance(condition, And) == truth else any_of
                return combine(self.condition(part, binding, truth) for part in parts)
            case Exists(variables, part) | Forall(variables, part):
                combine = all_of if isinstance(condition, Forall) == truth else any_of
                inner = self._bindings(variables, binding)
                return combine(self.condition(part, each, truth) for each in inner)

    def _bindings(self, variables: tuple[Variable, ...], outer: Binding) -> Iterator[Binding]:
        return ({**outer, **inner} for inner in self._task.bindings(variables))

    def _atom(self, atom: Atom, truth: bool) -> Condition:
        task = self._task
        if atom.name in self._rules:
            return self._derived(atom, truth)
        ground = all(arg in task.objects for arg in atom.args)
        if atom.name == "=" and (ground or atom.args[0] == atom.args[1]):
            holds = atom.args[0] == atom.args[1]
        elif ground and atom.name not in task.changed_predicates:
            holds = atom.args in task.facts.get(atom.name, ())
        else:
            return atom if truth else Not(atom)
        return TRUE if holds == truth else FALSE

    def _derived(self, atom: Atom, truth: bool) -> Condition:
        if atom.name in self._open:
            raise UnsupportedError(f"the derived predicate '{atom.name}' is recursive")
        self._open.add(atom.name)
        both, either = (all_of, any_of) if truth else (any_of, all_of)
        cases = []
        for rule in self._rules[atom.name]:
            pairs = list(zip(rule.parameters, atom.args, strict=True))
            tests = [self.tables.type_test(arg, p.type) for p, arg in pairs if p.type != OBJECT]
            body = self.condition(rule.body, {p.name: arg for p, arg in pairs}, truth)
            cases.append(both([*(test if truth else Not(test) for test in tests), body]))
        self._open.remove(atom.name)
        return either(cases)
