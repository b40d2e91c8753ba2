"""Judges how well the indentation of a line agrees with the list that it is taken to be in.

A file without indentation disagrees with all readings alike, and so favours none.
"""

from functools import cache
from typing import NamedTuple

from museplan.pddl.reader.tokens import Tokens

_SLIGHT = 10
_CLEAR = 20
_STRONG = 30

_TAB_WIDTH = 8
_MAX_ALIGNED = 200  # Nobody aligns anything with a column beyond this.


class _Spot(NamedTuple):
    column: int
    indent: int
    """The column of the first token of its line."""


class Layout:
    """The columns of a file's tokens. Costs are on the scale of those in `repairs`."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._spot = cache(self._find_spot)

    def column(self, token: int) -> int:
        return self._spot(token).column

    def begins_line(self, token: int) -> bool:
        spot = self._spot(token)
        return spot.column == spot.indent

    def item_cost(self, token: int, opener: int, margin: int | None) -> int:
        """Return the cost of a line that begins with an item of the list opened at `opener`.

        `margin` is the column at which the list's items have stood so far, if any.
        """
        column = self.column(token)
        if column == margin:
            return 0
        cost = 0 if margin is None else _SLIGHT
        opened = self._spot(opener)
        if column <= opened.indent or column == opened.column:
            return cost + _STRONG  # It looks like a neighbour of the list.
        if column < opened.column:
            return cost + _SLIGHT
        return cost

    def closer_cost(self, token: int, opener: int, spans_lines: bool) -> int:
        """Return the cost of a line that begins with the `)` for `opener`.

        `spans_lines` says that an item of the list has begun a line.
        """
        cost = 0 if spans_lines else _CLEAR
        column = self.column(token)
        opened = self._spot(opener)
        if column < opened.indent:
            return cost + _STRONG
        if column not in (opened.column, opened.indent):
            return cost + _SLIGHT
        return cost

    def _find_spot(self, token: int) -> _Spot:
        offset = self._tokens.start(token)
        line_start = self._tokens.line_start(offset)
        end = min(offset, line_start + _MAX_ALIGNED)
        before = self._tokens.code[line_start:end].expandtabs(_TAB_WIDTH)
        indent = len(before) - len(before.lstrip())
        return _Spot(len(before) + offset - end, indent)
