"""Splits text into tokens, which are brackets and words, and finds their places again."""

import re
from array import array
from bisect import bisect_right
from functools import cached_property
from itertools import accumulate, islice

from museplan.base.errors import Place
from museplan.pddl.reader.fences import COMMENT, fenced_code

# A question mark begins a new word, since some files write (at?x?y).
_TOKEN = re.compile(r"[()]|\??[^\s()?]+|\?")
_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")  # It comes with text that a program printed.
_ZERO_WIDTH_SPACE = "\u200b"  # It comes with text that was copied from a web page.
# A word processor turns the "-" before a type into a dash, and LaTeX a "-5" into a true minus.
# Inside a name, a dash is the user's own.
_DASH_BEFORE_WORD = re.compile(r"(?<=[\s(])[\u2010-\u2014\u2212]")


class Tokens:
    """The tokens of a file, numbered from 0.

    Positions are found only when a message needs one, and only as far into the file as it does.
    An *offset* counts the characters of `code`.
    """

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        if "\x1b" in text:
            text = _COLOUR_CODE.sub(lambda code: " " * len(code[0]), text)
        fenced = fenced_code(text)
        self.is_fenced = fenced is not None
        # Comments end their lines, so every token keeps its line and column without them.
        self.code = _as_typed(COMMENT.sub("", fenced or text))
        self._starts = array("q")
        self._unseen = _TOKEN.finditer(self.code)

    def words(self) -> list[str]:
        """Return all tokens, in lower case."""
        return _TOKEN.findall(self.code.lower())

    def start(self, token: int) -> int:
        """Return a token's offset. Past the last token, that is where the code ends."""
        missing = token + 1 - len(self._starts)
        if missing > 0:
            self._starts.extend(match.start() for match in islice(self._unseen, missing))
        return self._starts[token] if token < len(self._starts) else self._end_of_code

    def end(self, token: int) -> int:
        """Return the offset just after a token."""
        match = _TOKEN.match(self.code, self.start(token))
        return match.end() if match else self._end_of_code

    def line_start(self, offset: int) -> int:
        return self._line_starts[bisect_right(self._line_starts, offset) - 1]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        column = offset - self._line_starts[line - 1] + 1
        return Place(self.file, line, column, self._lines[line - 1])

    @cached_property
    def _end_of_code(self) -> int:
        return len(self.code.rstrip())

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        lengths = (len(line) + 1 for line in self.code.split("\n")[:-1])
        return list(accumulate(lengths, initial=0))


def _as_typed(code: str) -> str:
    """Undo what copying from a page or a paper does to PDDL. Every character keeps its place."""
    if code.isascii():
        return code
    spaced = code.replace(_ZERO_WIDTH_SPACE, " ")
    return _DASH_BEFORE_WORD.sub("-", spaced)
