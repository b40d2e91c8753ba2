"""Reads the durative actions of a domain, and refuses change that is not linear in time."""

from collections.abc import Iterable, Iterator, Set
from contextlib import suppress

from museplan.pddl.durative import DurationConstraint, DurativeAction, TimedCondition, TimedEffect
from museplan.pddl.formula import (
    Arithmetic,
    Formula,
    fluents_in,
    walk,
)
from museplan.pddl.reader.actions import action_name, read_parameters, value_indices
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.syntax import Node
from museplan.pddl.reader.timed_formulas import NON_LINEAR, TimedFormulaReader
from museplan.pddl.task import Rule

_KEYS = (":parameters", ":duration", ":condition", ":effect")
_ANY_DURATION = (DurationConstraint(">=", 0),)


def read_durative_action(reader: TimedFormulaReader, node: Node) -> DurativeAction:
    """Read a `(:durative-action ...)` section."""
    source = reader.source
    name = action_name(source, node)
    index_of = value_indices(source, node, _KEYS)
    parameters, scope = read_parameters(reader, node, index_of)

    duration: tuple[DurationConstraint, ...] = ()
    if ":duration" in index_of:
        duration = tuple(reader.duration(node, index_of[":duration"], scope))
    elif ":duration" not in node:
        source.error(f"the durative action '{name}' has no :duration", node)

    condition = TimedCondition()
    if ":condition" in index_of:
        condition = reader.timed_condition(node, index_of[":condition"], scope)

    effects: tuple[TimedEffect, ...] = ()
    if ":effect" in index_of:
        effects = tuple(reader.timed_effects(node, index_of[":effect"], scope))
    return DurativeAction(name, parameters, duration or _ANY_DURATION, condition, effects)


def check_linearity(reader: TimedFormulaReader, rules: list[Rule], rule_nodes: list[Node]) -> None:
    """Between two happenings, all that is watched must move along a straight line."""
    for construct, node in _non_linear_parts(reader, rules, rule_nodes):
        with suppress(SkippedError):
            reader.source.unsupported(construct, node)


def _non_linear_parts(
    reader: TimedFormulaReader, rules: list[Rule], rule_nodes: list[Node]
) -> Iterator[tuple[str, Node]]:
    continuous = {update.fluent.name for update, _ in reader.rates}
    if not continuous:
        return

    for update, node in reader.rates:
        if _reads_any(update.amount, continuous):
            yield f"{NON_LINEAR} (a rate that itself changes continuously)", node

    for condition, node in reader.invariants:
        if not _is_linear(condition, continuous):
            yield "conditions over all that are not linear in time", node

    for rule in rules:
        if _reads_any(rule.body, continuous):
            yield "derived predicates that read continuous change", _node_of(rule, rule_nodes)
            return


def _node_of(rule: Rule, nodes: Iterable[Node]) -> Node:
    """Return the first `(:derived (NAME ...) ...)` for the rule's predicate."""
    return next(node for node in nodes if len(node) > 1 and rule.name in node[1])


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
