"""Reads the instantaneous actions of a domain, and what durative ones share with them."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from museplan.base.errors import nearest
from museplan.pddl.durative import DurativeAction
from museplan.pddl.formula import TRUE, Condition, Effect, Variable
from museplan.pddl.reader.expressions import Scope
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.symbols import SIGILS
from museplan.pddl.reader.syntax import MAX_QUOTED, Node, Source
from museplan.pddl.task import Action

_Reader = TypeVar("_Reader", bound=FormulaReader)
_Schema = TypeVar("_Schema", Action, DurativeAction)

_KEYS = (":parameters", ":precondition", ":effect")
_UNSUPPORTED_KEYS = (":vars", ":observe", ":expansion", ":agent", ":control")


def read_schemas(
    reader: _Reader,
    nodes: list[Node],
    read_one: Callable[[_Reader, Node], _Schema],
    by_name: dict[str, Action | DurativeAction],
) -> tuple[_Schema, ...]:
    """Read the actions of one kind, and enter them in `by_name`, which both kinds share."""
    schemas = []
    for node in nodes:
        with suppress(SkippedError):
            reader.schema = node.token
            schema = read_one(reader, node)
            if schema.name not in by_name:
                by_name[schema.name] = schema
                schemas.append(schema)
            elif by_name[schema.name] != schema:  # An exact copy does no harm.
                reader.source.fail(f"a second action named '{schema.name}'", node, 1, "duplicate")
    return tuple(schemas)


def read_action(reader: FormulaReader, node: Node) -> Action:
    """Read an `(:action ...)` section."""
    source = reader.source
    name = action_name(source, node)
    if ":duration" in node:
        cause = "an action with a :duration must be a :durative-action"
        source.fail(cause, node, node.index(":duration"), "unknown-key")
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
    index = index_of[":parameters"]
    try:
        declaration = reader.source.sublist(node, index, "parameters")
    except SkippedError:
        reader.source.excuse(node)
        return (), {}
    return reader.bind(declaration, 0, {})


def value_indices(source: Source, node: Node, keys: tuple[str, ...]) -> dict[str, int]:
    """Return the index of each key's value in `(:action NAME KEY VALUE KEY VALUE...)`."""
    indices: dict[str, int] = {}
    index = 2
    while index < len(node):
        try:
            key = _key(source, node, index, keys)
            if key in indices:
                source.fail(f"a second '{key}'", node, index, "duplicate")
            if index + 1 < len(node) and _is_key(node[index + 1]):
                source.fail(f"'{key}' has nothing after it; write () for none", node, index)
            indices[key] = index + 1
            if key != ":duration" and _is_word(node, index + 1):
                raise SkippedError  # Its brackets are missing, which is reported when it is read.
            index += 2
        except SkippedError:
            index = _skip_to_key(source, node, index, indices)
    return indices


def _key(source: Source, node: Node, index: int, keys: tuple[str, ...]) -> str:
    """Return the key at an index, or after an error the one that was meant."""
    key = node[index]
    if isinstance(key, Node):
        if index > 2 and node[index - 2] == ":parameters":
            source.excuse(key)
            source.fail("expected all parameters in one pair of brackets, then a key", node, index)
        # A list in place of a key is usually a second condition or effect.
        expected = f"{', '.join(keys[:-1])} or {keys[-1]}"
        source.fail(f"expected {expected}; is 'and' missing?", node, index, "missing-and")
    if key in keys:
        return key
    if key in _UNSUPPORTED_KEYS:
        source.unsupported(f"actions with {key}", node, index)
    if key == ":precondition":
        cause = "a durative action has a :condition, not a :precondition"
        source.fail(cause, node, index, "unknown-key")

    cause = f"an action has no '{key[:MAX_QUOTED]}'"
    meant = nearest(key, keys)
    if meant is None:
        source.fail(cause, node, index, "unknown-key")
    source.error(f"{cause}; did you mean '{meant}'?", node, index, "unknown-key", group=cause)
    return meant


def _skip_to_key(source: Source, node: Node, index: int, found: dict[str, int]) -> int:
    """Return the index of the next key after the item at `index`."""
    # What is skipped may declare the variables that the rest of the action uses.
    may_declare = ":parameters" not in found or node[index] in _UNSUPPORTED_KEYS
    while True:
        if may_declare:
            source.excuse(node[index])
        index += 1
        if index == len(node) or _is_key(node[index]):
            return index


def _is_word(node: Node, index: int) -> bool:
    return index < len(node) and isinstance(node[index], str)


def _is_key(item: Node | str) -> bool:
    return isinstance(item, str) and item.startswith(":")
