"""Declarations: types, objects, predicates and functions."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property

from museplan.pddl.formula import OBJECT, Type, Variable
from museplan.pddl.reader.report import SkippedError
from museplan.pddl.reader.sections import Definition
from museplan.pddl.reader.syntax import MAX_QUOTED, Node, Source
from museplan.pddl.task import ancestors

MAX_SUPERTYPES = 500
"""For one type. Without a limit, a long chain of types would take quadratic time."""

SIGILS = ("?", ":")
"""What begins a variable or a keyword, and so no name."""

_UNREADABLE = ("(unreadable)",)  # Stands for a type that has had its error.
_NUMERIC_TYPES = ("number", "int", "integer", "float", "real")
_RESERVED = ("=", "<", ">", "<=", ">=", "+", "-", "*", "/", "and", "not")
_DECLARED_IN = {
    "type": ("domain", ":types"),
    "predicate": ("domain", ":predicates"),
    "function": ("domain", ":functions"),
    "object": ("problem", ":objects"),
}

Signatures = dict[str, tuple[Type, ...]]
"""The types of the arguments of each predicate or function."""


class Symbols:
    """Everything that a domain and its problem declare. There may be no problem."""

    def __init__(self, domain: Definition, problem: Definition | None) -> None:
        self.types: dict[str, Type] = {}
        self.objects: dict[str, Type] = {}
        self.predicates: Signatures = {}
        self.functions: Signatures = {}
        self.derived: set[str] = set()
        """The predicates that have rules. `read_strata` enters them."""
        self.undeclared: set[str] = set()
        """The predicates and functions that were reported as unknown."""
        self.has_problem = problem is not None
        self._definitions = {"domain": domain, "problem": problem}
        self._ancestors: dict[Type, set[str]] = {}
        self._overlaps: dict[tuple[Type, Type], bool] = {}

        # Types come first wherever they stand in the file, since all the rest refers to them.
        for section in domain[":types"]:
            self._declare_types(domain.source, section)
        for parents in self.types.values():  # A chain may have grown at its upper end.
            self._supertypes(parents, domain.source, domain[":types"][0])
        for section in domain[":constants"]:
            self._declare_objects(domain.source, section)
        self.constants = set(self.objects)
        for section in domain[":predicates"]:
            self._declare_predicates(domain.source, section)
        for section in domain[":functions"]:
            self._declare_functions(domain.source, section)
        if problem:
            for section in problem[":objects"]:
                self._declare_objects(problem.source, section)

    def variables(self, source: Source, node: Node, start: int = 0) -> tuple[Variable, ...]:
        """Read the items from `start` on as a typed list of variables."""
        variables = []
        for index, name, type_ in self._typed_list(source, node, start):
            if not name.startswith("?") or name == "?":
                source.error(f"expected a variable such as ?x, not '{name}'", node, index)
                source.excuse(name)
                name = f"?{name}"
            variables.append(Variable(name, type_))
        return tuple(variables)

    def signature(self, source: Source, node: Node) -> tuple[Type, ...]:
        """Return the types of the arguments in a declaration `(NAME VARIABLE...)`."""
        return tuple(variable.type for variable in self.variables(source, node, 1))

    def is_a(self, own: Type, wanted: Type) -> bool:
        """Whether an object that was declared with the types `own` is of the type `wanted`."""
        if own not in self._ancestors:
            self._ancestors[own] = ancestors(own, self.types)
        return not self._ancestors[own].isdisjoint(wanted)

    def may_be(self, own: Type, wanted: Type) -> bool:
        """Whether a variable of the type `own` can stand for something of the type `wanted`."""
        if self.is_a(own, wanted) or self.is_a(wanted, own):
            return True
        # Unrelated types still overlap if an object or a subtype belongs to both.
        if (own, wanted) not in self._overlaps:
            kinds = set(self._counts)
            kinds.update((name,) for name in self.types)
            overlap = any(self.is_a(kind, own) and self.is_a(kind, wanted) for kind in kinds)
            self._overlaps[own, wanted] = overlap
        return self._overlaps[own, wanted]

    def is_known(self, type_: Type) -> bool:
        """Whether a type is declared. If not, that has had its error."""
        return all(name == "object" or name in self.types for name in type_)

    def report_unknown(
        self,
        source: Source,
        what: str,
        name: str,
        known: Iterable[str],
        at: tuple[Node, int],
        within: Hashable = None,
    ) -> None:
        """Report a name that nothing declares. `what` is "type", "predicate" and so on.

        All its uses with the same `within` give one error. So do all names of a missing section.
        """
        if name in source.report.excused:
            return
        cause = f"unknown {what} '{name[:MAX_QUOTED]}'"
        group: Hashable = (what, name, within)
        kind, keyword = _DECLARED_IN.get(what, ("", ""))
        definition = self._definitions.get(kind)

        has_constants = what == "object" and self.constants
        if definition and not definition[keyword] and not has_constants:
            cause += f": the {kind} has no {keyword} section to declare it"
            group = keyword
        elif source.report.has(group):
            cause = ""  # The group has its message, and a suggestion is slow to find.
        else:
            advice = f"; declare it in {keyword}" if keyword else ""
            cause += source.report.suggestion(name, known) or advice
        source.error(cause, *at, kind=f"unknown-{what}", group=group)

    def count_of(self, wanted: Type) -> int:
        """Return the number of objects of a type and its subtypes."""
        return sum(count for own, count in self._counts.items() if self.is_a(own, wanted))

    @cached_property
    def _counts(self) -> Counter[Type]:
        return Counter(self.objects.values())

    def _typed_list(
        self, source: Source, node: Node, start: int, allow_new_types: bool = False
    ) -> Iterator[tuple[int, str, Type]]:
        """Yield the index, name and type of each entry of a list such as `a b - t c`."""
        untyped: list[tuple[int, str]] = []  # The entries that wait for the next type.
        index = start
        while index < len(node):
            word = node[index]
            if isinstance(word, Node):
                source.error("expected a name, without brackets", node, index, group=node.token)
                source.excuse(word)
                source.excuse(node.head)
            elif not word.startswith("-"):
                untyped.append((index, word))
            else:
                if word == "-":
                    index += 1
                    type_ = _read_type(source, node, index)
                else:  # The space is missing, as in `a -t`.
                    type_ = (word[1:],)
                if not allow_new_types:
                    self._check_type(source, type_, node, index)
                for position, name in untyped:
                    yield position, name, type_
                untyped = []
            index += 1

        for position, name in untyped:
            yield position, name, OBJECT

    def _check_type(self, source: Source, type_: Type, node: Node, index: int) -> None:
        for name in type_:
            if name in ("object", *_UNREADABLE) or name in self.types:
                continue
            if name == "number":
                with suppress(SkippedError):
                    source.unsupported("numeric parameters", node, index)
            else:
                self.report_unknown(source, "type", name, self.types, (node, index))

    def _declare_types(self, source: Source, section: Node) -> None:
        for index, name, parents in self._typed_list(source, section, 1, allow_new_types=True):
            if name == "object":
                continue
            if parents == (name,):
                # In `a b - b` the second entry only declares b. It is not meant as a cycle.
                self.types.setdefault(name, OBJECT)
                continue
            if name in self.types and name in self._supertypes(parents, source, section):
                cause = f"the type '{name}' is its own supertype"
                source.error(cause, section, index, "type-cycle")
            self._add_parents(name, parents)

    def _supertypes(self, parents: Type, source: Source, section: Node) -> set[str]:
        """Return all supertypes of a type with these parents. Too many end the reading."""
        supertypes = ancestors(parents, self.types)
        if len(supertypes) > MAX_SUPERTYPES:
            cause = f"a type has more supertypes than the limit of {MAX_SUPERTYPES}"
            source.fail(cause, section, kind="limit")
        return supertypes

    def _add_parents(self, name: str, parents: Type) -> None:
        """Give a type further parents. To name a type as a parent also declares it."""
        known = self.types.get(name, ())
        all_parents = dict.fromkeys((*known, *parents))
        all_parents.pop("object", None)  # It is kept only as the parent of a type with no other.
        self.types[name] = tuple(all_parents) or OBJECT
        for parent in all_parents:
            self.types.setdefault(parent, OBJECT)

    def _declare_objects(self, source: Source, section: Node) -> None:
        for index, name, type_ in self._typed_list(source, section, 1):
            if name.startswith(SIGILS):
                source.error(f"expected an object's name, not '{name}'", section, index)
                source.excuse(name[1:])
            earlier = self.objects.get(name, type_)
            if earlier != type_:
                guess = f"'{name}' is declared twice; giving it both types"
                source.warn("object-declared-twice", guess, section, index)
                type_ = tuple(dict.fromkeys((*earlier, *type_)))
            self.objects[name] = type_

    def _declare_predicates(self, source: Source, section: Node) -> None:
        for index in range(1, len(section)):
            self._declare(source, section, index, "a predicate", self.predicates)

    def _declare_functions(self, source: Source, section: Node) -> None:
        """Read a list such as `(f ?x) (g) - number (h)`."""
        index = 1
        untyped = index  # The first function that waits for the type of its values.
        while index < len(section):
            item = section[index]
            if isinstance(item, Node) or not item.startswith("-"):
                self._declare(source, section, index, "a function", self.functions)
                index += 1
                continue

            dash_index = index
            if item == "-":
                index += 1
            try:
                value_type = item.removeprefix("-") or source.word(section, index, "'number'")
                if value_type not in _NUMERIC_TYPES:
                    source.unsupported("functions whose values are objects", section, dash_index)
            except SkippedError:
                for function in section[untyped:dash_index]:
                    source.excuse(function.head if isinstance(function, Node) else function)
            index += 1
            untyped = index

    def _declare(
        self, source: Source, section: Node, index: int, what: str, signatures: Signatures
    ) -> None:
        """Enter a predicate or a function. It may be declared again in just the same way."""
        try:
            node = source.sublist(section, index, what)
            name = source.word(node, 0, "a name")
            if name.startswith(SIGILS) or name in _RESERVED:
                source.fail(f"'{name}' cannot be declared", node, 0)
        except SkippedError:
            source.excuse(section[index])
            return

        signature = self.signature(source, node)
        if signatures.setdefault(name, signature) != signature:
            source.error(f"'{name}' is declared again with other arguments", node, kind="duplicate")
            source.excuse(name)


def _read_type(source: Source, node: Node, index: int) -> Type:
    """Read a type's name, or `(either NAME...)`."""
    item = node[index] if index < len(node) else None
    try:
        if isinstance(item, Node) and item.head == "either" and len(item) > 1:
            names = [source.word(item, position, "a type") for position in range(1, len(item))]
            return tuple(dict.fromkeys(names))
        return (source.word(node, index, "a type after '-'"),)
    except SkippedError:
        return _UNREADABLE
