"""Reads the rules of derived predicates, and stratifies them.

A rule may negate a derived predicate only once that predicate is complete. So each predicate gets
a level: at least that of every predicate that its rules read, and above that of every one that
they negate. The rules of one level are a stratum.

Levels start at 0 and are raised until these demands are met. With n predicates, a level of n
needs a chain of n negations, which must pass some predicate twice. That predicate depends on its
own negation, and the rules have no meaning.
"""

from dataclasses import dataclass

from museplan.pddl.formula import literals
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.syntax import Node, Source
from museplan.pddl.task import Rule


@dataclass(frozen=True)
class _Dependency:
    """A rule for the predicate `head`, which stands at `node`, reads the derived `needed`."""

    head: str
    needed: str
    is_negated: bool
    node: Node

    def least_level(self, levels: dict[str, int]) -> int:
        """Return the level that this asks of the head."""
        if self.is_negated:
            return levels[self.needed] + 1
        return levels[self.needed]


def read_strata(reader: FormulaReader, nodes: list[Node]) -> tuple[tuple[Rule, ...], ...]:
    """Read the `(:derived ...)` sections, and return their rules by stratum, the lowest first."""
    # All heads come first, since a body may use a predicate that only a later rule declares.
    readable = []
    for node in nodes:
        try:
            _declare_head(reader, node)
            readable.append(node)
        except SkippedError:
            for head in node[1:2]:
                reader.source.excuse(head)
    rules = [_read_rule(reader, node) for node in readable]

    levels = _levels(reader.source, rules, readable)
    strata: dict[int, list[Rule]] = {}
    for rule in rules:
        strata.setdefault(levels[rule.name], []).append(rule)
    return tuple(tuple(strata[level]) for level in sorted(strata))


def _declare_head(reader: FormulaReader, node: Node) -> None:
    source = reader.source
    predicates = reader.symbols.predicates
    source.expect_arguments(node, 2)
    head = source.sublist(node, 1, "the derived predicate")
    name = source.word(head, 0, "a predicate")
    signature = reader.symbols.signature(source, head)
    if name not in predicates:
        guess = f"'{name}' is not declared in :predicates; declaring it"
        source.warn("undeclared-derived", guess, head)
        predicates[name] = signature
    # The types may differ, since a rule may cover only some of the predicate's arguments.
    if len(predicates[name]) != len(signature):
        cause = f"'{name}' is declared with another number of arguments"
        source.error(cause, head, kind="argument-count")
    reader.symbols.derived.add(name)


def _read_rule(reader: FormulaReader, node: Node) -> Rule:
    head = reader.source.sublist(node, 1, "the derived predicate")
    reader.schema = node.token
    parameters, scope = reader.bind(head, 1, {})
    body = reader.condition(node, 2, scope)
    return Rule(head.head, parameters, body)


def _dependencies(rules: list[Rule], nodes: list[Node]) -> list[_Dependency]:
    derived = {rule.name for rule in rules}
    dependencies = []
    for rule, node in zip(rules, nodes, strict=True):
        for atom, is_positive in literals(rule.body):
            if atom.name in derived:
                dependencies.append(_Dependency(rule.name, atom.name, not is_positive, node))
    return dependencies


def _levels(source: Source, rules: list[Rule], nodes: list[Node]) -> dict[str, int]:
    """Return the least level of each derived predicate. It is an error if there is none."""
    levels = {rule.name: 0 for rule in rules}
    dependencies = _dependencies(rules, nodes)
    while True:
        unmet = [each for each in dependencies if levels[each.head] < each.least_level(levels)]
        if not unmet:
            return levels
        for dependency in unmet:
            head = dependency.head
            levels[head] = max(levels[head], dependency.least_level(levels))
            if levels[head] >= len(levels):
                cause = f"'{head}' depends on a predicate that negates itself"
                source.error(cause, dependency.node, kind="negation-cycle")
                return levels
