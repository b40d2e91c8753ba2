"""Turns text into nested lists of lower-case words, and reports errors at their place.

Words are plain strings and carry no position, which keeps large problems fast and small. A list
knows the number of its opening token, and a position is found again only when a message needs it.
So the reader refers to an item as `(node, index)`: the list that holds it, and its index there.
"""

import sys
from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate
from typing import NoReturn, Union

from museplan.base.errors import Place
from museplan.base.prose import counted
from museplan.pddl.reader.brackets import Explainer, repaired
from museplan.pddl.reader.repairs import Repair
from museplan.pddl.reader.report import BRACKETS, UNSUPPORTED, Report, SkippedError
from museplan.pddl.reader.tokens import Tokens

MAX_DEPTH = 500
MAX_QUOTED = 60
"""The most characters of an unexpected word that a message repeats."""

_SHALLOW_DEPTH = 50  # Python's own recursion limit is enough for this.
_FRAMES_PER_LEVEL = 20

# Each of these has a last part in which several formulas need an `and`.
_TAKE_ONE_FORMULA = ("not", "imply", "exists", "forall", "when", "preference", ":derived")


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

    @property
    def lacks_head(self) -> bool:
        """Whether it begins with another list, as `((p) (q))` does."""
        return bool(self) and isinstance(self[0], Node)


def allow_deep_formulas() -> None:
    """Raise Python's recursion limit so far that formulas of MAX_DEPTH can be processed."""
    needed = _FRAMES_PER_LEVEL * MAX_DEPTH
    sys.setrecursionlimit(max(sys.getrecursionlimit(), needed))


class Source:
    """A parsed file that can say where its parts stand. Its faults go into `report`.

    It is parsed as if the `repairs` were made, and each of those is an error. Raises SkippedError
    if the brackets do not pair up even so.

    A method that takes `node` and `index` speaks of that item, or without an index of the list.
    """

    def __init__(
        self, text: str, file: str, report: Report | None = None, repairs: Sequence[Repair] = ()
    ) -> None:
        self.text = text
        self.file = file
        self.report = report or Report()
        self._tokens = Tokens(text, file)
        self._item_tokens: dict[int, list[int]] = {}
        self._origins: list[int] = []
        self.root = self._parse(self._repaired_words(repairs))
        if self._tokens.is_fenced:
            guess = "reading only the PDDL inside the Markdown fence"
            self.warn("markdown-fence", guess, self.root, 0)

    # Reporting.

    def error(
        self,
        cause: str,
        node: Node,
        index: int | None = None,
        kind: str = "syntax",
        group: Hashable = None,
    ) -> None:
        """Report an error after which the reading goes on. Those of one `group` are shown once."""
        self.report.add_error(kind, cause, self.place(node, index), group)

    def fail(
        self, cause: str, node: Node, index: int | None = None, kind: str = "syntax"
    ) -> NoReturn:
        """Report an error, and raise SkippedError to give up the part that is being read."""
        self.error(cause, node, index, kind)
        raise SkippedError

    def unsupported(self, construct: str, node: Node, index: int | None = None) -> NoReturn:
        """Fail for valid PDDL that is not read here. `construct` is a plural, as "processes"."""
        cause = f"{construct} are not supported: museplan reads PDDL 2.1"
        self.error(cause, node, index, UNSUPPORTED, group=cause)
        raise SkippedError

    def warn(self, kind: str, guess: str, node: Node, index: int | None = None) -> None:
        """Note what the reader has guessed, only at the first place where it does."""
        if self.report.wants_warning(self.file, guess):
            self.report.add_warning(kind, guess, self.place(node, index))

    def excuse(self, item: Node | str) -> None:
        """Note that a declaration was not read, so that the uses of its names give no errors."""
        self.report.excused.update(_words(item))

    def place(self, node: Node, index: int | None = None) -> Place:
        """Find the line and column. An item that is missing stands at the closing bracket."""
        token = max(node.token, 0)
        if index is not None:
            if node.token not in self._item_tokens:
                counts = map(_token_count, node)
                self._item_tokens[node.token] = list(accumulate(counts, initial=node.token + 1))
            token = self._item_tokens[node.token][min(index, len(node))]
        return self._place_of_token(token)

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
            # Stray words in one list, such as those of a remark, are one slip.
            group = (self.file, node.token, what)
            self.error(f"expected {what} in brackets{found}", node, index, group=group)
            raise SkippedError
        return item

    def expect_arguments(self, node: Node, count: int) -> None:
        """Fail unless the list has exactly so many items after its head."""
        found = len(node) - 1
        if found != count:
            cause = wrong_count(node, count)
            if found > count and node.head in _TAKE_ONE_FORMULA and isinstance(node[-1], Node):
                cause += "; is 'and' missing?"
            self.fail(cause, node, kind="argument-count")

    def _place_of_token(self, token: int) -> Place:
        if self._origins:
            token = self._origins[token]
        return self._tokens.place(self._tokens.start(token))

    def _repaired_words(self, repairs: Sequence[Repair]) -> list[str]:
        words = self._tokens.words()
        if repairs:
            for cause, place in Explainer(self._tokens, words).errors(repairs):
                self.report.add_error(BRACKETS, cause, place)
            words, self._origins = repaired(words, repairs)
        return words

    def _parse(self, words: list[str]) -> Node:
        """Return a list of all that stands at the top level of the file."""
        root = Node()
        root.token = -1  # As if a bracket stood before the first token.
        current = root
        enclosing: list[Node] = []
        # One comparison for each list serves both thresholds of depth.
        allowed_depth = _SHALLOW_DEPTH

        for number, token in enumerate(words):
            if token == "(":
                node = Node()
                node.token = number
                current.append(node)
                enclosing.append(current)
                current = node
                if len(enclosing) > allowed_depth:
                    if len(enclosing) > MAX_DEPTH:
                        self.fail(
                            f"brackets nest deeper than the limit of {MAX_DEPTH}",
                            node,
                            kind="limit",
                        )
                    allow_deep_formulas()
                    allowed_depth = MAX_DEPTH
            elif token != ")":
                current.append(token)
            elif enclosing:
                current = enclosing.pop()
            else:
                place = self._place_of_token(number)
                self.report.add_error(BRACKETS, "this ')' closes nothing", place)
                raise SkippedError

        if enclosing:
            self.fail("this '(' is never closed", current, kind=BRACKETS)
        return root


def wrong_count(node: Node, count: int) -> str:
    """Return the cause for a list that should have `count` items after its head."""
    return f"'{node.head}' takes {counted(count, 'argument')}, not {len(node) - 1}"


def _words(item: Node | str) -> Iterator[str]:
    if isinstance(item, str):
        yield item
        return
    for inner in item:
        yield from _words(inner)


def _token_count(item: Node | str) -> int:
    if isinstance(item, str):
        return 1
    brackets = 2
    return brackets + sum(map(_token_count, item))
