"""Turns text into nested lists of lower-case words, and reports errors at their place.

Words are plain strings and carry no position, which keeps large problems fast and small. A list
knows the number of its opening token, and a position is found again only when a message needs it.
So the reader refers to an item as `(node, index)`: the list that holds it, and its index there.
"""

import re
import sys
from itertools import islice
from typing import NoReturn, Union

from museplan.base.errors import InputError, Place, UnsupportedError

MAX_DEPTH = 500
MAX_WARNINGS = 20
MAX_QUOTED = 60
"""The most characters of an unexpected word that a message repeats."""

_SHALLOW_DEPTH = 50  # Python's own recursion limit is enough for this.
_FRAMES_PER_LEVEL = 20

# A question mark begins a new word, since some files write (at?x?y).
_TOKEN = re.compile(r"[()]|\??[^\s()?]+|\?")
_COMMENT = re.compile(r";[^\n]*")
_ZERO_WIDTH_SPACE = "\u200b"  # It comes with text that was copied from a web page.


class Node(list[Union["Node", str]]):
    """A bracketed list."""

    __slots__ = ("token",)
    token: int
    """The number of its opening bracket among the file's tokens, from 0."""

    @property
    def head(self) -> str:
        """The first word, or "" if the list does not begin with a word."""
        if self and isinstance(self[0], str):
            return self[0]
        return ""


def allow_deep_formulas() -> None:
    """Raise Python's recursion limit so far that formulas of MAX_DEPTH can be processed."""
    needed = _FRAMES_PER_LEVEL * MAX_DEPTH
    sys.setrecursionlimit(max(sys.getrecursionlimit(), needed))


class Source:
    """A parsed file that can say where its parts stand. Raises InputError for unpaired brackets.

    A method that takes `node` and `index` speaks of that item, or without an index of the list.
    """

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        self.warnings: list[str] = []
        self._guesses: set[str] = set()
        self.text = text
        # Comments end their lines, so every token keeps its line and column without them.
        self._code = _COMMENT.sub("", text).replace(_ZERO_WIDTH_SPACE, " ")
        self.root = self._parse()

    # Reporting.

    def fail(self, cause: str, node: Node, index: int | None = None) -> NoReturn:
        """Raise InputError."""
        raise InputError(cause, self.place(node, index))

    def unsupported(self, construct: str, node: Node, index: int | None = None) -> NoReturn:
        """Raise UnsupportedError. `construct` is a plural, such as "processes"."""
        cause = f"{construct} are not supported: museplan reads PDDL 2.1"
        raise UnsupportedError(cause, self.place(node, index))

    def warn(self, guess: str, node: Node, index: int | None = None) -> None:
        """Note what the reader has guessed, only at the first place where it does."""
        if guess not in self._guesses and len(self._guesses) < MAX_WARNINGS:
            self._guesses.add(guess)
            self.warnings.append(f"{self.place(node, index)}: {guess}")

    def place(self, node: Node, index: int | None = None) -> Place:
        """Find the line and column. This scans the file again, so it is for messages only."""
        if index is None:
            return self._place_of_token(node.token)
        tokens_before = sum(_token_count(item) for item in node[:index])
        return self._place_of_token(node.token + 1 + tokens_before)

    # Taking lists apart. `what` names the expected thing, for the error.

    def word(self, node: Node, index: int, what: str) -> str:
        """Return an item that must be a word."""
        item = node[index] if index < len(node) else None
        if not isinstance(item, str):
            self.fail(f"expected {what}", node, index)
        return item

    def sublist(self, node: Node, index: int, what: str) -> Node:
        """Return an item that must be a list."""
        item = node[index] if index < len(node) else None
        if not isinstance(item, Node):
            found = f", not '{item[:MAX_QUOTED]}'" if item else ""
            self.fail(f"expected {what} in brackets{found}", node, index)
        return item

    def expect_arguments(self, node: Node, count: int) -> None:
        """Fail unless the list has exactly so many items after its head."""
        found = len(node) - 1
        if found != count:
            noun = "argument" if count == 1 else "arguments"
            self.fail(f"'{node.head}' takes {count} {noun}, not {found}", node)

    def _place_of_token(self, token: int) -> Place:
        from_token = islice(_TOKEN.finditer(self._code), max(token, 0), None)
        match = next(from_token, None)
        # An item that is missing at the very end is reported after the last token.
        offset = match.start() if match else len(self._code.rstrip())
        lines_before = self._code.count("\n", 0, offset)
        column = offset - self._code.rfind("\n", 0, offset)
        text = self.text.split("\n", lines_before + 1)[lines_before]
        return Place(self.file, lines_before + 1, column, text)

    def _parse(self) -> Node:
        """Return a list of all that stands at the top level of the file."""
        root = Node()
        root.token = -1  # As if a bracket stood before the first token.
        current = root
        enclosing: list[Node] = []
        # One comparison for each list serves both thresholds of depth.
        allowed_depth = _SHALLOW_DEPTH

        for number, token in enumerate(_TOKEN.findall(self._code.lower())):
            if token == "(":
                node = Node()
                node.token = number
                current.append(node)
                enclosing.append(current)
                current = node
                if len(enclosing) > allowed_depth:
                    if len(enclosing) > MAX_DEPTH:
                        self.fail(f"brackets nest deeper than the limit of {MAX_DEPTH}", node)
                    allow_deep_formulas()
                    allowed_depth = MAX_DEPTH
            elif token != ")":
                current.append(token)
            elif enclosing:
                current = enclosing.pop()
            else:
                self._fail_surplus(root, number)

        if enclosing:
            unclosed = [*enclosing[1:], current]
            self._fail_unclosed(outermost=unclosed[0], innermost=current)
        return root

    def _fail_surplus(self, root: Node, token: int) -> NoReturn:
        # A section at the top level shows that the bracket too many stands before it.
        for node in root:
            if isinstance(node, Node) and node.head.startswith(":"):
                self.fail(f"a surplus ')' before '{node.head}' has closed the definition", node)
        raise InputError("this ')' closes nothing", self._place_of_token(token))

    def _fail_unclosed(self, outermost: Node, innermost: Node) -> NoReturn:
        # A section that has swallowed the next one shows where the bracket is really missing.
        for section in outermost:
            if not isinstance(section, Node):
                continue
            holder = _holder_of_section(section)
            if holder:
                self.fail("this '(' is not closed before the next section begins", holder)
        self.fail("this '(' is never closed", innermost)


def _holder_of_section(node: Node) -> Node | None:
    """Return the first list, at or below this one, that has a section among its items."""
    for item in node:
        if not isinstance(item, Node):
            continue
        if item.head.startswith(":"):
            return node
        holder = _holder_of_section(item)
        if holder:
            return holder
    return None


def _token_count(item: Node | str) -> int:
    if isinstance(item, str):
        return 1
    brackets = 2
    return brackets + sum(map(_token_count, item))
