"""Turns a task's types into a plain tree under one named root: no `either`, no second parent.

Each type and object keeps only its first parent. Where that changes which objects a variable
ranges over, the variable is *widened*: it gets the root type, and a static predicate tests for its
old type. So every variable still stands for the same objects.
"""

from collections.abc import Mapping
from dataclasses import replace

from museplan.pddl.durative import DurativeAction, Moment, TimedCondition
from museplan.pddl.formula import (
    OBJECT,
    Condition,
    Effect,
    Exists,
    Forall,
    Formula,
    Not,
    Type,
    Variable,
    all_of,
    any_of,
)
from museplan.pddl.normaliser.tables import Tables, fresh
from museplan.pddl.task import Action, Rule, Task

_Signatures = Mapping[str, tuple[Type, ...]]


def plain_types(task: Task) -> Task:
    """Return a task with the same plans, whose types form a tree."""
    retyper = _Retyper(task)
    result = retyper.tree.rewritten(retyper.quantifier)
    actions = tuple(map(retyper.action, result.actions))
    strata = tuple(tuple(map(retyper.rule, stratum)) for stratum in result.strata)
    durative_actions = tuple(map(retyper.durative_action, result.durative_actions))
    result = replace(result, actions=actions, durative_actions=durative_actions, strata=strata)
    result = retyper.tables.added_to(result)

    # Signatures come last, because they depend on whether any variable was widened.
    return replace(
        result,
        predicates=retyper.signatures(result.predicates),
        functions=retyper.signatures(result.functions),
    )


class _Retyper:
    def __init__(self, task: Task) -> None:
        self.tables = Tables(task)
        self._task = task
        self._has_widened = False

        root_name = fresh("thing", task.types)
        self._root: Type = (root_name,)
        types = {root_name: OBJECT}
        for name, parents in task.types.items():
            types[name] = self._first_of(parents)
        objects = {name: self._first_of(type_) for name, type_ in task.objects.items()}
        self.tree = replace(task, types=types, objects=objects)
        """The task with the new types, but its old variables."""

    def quantifier(self, node: Formula) -> Formula:
        if isinstance(node, Exists):
            variables, tests = self._retyped(node.variables)
            return Exists(variables, all_of([*tests, node.part]))
        if isinstance(node, Forall):
            variables, tests = self._retyped(node.variables)
            return Forall(variables, any_of([*map(Not, tests), node.part]))  # An implication.
        return node

    def action(self, action: Action) -> Action:
        parameters, tests = self._retyped(action.parameters)
        precondition = all_of([*tests, action.precondition])
        effects = tuple(map(self._effect, action.effects))
        return Action(action.name, parameters, precondition, effects)

    def durative_action(self, action: DurativeAction) -> DurativeAction:
        effects = []
        for effect in action.effects:
            variables, tests = self._retyped(effect.variables)
            # The tests are static, so they may stand where they do not delay the effect.
            if effect.moment is Moment.END:
                guard = TimedCondition(at_end=all_of(tests))
            else:
                guard = TimedCondition(at_start=all_of(tests))
            condition = guard.joined(effect.condition)
            effects.append(replace(effect, condition=condition, variables=variables))
        parameters, tests = self._retyped(action.parameters)
        condition = TimedCondition(at_start=all_of(tests)).joined(action.condition)
        return replace(action, parameters=parameters, condition=condition, effects=tuple(effects))

    def rule(self, rule: Rule) -> Rule:
        parameters, tests = self._retyped(rule.parameters)
        return Rule(rule.name, parameters, all_of([*tests, rule.body]))

    def signatures(self, declared: _Signatures) -> _Signatures:
        return {name: tuple(map(self._argument_type, types)) for name, types in declared.items()}

    def _effect(self, effect: Effect) -> Effect:
        variables, tests = self._retyped(effect.variables)
        return Effect(effect.change, all_of([*tests, effect.condition]), variables)

    def _retyped(
        self, variables: tuple[Variable, ...]
    ) -> tuple[tuple[Variable, ...], list[Condition]]:
        """The variables with types of the tree, and the tests for those that were widened."""
        retyped = []
        tests: list[Condition] = []
        for variable in variables:
            if self._keeps_its_objects(variable.type):
                retyped.append(Variable(variable.name, self._first_of(variable.type)))
            else:
                retyped.append(Variable(variable.name, self._root))
                tests.append(self.tables.type_test(variable.name, variable.type))
                self._has_widened = True
        return tuple(retyped), tests

    def _argument_type(self, type_: Type) -> Type:
        # A widened variable may be passed to any predicate or function, and must fit there.
        if self._has_widened or not self._keeps_its_objects(type_):
            return self._root
        return self._first_of(type_)

    def _keeps_its_objects(self, type_: Type) -> bool:
        if len(type_) > 1:  # An `either`.
            return False
        # Dropping parents can only lose objects, so it is enough to count them.
        in_tree = self.tree.objects_of(self._first_of(type_))
        return len(in_tree) == len(self._task.objects_of(type_))

    def _first_of(self, type_: Type) -> Type:
        """The first of several parents or alternatives, with the root in place of `object`."""
        first = type_[:1]
        return self._root if first == OBJECT else first
