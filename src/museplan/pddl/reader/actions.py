"""Reads the instantaneous actions of a domain."""

from museplan.base.errors import suggestion
from museplan.pddl.formula import TRUE, Condition, Effect, Variable
from museplan.pddl.reader.expressions import Scope
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.symbols import SIGILS
from museplan.pddl.reader.syntax import Node, Source
from museplan.pddl.task import Action

_KEYS = (":parameters", ":precondition", ":effect")
_UNSUPPORTED_KEYS = (":vars", ":observe", ":expansion", ":agent", ":control")
_OF_THE_OTHER_KIND = {
    ":duration": "an action with a :duration must be a :durative-action",
    ":precondition": "a durative action has a :condition, not a :precondition",
}


def read_actions(reader: FormulaReader, nodes: list[Node], derived: set[str]) -> tuple[Action, ...]:
    """Read the `(:action ...)` sections. No action may change a predicate named in `derived`."""
    actions: dict[str, Action] = {}
    for node in nodes:
        action = _read_action(reader, node)
        # An exact copy of an earlier action does no harm.
        if actions.setdefault(action.name, action) != action:
            reader.source.fail(f"a second action named '{action.name}'", node, 1)
        for atom in action.changed_atoms():
            if atom.name in derived:
                reader.source.fail(f"'{atom.name}' is derived, so no action may change it", node)
    return tuple(actions.values())


def _read_action(reader: FormulaReader, node: Node) -> Action:
    source = reader.source
    name = action_name(source, node)
    # Each of the three parts may be left out, and they may stand in any order.
    index_of = value_indices(source, node, _KEYS)
    parameters, scope = read_parameters(reader, node, index_of)

    precondition: Condition = TRUE
    if ":precondition" in index_of:
        precondition = reader.condition(node, index_of[":precondition"], scope)

    effects: tuple[Effect, ...] = ()
    if ":effect" in index_of:
        effects = tuple(reader.effects(node, index_of[":effect"], scope))
    return Action(name, parameters, precondition, effects)


def action_name(source: Source, node: Node) -> str:
    name = source.word(node, 1, "the action's name")
    if name.startswith(SIGILS):
        source.fail("expected the action's name", node, 1)
    return name


def read_parameters(
    reader: FormulaReader, node: Node, index_of: dict[str, int]
) -> tuple[tuple[Variable, ...], Scope]:
    """Return an action's parameters, and the scope inside the action."""
    if ":parameters" not in index_of:
        return (), {}
    declaration = reader.source.sublist(node, index_of[":parameters"], "parameters")
    return reader.bind(declaration, 0, {})


def value_indices(source: Source, node: Node, keys: tuple[str, ...]) -> dict[str, int]:
    """Return the index of each key's value in `(:action NAME KEY VALUE KEY VALUE...)`."""
    expected = f"{', '.join(keys[:-1])} or {keys[-1]}"
    indices: dict[str, int] = {}
    for index in range(2, len(node), 2):
        # A list in place of a key is usually a second condition or effect.
        key = source.word(node, index, f"{expected}; is 'and' missing?")
        if key in _UNSUPPORTED_KEYS:
            source.unsupported(f"actions with {key}", node, index)
        if key not in keys:
            cause = _OF_THE_OTHER_KIND.get(key, f"an action has no '{key}'{suggestion(key, keys)}")
            source.fail(cause, node, index)
        if key in indices:
            source.fail(f"a second '{key}'", node, index)
        indices[key] = index + 1
    return indices
