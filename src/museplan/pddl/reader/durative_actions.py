"""Reads the durative actions of a domain, and refuses change that is not linear in time."""

from collections.abc import Iterable, Set

from museplan.pddl.durative import DurationConstraint, DurativeAction, TimedCondition, TimedEffect
from museplan.pddl.formula import (
    Arithmetic,
    Atom,
    Formula,
    Not,
    fluents_in,
    walk,
)
from museplan.pddl.reader.actions import action_name, read_parameters, value_indices
from museplan.pddl.reader.sections import Definition
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import Node
from museplan.pddl.reader.timed_formulas import NON_LINEAR, TimedFormulaReader
from museplan.pddl.task import Action, Rule

_KEYS = (":parameters", ":duration", ":condition", ":effect")
_ANY_DURATION = (DurationConstraint(">=", 0),)


def read_durative_actions(
    symbols: Symbols,
    domain: Definition,
    instantaneous: Iterable[Action],
    strata: Iterable[Iterable[Rule]],
) -> tuple[DurativeAction, ...]:
    """Read the `(:durative-action ...)` sections, given the domain's other actions and rules."""
    source = domain.source
    reader = TimedFormulaReader(source, symbols)
    taken = {action.name for action in instantaneous}
    rules = [rule for stratum in strata for rule in stratum]
    derived = {rule.name for rule in rules}

    actions: dict[str, DurativeAction] = {}
    for node in domain[":durative-action"]:
        action = _read_action(reader, node)
        # An exact copy of an earlier action does no harm.
        if action.name in taken or actions.setdefault(action.name, action) != action:
            source.fail(f"a second action named '{action.name}'", node, 1)
        for effect in action.effects:
            match effect.change:
                case Atom(name) | Not(Atom(name)) if name in derived:
                    source.fail(f"'{name}' is derived, so no action may change it", node)

    _check_linearity(reader, rules, domain[":derived"])
    return tuple(actions.values())


def _read_action(reader: TimedFormulaReader, node: Node) -> DurativeAction:
    source = reader.source
    name = action_name(source, node)
    index_of = value_indices(source, node, _KEYS)
    parameters, scope = read_parameters(reader, node, index_of)

    if ":duration" not in index_of:
        source.fail(f"the durative action '{name}' has no :duration", node)
    duration = tuple(reader.duration(node, index_of[":duration"], scope)) or _ANY_DURATION

    condition = TimedCondition()
    if ":condition" in index_of:
        condition = reader.timed_condition(node, index_of[":condition"], scope)

    effects: tuple[TimedEffect, ...] = ()
    if ":effect" in index_of:
        effects = tuple(reader.timed_effects(node, index_of[":effect"], scope))
    return DurativeAction(name, parameters, duration, condition, effects)


def _check_linearity(reader: TimedFormulaReader, rules: list[Rule], rule_nodes: list[Node]) -> None:
    """Between two happenings, all that is watched must move along a straight line."""
    source = reader.source
    continuous = {update.fluent.name for update, _ in reader.rates}
    if not continuous:
        return

    for update, node in reader.rates:
        if _reads_any(update.amount, continuous):
            source.unsupported(f"{NON_LINEAR} (a rate that itself changes continuously)", node)

    for condition, node in reader.invariants:
        if not _is_linear(condition, continuous):
            source.unsupported("conditions over all that are not linear in time", node)

    for rule in rules:
        if _reads_any(rule.body, continuous):
            node = _node_of(rule, rule_nodes)
            source.unsupported("derived predicates that read continuous change", node)


def _node_of(rule: Rule, nodes: Iterable[Node]) -> Node:
    """Return the first `(:derived (NAME ...) ...)` for the rule's predicate."""
    return next(node for node in nodes if rule.name in node[1])


def _reads_any(formula: Formula, functions: Set[str]) -> bool:
    return any(fluent.name in functions for fluent in fluents_in(formula))


def _is_linear(formula: Formula, functions: Set[str]) -> bool:
    """Whether none of these functions stands in a divisor, or is multiplied by another."""
    for node in walk(formula):
        if not isinstance(node, Arithmetic):
            continue
        reads = [_reads_any(operand, functions) for operand in node.operands]
        if (node.operator == "*" and sum(reads) > 1) or (node.operator == "/" and reads[1]):
            return False
    return True
