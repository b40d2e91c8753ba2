"""Declarations: types, objects, predicates and functions."""

from collections.abc import Iterator

from museplan.base.errors import suggestion
from museplan.pddl.formula import OBJECT, Type, Variable
from museplan.pddl.reader.sections import Definition
from museplan.pddl.reader.syntax import Node, Source
from museplan.pddl.task import ancestors

_NUMERIC = ("number", "int", "integer", "float", "real")


class Symbols:
    """Everything that a domain and its problem declare."""

    def __init__(self, domain: Definition, problem: Definition) -> None:
        self.types: dict[str, Type] = {}
        self.objects: dict[str, Type] = {}
        self.predicates: dict[str, tuple[Type, ...]] = {}
        self.functions: dict[str, tuple[Type, ...]] = {}
        self._ancestors: dict[Type, set[str]] = {}
        for section in domain[":types"]:
            self._declare_types(domain.source, section)
        for section in domain[":constants"]:
            self._declare_objects(domain.source, section)
        self.constants = set(self.objects)
        for section in problem[":objects"]:
            self._declare_objects(problem.source, section)
        for section in domain[":predicates"]:
            for index in range(1, len(section)):
                node = domain.source.sublist(section, index, "a predicate")
                self._declare(domain.source, node, self.predicates)
        for section in domain[":functions"]:
            self._declare_functions(domain.source, section)

    def variables(self, source: Source, node: Node, start: int = 0) -> tuple[Variable, ...]:
        """A typed list of variables."""
        found = []
        for index, name, type_ in self._typed(source, node, start):
            if not name.startswith("?") or name == "?":
                source.fail(f"expected a variable such as ?x, not '{name}'", node, index)
            found.append(Variable(name, type_))
        return tuple(found)

    def is_a(self, own: Type, wanted: Type) -> bool:
        """Whether an object declared with the types `own` is of the type `wanted`."""
        if own not in self._ancestors:
            self._ancestors[own] = ancestors(own, self.types)
        return not self._ancestors[own].isdisjoint(wanted)

    def objects_of(self, wanted: Type) -> list[str]:
        return [name for name, own in self.objects.items() if self.is_a(own, wanted)]

    def may_be(self, own: Type, wanted: Type) -> bool:
        """Whether a variable of type `own` can stand for something of type `wanted`."""
        if self.is_a(own, wanted) or self.is_a(wanted, own):
            return True
        kinds = {*self.objects.values(), *((name,) for name in self.types)}
        return any(self.is_a(kind, own) and self.is_a(kind, wanted) for kind in kinds)

    def _typed(
        self, source: Source, node: Node, index: int, declaring: bool = False
    ) -> Iterator[tuple[int, str, Type]]:
        """The index, name and type of each entry of `a b - t c`."""
        waiting: list[tuple[int, str]] = []
        while index < len(node):
            word = source.word(node, index, "a name")
            if word.startswith("-"):
                index += word == "-"
                type_ = (word[1:],) if word != "-" else _type(source, node, index)
                for name in () if declaring else type_:
                    if name != "object" and name not in self.types:
                        self._unknown_type(source, name, node, index)
                yield from ((at, name, type_) for at, name in waiting)
                waiting = []
            else:
                waiting.append((index, word))
            index += 1
        yield from ((at, name, OBJECT) for at, name in waiting)

    def _unknown_type(self, source: Source, name: str, node: Node, index: int) -> None:
        if name == "number":
            source.unsupported("numeric parameters", node, index)
        source.fail(f"unknown type '{name}'{suggestion(name, self.types)}", node, index)

    def _declare_types(self, source: Source, section: Node) -> None:
        for index, name, parents in self._typed(source, section, 1, declaring=True):
            if name == "object" or parents == (name,):
                if name != "object":
                    self.types.setdefault(name, OBJECT)
                continue
            if name in self.types and name in ancestors(parents, self.types):
                source.fail(f"the type '{name}' is its own supertype", section, index)
            merged = dict.fromkeys((*self.types.get(name, ()), *parents))
            self.types[name] = tuple(p for p in merged if p != "object") or OBJECT
            for parent in parents:
                if parent != "object":
                    self.types.setdefault(parent, OBJECT)

    def _declare_objects(self, source: Source, section: Node) -> None:
        for index, name, type_ in self._typed(source, section, 1):
            if name[0] in "?:":
                source.fail(f"expected an object's name, not '{name}'", section, index)
            earlier = self.objects.get(name, type_)
            if earlier != type_:
                source.warn(f"'{name}' is declared twice; giving it both types", section, index)
                type_ = tuple(dict.fromkeys((*earlier, *type_)))
            self.objects[name] = type_

    def _declare_functions(self, source: Source, section: Node) -> None:
        items = iter(range(1, len(section)))
        for index in items:
            item = section[index]
            if isinstance(item, Node):
                self._declare(source, item, self.functions)
            elif not item.startswith("-"):
                source.sublist(section, index, "a function")
            elif (
                item[1:] or source.word(section, next(items, index + 1), "'number'")
            ) not in _NUMERIC:
                source.unsupported("functions whose values are objects", section, index)

    def _declare(self, source: Source, node: Node, table: dict[str, tuple[Type, ...]]) -> None:
        name = source.word(node, 0, "a name")
        if name[0] in "?:" or name in ("=", "<", ">", "<=", ">=", "+", "-", "*", "/", "and", "not"):
            source.fail(f"'{name}' cannot be declared", node, 0)
        signature = tuple(variable.type for variable in self.variables(source, node, 1))
        if table.setdefault(name, signature) != signature:
            source.fail(f"'{name}' is declared again with other arguments", node)


def _type(source: Source, node: Node, index: int) -> Type:
    item = node[index] if index < len(node) else None
    if isinstance(item, Node) and item.head == "either" and len(item) > 1:
        return tuple(dict.fromkeys(source.word(item, i, "a type") for i in range(1, len(item))))
    return (source.word(node, index, "a type after '-'"),)
