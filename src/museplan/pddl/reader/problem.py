"""The initial state, the goal and the metric."""

from math import prod

from museplan.base.errors import suggestion
from museplan.base.numbers import Number, show
from museplan.pddl.formula import (
    TOTAL_COST,
    TRUE,
    Args,
    Condition,
    Fluent,
    Forall,
    Variable,
    all_of,
    fluents_in,
)
from museplan.pddl.reader.formulas import FormulaReader, Scope
from museplan.pddl.reader.sections import Definition
from museplan.pddl.reader.syntax import Node
from museplan.pddl.state import UndefinedError, evaluate
from museplan.pddl.task import Action, Metric, Preference
from museplan.pddl.writer import text

MAX_INSTANCES = 100_000

_DIRECTIONS = {"minimize": False, "maximize": True, "minimise": False, "maximise": True}


class InitialState:
    """The facts and values of the :init sections."""

    def __init__(self, reader: FormulaReader, problem: Definition, derived: set[str]) -> None:
        self.facts: dict[str, set[Args]] = {}
        self.values: dict[str, dict[Args, Number]] = {}
        self._reader, self._source, self._derived = reader, reader.source, derived
        self._denied: list[Node] = []
        self._ignored: set[str] = set()
        for section in problem[":init"]:
            self._read(section)
        for node in self._denied:
            atom = reader.atom(node, {})
            if atom.args in self.facts.get(atom.name, ()):
                self._source.fail(f"{text(atom)} is given as both true and false", node)

    def _read(self, section: Node) -> None:
        for index in range(1, len(section)):
            node = self._source.sublist(section, index, "a fact or (= (function) value)")
            head = node.head
            if head == "=":
                self._value(node)
            elif head == "and":
                self._read(node)
            elif head == "not":
                self._denied.append(self._source.sublist(node, 1, "a fact"))
            elif head == "at" and len(node) == 3 and isinstance(node[2], Node):
                self._source.unsupported("timed initial literals", node)
            elif head in self._derived:
                self._source.fail(f"'{head}' is derived, so :init may not set it", node)
            else:
                atom = self._reader.atom(node, {})
                self.facts.setdefault(head, set()).add(atom.args)

    def _value(self, node: Node) -> None:
        reader, source, functions = self._reader, self._source, self._reader.symbols.functions
        source.expect_length(node, 2)
        target = node[1]
        name = target if isinstance(target, str) else source.word(target, 0, "a function")
        if name not in functions:
            if name not in self._ignored:
                self._ignored.add(name)
                guess = f"ignoring '{name}', a function that nothing declares or reads"
                source.warn(guess + suggestion(name, functions), node, 1)
            return
        fluent = reader.expression(node, 1, {})
        if not isinstance(fluent, Fluent):
            source.fail("expected a function", node, 1)
        value = reader.number(node, 2)
        if value is None:
            try:
                value = evaluate(reader.expression(node, 2, {}), {}, {})
            except UndefinedError:
                source.fail("an initial value must be a number", node, 2)
        earlier = self.values.setdefault(name, {}).setdefault(fluent.args, value)
        if earlier != value:
            source.fail(f"{text(fluent)} already has the value {show(earlier)}", node)

    def check_use(
        self, problem: Definition, actions: tuple[Action, ...], metric: Metric | None
    ) -> None:
        """Find functions that are changed or measured but never get a value."""
        where = (problem[":init"] or [problem.node])[0]
        updates = [update for action in actions for _, update in action.updates()]
        assigned = {update.fluent.name for update in updates if update.operator == "assign"}
        name = TOTAL_COST.name
        if self._reader.symbols.functions.get(name) == () and name not in self.values:
            self._source.warn("(total-cost) has no initial value; starting it at 0", where)
            self.values[name] = {(): 0}
        for fluent in fluents_in(metric.expression) if metric else ():
            built_in = fluent.name not in self._reader.symbols.functions
            known = built_in or fluent.args in self.values.get(fluent.name, ())
            if not known and fluent.name not in assigned:
                cause = f"the metric reads {text(fluent)}, which never gets a value"
                self._source.fail(f"{cause}; set it in :init", problem[":metric"][0], 2)
        for name in dict.fromkeys(update.fluent.name for update in updates):
            if name not in self.values and name not in assigned:
                self._source.warn(f"'{name}' has no value, so no action can change it", where)


def read_goal(reader: FormulaReader, problem: Definition) -> Condition:
    if not problem[":goal"]:
        reader.source.fail("the problem has no :goal", problem.node)
    (node,) = problem[":goal"]
    if len(node) > 2:
        reader.source.warn("the goal has several parts and no 'and'; requiring all", node)
    return all_of([_hard_part(reader, node, i, (), {}) for i in range(1, max(len(node), 2))])


def _hard_part(
    reader: FormulaReader, parent: Node, index: int, variables: tuple[Variable, ...], scope: Scope
) -> Condition:
    """Preferences stand below `and` and `forall`, and go to the reader's list."""
    source = reader.source
    node = source.sublist(parent, index, "a condition")
    if node.head == "and":
        return all_of(_hard_part(reader, node, i, variables, scope) for i in range(1, len(node)))
    if node.head == "forall" and len(node) == 3 and isinstance(node[1], Node):
        own, inner = reader.bind(node[1], 0, scope)
        part = _hard_part(reader, node, 2, variables + own, inner)
        return TRUE if part == TRUE else Forall(own, part)
    if node.head != "preference" or not isinstance(node[-1], Node):
        return reader.condition(parent, index, scope)
    source.expect_length(node, 1 if len(node) == 2 else 2)
    name = source.word(node, 1, "the preference's name") if len(node) == 3 else ""
    if prod(len(reader.symbols.objects_of(v.type)) for v in variables) > MAX_INSTANCES:
        source.fail(f"this preference has more instances than the limit of {MAX_INSTANCES:,}", node)
    reader.preferences.append(
        Preference(name, variables, reader.condition(node, len(node) - 1, scope))
    )
    return TRUE


def read_metric(reader: FormulaReader, problem: Definition) -> Metric | None:
    if not problem[":metric"]:
        return None
    (node,) = problem[":metric"]
    reader.source.expect_length(node, 2)
    direction = reader.source.word(node, 1, "minimize or maximize")
    if direction not in _DIRECTIONS:
        reader.source.fail(f"expected minimize or maximize, not '{direction}'", node, 1)
    reader.in_metric = True
    expression = reader.expression(node, 2, {})
    reader.in_metric = False
    return Metric(expression, _DIRECTIONS[direction])
