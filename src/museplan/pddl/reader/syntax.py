"""Text to nested lists.

Words are plain strings and carry no position, which keeps large problems fast and small. A list
knows the number of its opening token, and a position is found again only when a message needs it.
"""

import re
import sys
from itertools import islice
from typing import NoReturn, Union

from museplan.base.errors import InputError, Place, UnsupportedError

MAX_DEPTH = 500
MAX_WARNINGS = 20

_TOKEN = re.compile(r"[()]|\??[^\s()?]+|\?")
_COMMENT = re.compile(r";[^\n]*")


class Node(list[Union["Node", str]]):
    """A bracketed list."""

    __slots__ = ("token",)
    token: int

    @property
    def head(self) -> str:
        """The first word, or nothing if the list does not begin with one."""
        return self[0] if self and isinstance(self[0], str) else ""


def allow_deep_formulas() -> None:
    """Formulas are processed by recursion, a few frames to a level."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 20 * MAX_DEPTH))


class Source:
    """A parsed file that can say where its parts stand."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.warnings: list[str] = []
        self._warned: set[str] = set()
        self._text = text
        self._code = _COMMENT.sub("", text).replace("\u200b", " ")
        self.root = self._parse()

    def fail(self, cause: str, node: Node, index: int | None = None) -> NoReturn:
        """Raise an error at a list, or at its item `index`."""
        raise InputError(cause, self.place(node, index))

    def unsupported(self, construct: str, node: Node, index: int | None = None) -> NoReturn:
        cause = f"{construct} are not supported: museplan reads sequential PDDL 2.1"
        raise UnsupportedError(cause, self.place(node, index))

    def warn(self, guess: str, node: Node, index: int | None = None) -> None:
        if guess not in self._warned and len(self._warned) < MAX_WARNINGS:
            self._warned.add(guess)
            self.warnings.append(f"{self.place(node, index)}: {guess}")

    def word(self, node: Node, index: int, what: str) -> str:
        """Item `index`, which must be a word."""
        item = node[index] if index < len(node) else None
        if not isinstance(item, str):
            self.fail(f"expected {what}", node, index)
        return item

    def sublist(self, node: Node, index: int, what: str) -> Node:
        """Item `index`, which must be a list."""
        item = node[index] if index < len(node) else None
        if not isinstance(item, Node):
            found = f", not '{item[:60]}'" if item else ""
            self.fail(f"expected {what} in brackets{found}", node, index)
        return item

    def expect_length(self, node: Node, count: int) -> None:
        if len(node) != count + 1:
            cause = f"'{node.head}' takes {count} argument{'s' * (count != 1)}, not {len(node) - 1}"
            self.fail(cause, node)

    def place(self, node: Node, index: int | None = None) -> Place:
        if index is None:
            return self._place_of(node.token)
        return self._place_of(node.token + 1 + sum(map(_token_count, node[:index])))

    def _place_of(self, token: int) -> Place:
        match = next(islice(_TOKEN.finditer(self._code), max(token, 0), None), None)
        offset = match.start() if match else len(self._code.rstrip())
        line = self._code.count("\n", 0, offset)
        column = offset - self._code.rfind("\n", 0, offset)
        return Place(self.file, line + 1, column, self._text.split("\n", line + 1)[line])

    def _parse(self) -> Node:
        root = current = Node()
        root.token = -1
        stack: list[Node] = []
        deepest = 50
        for number, token in enumerate(_TOKEN.findall(self._code.lower())):
            if token == "(":
                node = Node()
                node.token = number
                current.append(node)
                stack.append(current)
                current = node
                if len(stack) > deepest:
                    if len(stack) > MAX_DEPTH:
                        self.fail(f"brackets nest deeper than the limit of {MAX_DEPTH}", node)
                    allow_deep_formulas()
                    deepest = MAX_DEPTH
            elif token != ")":
                current.append(token)
            elif stack:
                current = stack.pop()
            else:
                self._fail_surplus(root, number)
        if stack:
            self._fail_unclosed([*stack[1:], current])
        return root

    def _fail_surplus(self, root: Node, token: int) -> NoReturn:
        for node in root:
            if isinstance(node, Node) and node.head.startswith(":"):
                self.fail(f"a surplus ')' before '{node.head}' has closed the definition", node)
        raise InputError("this ')' closes nothing", self._place_of(token))

    def _fail_unclosed(self, unclosed: list[Node]) -> NoReturn:
        # A section that has swallowed the next one shows where the bracket is really missing.
        for section in unclosed[0]:
            if isinstance(section, Node) and (inner := _holder_of_section(section)):
                self.fail("this '(' is not closed before the next section begins", inner)
        self.fail("this '(' is never closed", unclosed[-1])


def _holder_of_section(node: Node) -> Node | None:
    for item in node:
        if isinstance(item, Node):
            holder = node if item.head.startswith(":") else _holder_of_section(item)
            if holder:
                return holder
    return None


def _token_count(item: Node | str) -> int:
    return 1 if isinstance(item, str) else 2 + sum(map(_token_count, item))
