"""Reads a problem's :init: the initial state, and the changes that happen at given times."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NoReturn

from museplan.base.numbers import Number, bit_length, show
from museplan.pddl.durative import DurativeAction, TimedInitial
from museplan.pddl.formula import (
    TOTAL_COST,
    Args,
    Atom,
    Change,
    Fluent,
    Not,
    Update,
    fluents_in,
    walk,
)
from museplan.pddl.reader.formulas import FormulaReader
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.sections import Definition
from museplan.pddl.reader.syntax import Node
from museplan.pddl.state import MAX_BITS, UndefinedError, evaluate
from museplan.pddl.task import Action, Metric
from museplan.pddl.writer import text


class InitialState:
    """The `facts` and `values` of all :init sections."""

    def __init__(self, reader: FormulaReader, problem: Definition) -> None:
        self.facts: dict[str, set[Args]] = {}
        self.values: dict[str, dict[Args, Number]] = {}
        self._reader = reader
        self._source = reader.source
        self._functions = reader.symbols.functions
        self._problem = problem
        self._derived = reader.symbols.derived
        self._negated_facts: list[Node] = []
        self._ignored_functions: set[str] = set()
        self._timed: dict[tuple[Number, Atom | Fluent], Change] = {}

        for section in problem[":init"]:
            self._read_items(section)
        # What is not listed is false anyway, so a negated fact can only contradict another.
        for node in self._negated_facts:
            with suppress(SkippedError):
                atom = reader.atom(node, {})
                if atom.args in self.facts.get(atom.name, ()):
                    cause = f"{text(atom)} is given as both true and false"
                    self._source.error(cause, node, kind="contradiction")

    @property
    def timed_initials(self) -> tuple[TimedInitial, ...]:
        """The timed initial literals and fluents, in the order of their times."""
        timed = [TimedInitial(time, change) for (time, _), change in self._timed.items()]
        return tuple(sorted(timed, key=lambda each: each.time))

    def check_values(
        self, actions: Iterable[Action | DurativeAction], metric: Metric | None
    ) -> None:
        """Look for functions that are changed or measured, but never get a value.

        (total-cost) then starts at 0. Any other is an error in the metric, or else a warning.
        """
        sections = self._problem[":init"]
        init_node = sections[0] if sections else self._problem.node
        if self._functions.get(TOTAL_COST.name) == () and TOTAL_COST.name not in self.values:
            guess = "(total-cost) has no initial value; starting it at 0"
            self._source.warn("total-cost-without-value", guess, init_node)
            self.values[TOTAL_COST.name] = {(): 0}

        # Only `assign` can give a value to a fluent that has none.
        changes = [effect.change for action in actions for effect in action.effects]
        changed, assigned = _updated_functions([*changes, *self._timed.values()])
        if metric:
            self._check_metric(metric, assigned)
        for name in changed:
            if name not in self.values and name not in assigned:
                guess = f"'{name}' has no value, so no action can change it"
                self._source.warn("function-without-value", guess, init_node)

    def _check_metric(self, metric: Metric, assigned: set[str]) -> None:
        for fluent in fluents_in(metric.expression):
            is_built_in = fluent.name not in self._functions
            has_value = fluent.args in self.values.get(fluent.name, ())
            if is_built_in or has_value or fluent.name in assigned:
                continue
            cause = f"the metric reads {text(fluent)}, which never gets a value; set it in :init"
            (section,) = self._problem[":metric"]
            self._source.error(
                cause, section, 2, "metric-without-value", (section.token, fluent.name)
            )

    def _read_items(self, section: Node, start: int = 1) -> None:
        for index in range(start, len(section)):
            # This runs for every fact, and `try` costs nothing, unlike `suppress`.
            try:
                node = self._source.sublist(section, index, "a fact or (= (function) value)")
                self._read_item(node)
            except SkippedError:
                continue

    def _read_item(self, node: Node) -> None:
        head = node.head
        if head == "=":
            self._read_value(node)
        elif head == "and":
            self._read_items(node)
        elif head == "not":
            self._source.expect_arguments(node, 1)
            self._negated_facts.append(self._source.sublist(node, 1, "a fact"))
        elif head == "at" and len(node) > 2 and isinstance(node[2], Node):
            # This is (at TIME (FACT)). A predicate `at` has only words for arguments.
            self._source.expect_arguments(node, 2)
            self._read_timed(self._time(node), node[2])
        elif head in self._derived:
            self._fail_derived(head, node)
        elif not head and _holds_only_lists(node):
            self._source.error("the facts of :init need no brackets around them", node)
            self._read_items(node, start=0)
        else:
            atom = self._reader.atom(node, {})
            self.facts.setdefault(head, set()).add(atom.args)

    def _fail_derived(self, name: str, node: Node) -> NoReturn:
        cause = f"'{name}' is derived, so :init may not set it"
        self._source.error(cause, node, kind="derived-changed", group=cause)
        raise SkippedError

    def _read_value(self, node: Node) -> None:
        """Read `(= FLUENT VALUE)`."""
        source = self._source
        source.expect_arguments(node, 2)
        target = node[1]
        name = target if isinstance(target, str) else source.word(target, 0, "a function")
        if name in source.report.excused:
            return
        if name not in self._functions:
            self._ignore(name, node)
            return

        fluent, value = self._fluent_and_value(node)
        table = self.values.setdefault(name, {})
        earlier = table.setdefault(fluent.args, value)
        if earlier != value:
            cause = f"{text(fluent)} already has the value {show(earlier)}"
            source.fail(cause, node, kind="contradiction")

    def _fluent_and_value(self, node: Node) -> tuple[Fluent, Number]:
        fluent = self._reader.expression(node, 1, {})
        if not isinstance(fluent, Fluent):
            self._source.fail("expected a function", node, 1)
        value = self._reader.number(node, 2)
        if value is None:
            value = self._calculated_value(node)
        return fluent, value

    def _time(self, node: Node) -> Number:
        """Return the time of `(at TIME CHANGE)`."""
        time = self._reader.number(node, 1)
        if time is None or time < 0:
            self._source.fail("expected a time of at least 0, as in (at 9.5 (open))", node, 1)
        return time

    def _read_timed(self, time: Number, node: Node) -> None:
        """Read what happens at a time: a fact, its negation, `(= FLUENT VALUE)`, or several."""
        source = self._source
        if node.head == "and":
            for index in range(1, len(node)):
                self._read_timed(time, source.sublist(node, index, "a fact"))
            return

        subject: Atom | Fluent
        change: Change
        if node.head == "=":
            source.expect_arguments(node, 2)
            subject, value = self._fluent_and_value(node)
            change = Update("assign", subject, value)
        elif node.head == "not":
            source.expect_arguments(node, 1)
            subject = self._reader.atom(source.sublist(node, 1, "a fact"), {})
            change = Not(subject)
        elif any(isinstance(item, Node) for item in node):
            source.fail("expected a fact, (not FACT) or (= (function) value) at this time", node)
        else:
            subject = change = self._reader.atom(node, {})

        if isinstance(subject, Atom) and subject.name in self._derived:
            self._fail_derived(subject.name, node)
        if self._timed.setdefault((time, subject), change) != change:
            cause = f"{text(subject)} is set in two ways at time {show(time)}"
            source.fail(cause, node, kind="contradiction")

    def _calculated_value(self, node: Node) -> Number:
        """Return a value such as (/ 1 3), which may not read a fluent."""
        expression = self._reader.expression(node, 2, {})
        # The result is about as long as all its numbers together, at most.
        numbers = (part for part in walk(expression) if isinstance(part, Number))
        if sum(map(bit_length, numbers)) > MAX_BITS:
            cause = f"the numbers of this calculation pass the limit of {MAX_BITS:,} bits"
            self._source.fail(cause, node, 2, "limit")
        try:
            return evaluate(expression, binding={}, values={})
        except UndefinedError:
            self._source.fail("an initial value must be a number", node, 2)

    def _ignore(self, name: str, node: Node) -> None:
        # A suggestion is slow to find, and the function may have thousands of values.
        if name in self._ignored_functions:
            return
        self._ignored_functions.add(name)
        if name in self._reader.symbols.undeclared:
            return  # It has had its error.
        guess = f"ignoring '{name}', a function that nothing declares or reads"
        if self._source.report.wants_warning(self._source.file, guess):
            guess += self._source.report.suggestion(name, self._functions)
            self._source.warn("undeclared-function", guess, node, 1)


def _holds_only_lists(node: Node) -> bool:
    return node.lacks_head and all(isinstance(item, Node) for item in node)


def _updated_functions(changes: Iterable[Change]) -> tuple[list[str], set[str]]:
    """Return the functions that are changed, in order, and those among them that are assigned."""
    changed: dict[str, None] = {}
    assigned = set()
    for change in changes:
        if isinstance(change, Update):
            changed[change.fluent.name] = None
            if change.operator == "assign":
                assigned.add(change.fluent.name)
    return list(changed), assigned
