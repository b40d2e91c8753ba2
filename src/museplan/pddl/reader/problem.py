"""Reads what a problem asks for: its goal, its preferences and its metric."""

from math import prod

from museplan.pddl.formula import TRUE, Condition, Forall, Variable, all_of
from museplan.pddl.reader.expressions import MetricReader, Scope
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.sections import Definition
from museplan.pddl.reader.symbols import Symbols
from museplan.pddl.reader.syntax import Node
from museplan.pddl.task import Metric, Preference

MAX_INSTANCES = 100_000
"""The limit on the choices of objects for the variables of one preference."""

_MINIMISE = ("minimize", "minimise")
_MAXIMISE = ("maximize", "maximise")


def read_goal(
    reader: FormulaReader, problem: Definition
) -> tuple[Condition, tuple[Preference, ...]]:
    """Read the :goal section. Return the hard goal, and the preferences that stand in it."""
    source = reader.source
    if not problem[":goal"]:
        if ":goal" not in source.report.excused:
            source.error("the problem has no :goal", problem.node, kind="missing-goal")
        return TRUE, ()
    (section,) = problem[":goal"]
    part_count = len(section) - 1
    if part_count > 1:
        guess = "the goal has several parts and no 'and'; requiring all"
        source.warn("goal-without-and", guess, section)

    goal_reader = _GoalReader(reader)
    parts = []
    # An empty section is read as if it had a part, which gives the error for a missing one.
    for index in range(1, max(part_count, 1) + 1):
        parts.append(goal_reader.hard_part(section, index, variables=(), scope={}))
    return all_of(parts), tuple(goal_reader.preferences)


def read_metric(
    symbols: Symbols, problem: Definition, preferences: tuple[Preference, ...]
) -> Metric | None:
    """Read the :metric section, or return None if there is none."""
    if not problem[":metric"]:
        return None
    (section,) = problem[":metric"]
    names = dict.fromkeys(preference.name for preference in preferences)
    try:
        return _metric(MetricReader(problem.source, symbols, names), section)
    except SkippedError:
        return None


def _metric(reader: MetricReader, section: Node) -> Metric:
    source = reader.source
    source.expect_arguments(section, 2)
    direction = source.word(section, 1, "minimize or maximize")
    if direction not in _MINIMISE + _MAXIMISE:
        source.error(f"expected minimize or maximize, not '{direction}'", section, 1)
    expression = reader.expression(section, 2, {})
    return Metric(expression, maximise=direction in _MAXIMISE)


class _GoalReader:
    """Separates a goal's preferences, which may stand below `and` and `forall`, from the rest."""

    def __init__(self, reader: FormulaReader) -> None:
        self.preferences: list[Preference] = []
        self._reader = reader
        self._source = reader.source

    def hard_part(
        self, parent: Node, index: int, variables: tuple[Variable, ...], scope: Scope
    ) -> Condition:
        """Return an item without its preferences, and add those to `preferences`.

        `variables` are those of all the `forall`s around the item.
        """
        try:
            return self._hard_part(parent, index, variables, scope)
        except SkippedError:
            # It may have named a preference that the metric reads.
            for skipped in parent[index : index + 1]:
                self._source.excuse(skipped)
            return TRUE

    def _hard_part(
        self, parent: Node, index: int, variables: tuple[Variable, ...], scope: Scope
    ) -> Condition:
        node = self._source.sublist(parent, index, "a condition")
        conjuncts = self._reader.conjuncts(node)
        if conjuncts is not None:
            parts = []
            for position in conjuncts:
                parts.append(self.hard_part(node, position, variables, scope))
            return all_of(parts)

        if node.head == "forall" and len(node) == 3 and isinstance(node[1], Node):
            own, inner = self._reader.bind(node[1], 0, scope)
            body = self.hard_part(node, 2, variables + own, inner)
            return TRUE if body == TRUE else Forall(own, body)

        # With only words after it, `preference` is the name of a predicate.
        if node.head == "preference" and isinstance(node[-1], Node):
            self.preferences.append(self._preference(node, variables, scope))
            return TRUE

        # A malformed `forall` comes here too, and gets its error.
        return self._reader.condition(parent, index, scope)

    def _preference(self, node: Node, variables: tuple[Variable, ...], scope: Scope) -> Preference:
        """Read `(preference NAME CONDITION)`. The name may be left out."""
        name = ""
        is_anonymous = len(node) == 2
        if not is_anonymous:
            self._source.expect_arguments(node, 2)
            name = self._source.word(node, 1, "the preference's name")

        symbols = self._reader.symbols
        instances = prod(symbols.count_of(variable.type) for variable in variables)
        if instances > MAX_INSTANCES:
            cause = f"this preference has more instances than the limit of {MAX_INSTANCES:,}"
            self._source.error(cause, node, kind="limit")
        condition = self._reader.condition(node, len(node) - 1, scope)
        return Preference(name, variables, condition)
