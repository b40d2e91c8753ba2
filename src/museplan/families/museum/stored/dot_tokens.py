"""Splits Graphviz dot into tokens that know their lines."""

import re
from typing import NamedTuple, NoReturn

from museplan.base.errors import InputError, Place

# White space and the three kinds of comment match no named group, and are dropped.
_TOKEN = re.compile(
    r"""
      \s+ | //[^\n]* | ^\#[^\n]* | /\*.*?\*/
    | (?P<sign> -> | -- | [{}\[\]=;,:] )
    | "(?P<quoted> (?:[^"\\]|\\.)* )"
    | (?P<word> -?[\w.]+ )
    | (?P<stray> . )
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
# A backslash escapes a quotation mark or itself. Before a line end, it joins the two lines.
_ESCAPE = re.compile(r'\\(["\\])|\\\n')
_SHOWN_CHARACTERS = 40

OWN_COLUMN_PREFIX = "column:"
"""Marks a curator's column whose name, such as `label`, has another meaning in a dot file."""


class _Token(NamedTuple):
    kind: str
    """The name of a group in `_TOKEN`, or `end`."""
    text: str
    line: int


class DotTokens:
    """A file's tokens, read from first to last. Each `take` method moves on if it matches."""

    def __init__(self, text: str, file: str) -> None:
        self._file = file
        self._tokens = _tokenise(text)
        self._position = 0

    @property
    def line(self) -> int:
        """The line of the next token."""
        return self._next.line

    def is_at(self, sign: str) -> bool:
        """Whether the next token is this punctuation."""
        return self._next.kind == "sign" and self._next.text == sign

    def take(self, sign: str) -> bool:
        """Skip the next token if it is this punctuation, and say whether it was."""
        if not self.is_at(sign):
            return False
        self._position += 1
        return True

    def take_keyword(self, keyword: str) -> bool:
        """Skip the next token if it is this word, in any case and without quotation marks."""
        token = self._next
        if token.kind != "word" or token.text.lower() != keyword:
            return False
        self._position += 1
        return True

    def take_name(self) -> str:
        """Return the next token. Raises InputError unless it is a word or a quoted text."""
        token = self._next
        if token.kind not in ("word", "quoted"):
            self.fail("expected a name")
        self._position += 1
        return token.text

    def expect(self, sign: str) -> None:
        """Skip this punctuation. Raises InputError if something else comes next."""
        if not self.take(sign):
            self.fail(f"expected '{sign}'")

    def expect_end(self) -> None:
        """Raise InputError unless the file ends here, or has only semicolons left."""
        while self.take(";"):
            pass
        if self._next.kind != "end":
            self.fail("expected the end of the file after the graph's closing brace")

    def loose_word(self) -> str:
        """Return the next word if no `=` follows it, or else "". This does not move on.

        A comma is skipped only before digits, where it may be a decimal comma.
        """
        ahead = self._tokens[self._position : self._position + 3]
        if self.is_at(",") and ahead[1].text.isdigit():
            del ahead[0]
        if ahead[0].kind != "word" or ahead[1].text == "=":
            return ""
        return ahead[0].text

    def fail(self, cause: str) -> NoReturn:
        """Raise an InputError at the next token."""
        found = self._next.text[:_SHOWN_CHARACTERS]
        raise InputError(f"{cause}, found {found}", Place(self._file, self.line))

    @property
    def _next(self) -> _Token:
        return self._tokens[self._position]


def _tokenise(text: str) -> list[_Token]:
    tokens = []
    line = 1
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup
        if kind is not None:
            word = match[kind]
            if "\\" in word:
                word = _ESCAPE.sub(r"\1", word)
            tokens.append(_Token(kind, word, line))
        line += match[0].count("\n")
    # Nothing takes this token, so there always is a next one.
    tokens.append(_Token("end", "the end of the file", line))
    return tokens
