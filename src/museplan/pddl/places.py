"""Finds where the parts of a task stand in its files.

A Task keeps no positions, since they would make every large problem larger. It keeps the texts,
and these are parsed again when a message needs a line.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

from museplan.base.errors import Place
from museplan.pddl.formula import Args, Atom, Fluent
from museplan.pddl.reader.sections import Definition, find_definition
from museplan.pddl.reader.syntax import Node, Source
from museplan.pddl.task import SourceFile, Task

SCHEMAS = (":action", ":durative-action", ":derived")
"""The keywords of the sections that have parameters and a name of their own."""


class Places:
    """Each method returns None if the task was not read from text, or the part is not in it."""

    def __init__(self, task: Task) -> None:
        self._task = task

    def action(self, name: str) -> Place | None:
        """Return where an action, a durative action or a derived predicate is defined."""
        return _first_place(self._domain, self._schemas(name))

    def in_action(self, name: str, head: str, args: Args | None = None) -> Place | None:
        """Return where an action has `(HEAD ARGS...)`, or else where the action is defined."""
        found = _lists(self._schemas(name), head, args)
        return _first_place(self._domain, found) or self.action(name)

    def declaration(self, keyword: str, name: str) -> Place | None:
        """Return where a section declares a name. `keyword` is `:types`, `:objects` and so on."""
        definition = self._problem if keyword == ":objects" else self._domain
        if definition is None:
            return None
        for section in definition[keyword]:
            for index, item in enumerate(section):
                declared = item.head if isinstance(item, Node) else item
                if declared == name:
                    return definition.source.place(section, index)
        return None

    def section(self, keyword: str) -> Place | None:
        """Return where a section of the problem begins, or else where the problem does."""
        if self._problem is None:
            return None
        return _first_place(self._problem, [*self._problem[keyword], self._problem.node])

    def in_section(self, keyword: str, head: str, args: Args | None = None) -> Place | None:
        """Return where a section of the problem has `(HEAD ARGS...)`, or else the section."""
        if self._problem is None:
            return None
        found = _lists(self._problem[keyword], head, args)
        return _first_place(self._problem, found) or self.section(keyword)

    def value(self, fluent: Fluent) -> Place | None:
        """Return where :init gives a fluent its value, or else where :init begins."""
        return self.in_section(":init", fluent.name, fluent.args)

    def timed_deletion(self, fact: Atom) -> Place | None:
        """Return where a timed initial literal last deletes a fact, or else where :init begins."""
        if self._problem is None:
            return None
        written = ["not", [fact.name, *fact.args]]
        found = [node for node in _all_lists(self._problem[":init"]) if node == written]
        return _first_place(self._problem, found[-1:]) or self.section(":init")

    def word_in_action(self, name: str, word: str) -> Place | None:
        """Return where an action first has a word, or else where the action is defined."""
        if self._domain is None:
            return None
        for node in _all_lists(self._schemas(name)):
            if word in node:
                return self._domain.source.place(node, node.index(word))
        return self.action(name)

    # The words of the files, in no particular order.

    def words(self, *keywords: str) -> Iterator[str]:
        """Yield each word in the sections of either file that have one of these keywords."""
        for definition in filter(None, (self._domain, self._problem)):
            for keyword in keywords:
                yield from _words(definition[keyword])

    def words_of_action(self, name: str) -> Iterator[str]:
        return _words(self._schemas(name))

    @cached_property
    def _domain(self) -> Definition | None:
        return _definition(self._task.domain_file, "domain")

    @cached_property
    def _problem(self) -> Definition | None:
        return _definition(self._task.problem_file, "problem")

    def _schemas(self, name: str) -> list[Node]:
        return self._schemas_by_name.get(name, [])

    @cached_property
    def _schemas_by_name(self) -> dict[str, list[Node]]:
        schemas: dict[str, list[Node]] = {}
        if self._domain is None:
            return schemas
        for keyword in SCHEMAS:
            for node in self._domain[keyword]:
                name = node[1].head if isinstance(node[1], Node) else node[1]
                schemas.setdefault(name, []).append(node)
        return schemas


def _definition(file: SourceFile | None, kind: str) -> Definition | None:
    if file is None:
        return None
    return find_definition(Source(file.text, file.name), kind)


def _lists(nodes: Iterable[Node], head: str, args: Args | None) -> Iterator[Node]:
    """Yield the lists, at or below these, that have this head, and these arguments if given."""
    for node in _all_lists(nodes):
        if node.head == head and (args is None or tuple(node[1:]) == args):
            yield node


def _all_lists(nodes: Iterable[Node]) -> Iterator[Node]:
    """Yield these lists and all below them, in reading order."""
    for node in nodes:
        yield node
        yield from _all_lists(item for item in node if isinstance(item, Node))


def _words(nodes: Iterable[Node]) -> Iterator[str]:
    for node in _all_lists(nodes):
        yield from (item for item in node if isinstance(item, str))


def _first_place(definition: Definition | None, nodes: Iterable[Node]) -> Place | None:
    node = next(iter(nodes), None)
    if definition is None or node is None:
        return None
    return definition.source.place(node)
