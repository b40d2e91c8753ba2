"""A plain tree of types under one named root, with no `either` and no second parent."""

from dataclasses import replace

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


def plain_types(task: Task) -> Task:
    """Keep each first parent. A variable that this would change gets a test of its type."""
    root = (fresh("thing", task.types),)

    def plain(type_: Type) -> Type:
        return root if type_[0] == "object" else type_[:1]

    tree = replace(
        task,
        types={root[0]: OBJECT, **{name: plain(parents) for name, parents in task.types.items()}},
        objects={name: plain(type_) for name, type_ in task.objects.items()},
    )
    tables = Tables(task)

    def keeps(type_: Type) -> bool:
        return len(type_) == 1 and len(tree.objects_of(plain(type_))) == len(task.objects_of(type_))

    def retyped(variables: tuple[Variable, ...]) -> tuple[tuple[Variable, ...], list[Condition]]:
        new = tuple(Variable(v.name, plain(v.type) if keeps(v.type) else root) for v in variables)
        return new, [tables.type_test(v.name, v.type) for v in variables if not keeps(v.type)]

    def quantifier(node: Formula) -> Formula:
        if not isinstance(node, Exists | Forall):
            return node
        variables, tests = retyped(node.variables)
        if isinstance(node, Exists):
            return Exists(variables, all_of([*tests, node.part]))
        return Forall(variables, any_of([*map(Not, tests), node.part]))

    def effect(old: Effect) -> Effect:
        variables, tests = retyped(old.variables)
        return Effect(old.change, all_of([*tests, old.condition]), variables)

    def action(old: Action) -> Action:
        parameters, tests = retyped(old.parameters)
        precondition = all_of([*tests, old.precondition])
        return Action(old.name, parameters, precondition, tuple(map(effect, old.effects)))

    def rule(old: Rule) -> Rule:
        parameters, tests = retyped(old.parameters)
        return Rule(old.name, parameters, all_of([*tests, old.body]))

    result = tree.rewritten(quantifier)
    actions = tuple(map(action, result.actions))
    strata = tuple(tuple(map(rule, stratum)) for stratum in result.strata)
    result = tables.added_to(replace(result, actions=actions, strata=strata))
    widened = len(result.predicates) > len(task.predicates)  # Some variable now has the root type.

    def signature(types: tuple[Type, ...]) -> tuple[Type, ...]:
        return tuple(plain(t) if keeps(t) and not widened else root for t in types)

    return replace(
        result,
        predicates={name: signature(types) for name, types in result.predicates.items()},
        functions={name: signature(types) for name, types in result.functions.items()},
    )
