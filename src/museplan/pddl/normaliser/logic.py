"""Rewrites conditions into negation normal form, without quantifiers or derived predicates.

A quantifier becomes an `and` or an `or` over its objects, and a derived atom becomes the bodies of
its rules. Negations move inwards until they reach an atom, or turn a comparison round.

Missing values need care. A comparison that reads one fails, and so does its negation, which the
opposite comparison reproduces. But a derived atom is simply false wherever no rule's body holds.
So below a negated derived atom, a comparison also gives way where it has no value.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from museplan.base.errors import UnsupportedError
from museplan.pddl.formula import (
    FALSE,
    OBJECT,
    TRUE,
    And,
    Arithmetic,
    Atom,
    Binding,
    Comparison,
    Condition,
    Effect,
    Exists,
    Fluent,
    Forall,
    Not,
    Or,
    Variable,
    all_of,
    any_of,
    fluents_in,
    substitute,
)
from museplan.pddl.normaliser.missing_values import Scope, always_has_value, divisors, scope_of
from museplan.pddl.normaliser.tables import Tables
from museplan.pddl.task import Action, Rule, Task

MAX_EXPANSION = 1_000_000

# PDDL has no sign for "not equal".
_OPPOSITES = {
    "<": (">=",),
    "<=": (">",),
    "=": ("<", ">"),
    ">=": ("<",),
    ">": ("<=",),
}


def negated(comparison: Comparison) -> Condition:
    """Return the opposite comparison. Like a negation, it fails where a side has no value."""
    signs = _OPPOSITES[comparison.operator]
    return any_of(replace(comparison, operator=sign) for sign in signs)


def expand_logic(task: Task) -> Task:
    """Return a task with the same plans, but no quantifiers and no derived predicates.

    Whatever static facts already decide is dropped. The task must have no preferences. Raises
    UnsupportedError for a recursive predicate, or past MAX_EXPANSION conditions.
    """
    expander = _Expander(task)
    expanded_actions = [expander.action(action) for action in task.actions]
    goal = expander.goal()

    # Only now is it known which functions are tested for having a value.
    actions = tuple(
        expander.marking_assigned_values(action)
        for action in expanded_actions
        if action.precondition != FALSE
    )
    return expander.tables.added_to(replace(task, actions=actions, goal=goal, strata=()))


class _Expander:
    def __init__(self, task: Task) -> None:
        self.tables = Tables(task)
        self._task = task
        self._rules: dict[str, list[Rule]] = {}
        for rule in task.rules:
            self._rules.setdefault(rule.name, []).append(rule)

        self._scope: Scope = {}  # The parameters of the action at hand.
        self._being_expanded: set[str] = set()  # Derived predicates, to notice recursion.
        self._size = 0
        # For a function, the new predicate that says where it has a value.
        self._has_value: dict[str, str] = {}

    def action(self, action: Action) -> Action:
        self._scope = scope_of(action.parameters)
        effects = []
        for effect in action.effects:
            for binding in self._bindings(effect.variables, {}):
                condition = self._expand(effect.condition, binding)
                if condition != FALSE:
                    effects.append(Effect(substitute(effect.change, binding), condition))
        precondition = self._expand(action.precondition, {})
        return replace(action, precondition=precondition, effects=tuple(effects))

    def goal(self) -> Condition:
        self._scope = {}
        return self._expand(self._task.goal, {})

    def marking_assigned_values(self, action: Action) -> Action:
        """Let an expanded action record which of the tested fluents it gives a value."""
        effects = list(action.effects)
        for effect, update in action.updates():
            predicate = self._has_value.get(update.fluent.name)
            if predicate and update.operator == "assign":
                effects.append(Effect(Atom(predicate, update.fluent.args), effect.condition))
        return replace(action, effects=tuple(effects))

    def _expand(
        self, condition: Condition, binding: Binding, truth: bool = True, or_undefined: bool = False
    ) -> Condition:
        """Return a plain condition that holds where `condition` has the truth value `truth`.

        With `or_undefined`, it also holds where `condition` is neither true nor false.
        """
        self._count_one()
        parts: Iterable[Condition]
        match condition:
            case Atom():
                return self._atom(substitute(condition, binding), truth)
            case Comparison():
                return self._comparison(substitute(condition, binding), truth, or_undefined)
            case Not(part):
                return self._expand(part, binding, not truth, or_undefined)
            case And() | Or():
                parts = (
                    self._expand(part, binding, truth, or_undefined) for part in condition.parts
                )
            case Exists(variables, part) | Forall(variables, part):
                parts = (
                    self._expand(part, inner, truth, or_undefined)
                    for inner in self._bindings(variables, binding)
                )
        # De Morgan's laws: to be false, a conjunction needs one part and a disjunction all.
        needs_all = isinstance(condition, And | Forall) == truth
        return all_of(parts) if needs_all else any_of(parts)

    def _count_one(self) -> None:
        self._size += 1
        if self._size > MAX_EXPANSION:
            raise UnsupportedError(f"its quantifiers expand to over {MAX_EXPANSION:,} conditions")

    def _bindings(self, variables: tuple[Variable, ...], outer: Binding) -> Iterator[Binding]:
        for inner in self._task.bindings(variables):
            yield {**outer, **inner}

    def _atom(self, atom: Atom, truth: bool) -> Condition:
        if atom.name in self._rules:
            return self._derived_atom(atom, truth)
        static_truth = self._static_truth(atom)
        if static_truth is None:
            return atom if truth else Not(atom)
        return TRUE if static_truth == truth else FALSE

    def _static_truth(self, atom: Atom) -> bool | None:
        """The atom's truth, if that is the same in every state and for any parameters."""
        task = self._task
        if atom.name == "=" and atom.args[0] == atom.args[1]:
            return True
        is_ground = all(arg in task.objects for arg in atom.args)
        if not is_ground or atom.name in task.changed_predicates:
            return None
        # Equality has no facts, so it is false here.
        return atom.args in task.facts.get(atom.name, ())

    def _derived_atom(self, atom: Atom, truth: bool) -> Condition:
        if atom.name in self._being_expanded:
            raise UnsupportedError(f"the derived predicate '{atom.name}' is recursive")
        self._being_expanded.add(atom.name)
        by_rule = [self._rule(rule, atom, truth) for rule in self._rules[atom.name]]
        self._being_expanded.remove(atom.name)
        return any_of(by_rule) if truth else all_of(by_rule)

    def _rule(self, rule: Rule, atom: Atom, derives: bool) -> Condition:
        """A condition for the rule to derive the atom, or for it not to."""
        binding = {}
        type_tests = []  # A rule's parameter may be of a narrower type than the argument.
        for parameter, term in zip(rule.parameters, atom.args, strict=True):
            binding[parameter.name] = term
            if parameter.type != OBJECT:
                type_tests.append(self.tables.type_test(term, parameter.type))

        if derives:
            return all_of([*type_tests, self._expand(rule.body, binding)])
        body_fails = self._expand(rule.body, binding, truth=False, or_undefined=True)
        return any_of([*map(Not, type_tests), body_fails])

    def _comparison(self, comparison: Comparison, truth: bool, or_undefined: bool) -> Condition:
        plain = comparison if truth else negated(comparison)
        if not or_undefined:
            return plain
        return any_of([plain, *self._ways_to_be_undefined(comparison)])

    def _ways_to_be_undefined(self, comparison: Comparison) -> Iterator[Condition]:
        for fluent in dict.fromkeys(fluents_in(comparison)):
            if not always_has_value(self._task, fluent, self._scope):
                yield Not(self._has_value_atom(fluent))
        for divisor in divisors(comparison):
            if isinstance(divisor, Fluent | Arithmetic):
                yield Comparison("=", divisor, 0)
            elif divisor == 0:
                yield TRUE

    def _has_value_atom(self, fluent: Fluent) -> Atom:
        if fluent.name not in self._has_value:
            signature = tuple(OBJECT for _ in fluent.args)
            initially = self._task.values.get(fluent.name, {})
            predicate = self.tables.predicate(f"defined-{fluent.name}", signature, initially)
            self._has_value[fluent.name] = predicate
        return Atom(self._has_value[fluent.name], fluent.args)
