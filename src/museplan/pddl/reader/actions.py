"""Actions and derived predicates."""

from museplan.base.errors import suggestion
from museplan.pddl.formula import TRUE, Atom, Not, literals
from museplan.pddl.reader.formulas import FormulaReader, Scope
from museplan.pddl.reader.syntax import Node
from museplan.pddl.task import Action, Rule

_ACTION_KEYS = (":parameters", ":precondition", ":effect")
_UNSUPPORTED_KEYS = (":vars", ":duration", ":observe", ":expansion", ":agent", ":control")


def read_actions(reader: FormulaReader, nodes: list[Node], derived: set[str]) -> tuple[Action, ...]:
    actions: dict[str, Action] = {}
    for node in nodes:
        action = _action(reader, node)
        if actions.setdefault(action.name, action) != action:
            reader.source.fail(f"a second action named '{action.name}'", node, 1)
        for effect in action.effects:
            atom = effect.change.part if isinstance(effect.change, Not) else effect.change
            if isinstance(atom, Atom) and atom.name in derived:
                reader.source.fail(f"'{atom.name}' is derived, so no action may change it", node)
    return tuple(actions.values())


def _action(reader: FormulaReader, node: Node) -> Action:
    source = reader.source
    name = source.word(node, 1, "the action's name")
    if name[0] in ":?":
        source.fail("expected the action's name", node, 1)
    where: dict[str, int] = {}
    for index in range(2, len(node), 2):
        key = source.word(node, index, ":parameters, :precondition or :effect; is 'and' missing?")
        if key in _UNSUPPORTED_KEYS:
            source.unsupported(f"actions with {key}", node, index)
        if key not in _ACTION_KEYS:
            source.fail(f"an action has no '{key}'{suggestion(key, _ACTION_KEYS)}", node, index)
        if where.setdefault(key, index + 1) != index + 1:
            source.fail(f"a second '{key}'", node, index)
    scope: Scope = {}
    if ":parameters" in where:
        _, scope = reader.bind(source.sublist(node, where[":parameters"], "parameters"), 0, {})
    precondition, effect = where.get(":precondition"), where.get(":effect")
    return Action(
        name,
        tuple(scope.values()),
        reader.condition(node, precondition, scope) if precondition else TRUE,
        tuple(reader.effects(node, effect, scope)) if effect else (),
    )


def read_strata(reader: FormulaReader, nodes: list[Node]) -> tuple[tuple[Rule, ...], ...]:
    """The rules, layered so that a predicate is complete before it is negated."""
    source = reader.source
    for node in nodes:
        source.expect_length(node, 2)
        head = source.sublist(node, 1, "the derived predicate")
        name = source.word(head, 0, "a predicate")
        signature = tuple(v.type for v in reader.symbols.variables(source, head, 1))
        if name not in reader.symbols.predicates:
            source.warn(f"'{name}' is not declared in :predicates; declaring it", head)
        if len(reader.symbols.predicates.setdefault(name, signature)) != len(signature):
            source.fail(f"'{name}' is declared with another number of arguments", head)
    rules = [_rule(reader, node) for node in nodes]
    level = {rule.name: 0 for rule in rules}
    needs = [
        (rule.name, atom.name, not positive, node)
        for rule, node in zip(rules, nodes, strict=True)
        for atom, positive in literals(rule.body)
        if atom.name in level
    ]
    while late := [need for need in needs if level[need[0]] < level[need[1]] + need[2]]:
        for name, needed, negated, node in late:
            level[name] = max(level[name], level[needed] + negated)
            if level[name] >= len(level):
                source.fail(f"'{name}' depends on a predicate that negates itself", node)
    return tuple(
        tuple(rule for rule in rules if level[rule.name] == number)
        for number in sorted(set(level.values()))
    )


def _rule(reader: FormulaReader, node: Node) -> Rule:
    head = reader.source.sublist(node, 1, "the derived predicate")
    parameters, scope = reader.bind(head, 1, {})
    return Rule(head.head, parameters, reader.condition(node, 2, scope))
