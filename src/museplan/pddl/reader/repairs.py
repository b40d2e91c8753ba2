"""Finds the brackets that are missing from a file, and those that are one too many.

This is least-cost error correction, by a beam search. A *reading* is a way through the tokens
that may add or drop brackets. It pays for each such repair, more for a *misfit*, which is an item
that the `grammar` does not allow, and a little for a line whose `layout` disagrees with it. The
cheapest reading wins. So the grammar decides where it can, and the layout where it cannot.

The search runs only around a misfit. It begins at the last keyword before it, since a section
keyword or an action's key leaves no doubt about which lists are open.
"""

from collections import deque
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from museplan.pddl.reader import grammar
from museplan.pddl.reader.layout import Layout
from museplan.pddl.reader.tokens import Tokens

REACH = 2000
"""How many tokens before and after a misfit the search may look."""
MAX_STEPS = 200_000
"""The limit on the work for one file. A step takes one reading over one token."""

_LOOK_AHEAD = 100
_MAX_READINGS = 24
_BEAM = 160  # A reading that costs so much more than the best is given up.

# A misfit costs more than one repair and less than two, so that no pair of brackets is invented.
_ADD = 100
_DROP = 105
_MISFIT = 150
_UNUSUAL = 25
_SECOND_FORMULA = 135  # As in (when (p) (q) (r)), which more often lacks an `and`.
_MISPLACED_KEYWORD = 3000
_UNBALANCED = 10**9
_EAGER_DISCOUNT = 30  # With this, moving a ')' is a little cheaper than a misfit.

_END = ""  # A token after the last.


class Repair(NamedTuple):
    """A bracket to add before a token, or a token to drop."""

    token: int
    bracket: str
    is_missing: bool
    opener: int
    """The token that opened the innermost list at that point, or -1 at the top level."""


def find_repairs(tokens: Tokens, eager: bool = False) -> list[Repair]:
    """Return the repairs of the cheapest reading, in order. Past MAX_STEPS it finds no more.

    With `eager`, a ')' is moved even if that mends only one misfit. That is a mere guess.
    """
    return _Search(tokens, eager).run()


class _List(NamedTuple):
    """An open list, and through `outer` all those around it."""

    state: str
    opener: int
    outer: "_List | None"
    margin: int | None = None
    """The column of the last item that began a line, or else of the first inner list."""
    spans_lines: bool = False


class _Trail(NamedTuple):
    """A reading's repairs, the last first. Readings share what they have in common."""

    last: Repair
    earlier: "_Trail | None"


class _Reading(NamedTuple):
    cost: int
    innermost: _List
    trail: _Trail | None = None
    last_fault: int = -1
    """The token of its last repair or misfit."""
    after_fault: _List | None = None
    """The innermost list just after that token."""

    def rank(self) -> tuple[int, int]:
        """Of equally cheap readings, the best follows the file for longest."""
        return self.cost, -self.last_fault

    def future(self) -> tuple[object, ...]:
        """Two readings for which this is equal will pay the same from here on."""
        state, opener, outer, margin, spans_lines = self.innermost
        return state, opener, id(outer), margin, spans_lines

    def repairs(self) -> list[Repair]:
        repairs = []
        trail = self.trail
        while trail:
            repairs.append(trail.last)
            trail = trail.earlier
        return repairs[::-1]


class _Search:
    def __init__(self, tokens: Tokens, eager: bool) -> None:
        self._words = [*tokens.words(), _END]
        self._layout = Layout(tokens)
        self._discount = {"(": 0, ")": _EAGER_DISCOUNT if eager else 0}
        self._sort_of = cache(grammar.sort_of)
        self._steps = 0

    def run(self) -> list[Repair]:
        repairs: list[Repair] = []
        if "define" not in self._words:
            return repairs
        position = 0
        innermost = _List("file", opener=-1, outer=None)
        while trouble := self._skim(position, innermost):
            best = self._explore(*trouble)
            if self._steps >= MAX_STEPS:
                return self._as_far_as_sure(repairs)
            repairs += best.repairs()
            # The cause of the next misfit may lie anywhere after this one.
            position = best.last_fault + 1
            innermost = best.after_fault or best.innermost
        return repairs

    def _as_far_as_sure(self, repairs: list[Repair]) -> list[Repair]:
        """Return the repairs of an unfinished search, unless they might unpair paired brackets."""
        return [] if self._words.count("(") == self._words.count(")") else repairs

    # The search.

    def _skim(self, start: int, innermost: _List) -> tuple[int, _List, int] | None:
        """Find the next misfit. Return the token and the list at which to begin, and its token."""
        recent: deque[_List] = deque(maxlen=REACH)
        for position in range(start, len(self._words)):
            word = self._words[position]
            recent.append(innermost)
            cost, innermost = self._take(innermost, word, position)
            if cost > _UNUSUAL:
                return position + 1 - len(recent), recent[0], position
            if word in grammar.SECTION_KEYWORDS or word in grammar.ACTION_KEYS:
                recent.clear()
        return None

    def _explore(self, start: int, innermost: _List, misfit: int) -> _Reading:
        """Search until all is well again after the misfit, and return the best reading."""
        readings = [_Reading(0, innermost)]
        for position in range(start, len(self._words)):
            readings = self._advance(readings, position)
            is_settled = position >= misfit and self._is_settled(readings[0], position)
            if is_settled or self._steps >= MAX_STEPS:
                break
        return readings[0]

    def _is_settled(self, best: _Reading, position: int) -> bool:
        if self._words[position] in grammar.SECTION_KEYWORDS:
            return True
        # A reading that puts up with a misfit may lack a bracket much later, at the section's end.
        is_repaired = best.trail is not None and best.trail.last.token == best.last_fault
        return position > best.last_fault + (_LOOK_AHEAD if is_repaired else REACH)

    def _advance(self, readings: list[_Reading], position: int) -> list[_Reading]:
        """Take the readings over one token in all ways. Return the best results, the best first."""
        word = self._words[position]
        results = [self._read(reading, word, position) for reading in readings]
        limit = min(result.cost for result in results) + _BEAM
        for reading in readings:
            results.extend(self._repaired(reading, position, limit))

        results.sort(key=_Reading.rank)
        limit = results[0].cost + _BEAM
        distinct: dict[object, _Reading] = {}
        for result in results:
            if result.cost <= limit and len(distinct) < _MAX_READINGS:
                distinct.setdefault(result.future(), result)
        return list(distinct.values())

    def _repaired(self, reading: _Reading, position: int, limit: int) -> Iterator[_Reading]:
        """Yield the ways over a token that need repairs, unless those cost more than `limit`."""
        word = self._words[position]
        while reading.cost + _ADD - self._discount[")"] <= limit and self._steps < MAX_STEPS:
            if word in ("(", ")") and not self._opens_part(position):
                yield self._note(reading, Repair(position, word, False, reading.innermost.opener))
            if word != _END:
                yield self._read(self._add(reading, "(", position), word, position)
            if reading.innermost.outer is None:
                return
            reading = self._add(reading, ")", position)
            yield self._read(reading, word, position)

    def _add(self, reading: _Reading, bracket: str, position: int) -> _Reading:
        repair = Repair(position, bracket, True, reading.innermost.opener)
        return self._read(self._note(reading, repair), bracket, position, is_added=True)

    def _note(self, reading: _Reading, repair: Repair) -> _Reading:
        price = (_ADD if repair.is_missing else _DROP) - self._discount[repair.bracket]
        if self._makes_empty_list(repair):
            price += _UNUSUAL
        trail = _Trail(repair, reading.trail)
        innermost = reading.innermost
        return _Reading(reading.cost + price, innermost, trail, repair.token, innermost)

    def _makes_empty_list(self, repair: Repair) -> bool:
        if not repair.is_missing:
            return False
        if repair.bracket == "(":
            return self._words[repair.token] == ")"
        return self._words[repair.token - 1] == "("

    def _read(
        self, reading: _Reading, word: str, position: int, is_added: bool = False
    ) -> _Reading:
        """Take a reading over the token at `position`, or over a bracket added before it."""
        self._steps += 1
        layout_cost, innermost = 0, reading.innermost
        if word != _END and not (is_added and word == ")"):
            layout_cost, innermost = self._lay_out(innermost, word, position)
        cost, innermost = self._take(innermost, word, position)
        total = reading.cost + cost + layout_cost
        if cost > _UNUSUAL or reading.last_fault == position:
            return _Reading(total, innermost, reading.trail, position, innermost)
        return _Reading(total, innermost, reading.trail, reading.last_fault, reading.after_fault)

    # The costs of one token, each with the innermost list after it.

    def _lay_out(self, current: _List, word: str, position: int) -> tuple[int, _List]:
        layout = self._layout
        state, opener, outer, margin, spans_lines = current
        if outer is None or opener == position:
            return 0, current
        if not layout.begins_line(position):
            if word == "(" and margin is None:
                return 0, _List(state, opener, outer, layout.column(position))
            return 0, current
        if word == ")":
            return layout.closer_cost(position, opener, spans_lines), current
        cost = layout.item_cost(position, opener, margin)
        if state == "words":  # A fact is seldom broken over lines.
            cost += _UNUSUAL
        return cost, _List(state, opener, outer, layout.column(position), spans_lines=True)

    def _take(self, current: _List, word: str, position: int) -> tuple[int, _List]:
        if word == "(":
            return self._open(current, position)
        if word == ")":
            if current.outer is None:
                return _UNBALANCED, current
            may_end = grammar.STATES[current.state].may_end
            return (0 if may_end else _MISFIT), current.outer
        if word == _END:
            return (0 if current.outer is None else _UNBALANCED), current
        return self._take_word(current, word)

    def _take_word(self, current: _List, word: str) -> tuple[int, _List]:
        state = grammar.STATES[current.state]
        if word in grammar.ACTION_KEYS and current.state not in grammar.TAKE_ACTION_KEYS:
            return _MISPLACED_KEYWORD, _in_state(current, state.after_misfit)
        sort = self._sort_of(word)
        after = state.after_word(word, sort)
        if after is None:
            return _MISFIT, _in_state(current, state.after_misfit)
        return (_UNUSUAL if sort in state.unusual else 0), _in_state(current, after)

    def _open(self, current: _List, position: int) -> tuple[int, _List]:
        state = grammar.STATES[current.state]
        cost = 0
        if self._opens_part(position):
            inner = self._part(current, position)
            if inner is None:
                cost = _MISPLACED_KEYWORD
                inner = ("foreign", state.after_misfit)
        elif state.inner:
            inner = state.inner
        elif current.state in ("formula", "after formula"):
            cost = _SECOND_FORMULA
            inner = ("formula", "anything")
        elif current.state == "words":
            cost = _MISFIT
            inner = ("formula", "anything")  # It may be the next fact, and lack its ')' too.
        else:
            cost = _MISFIT
            inner = grammar.STATES[state.after_misfit].inner or ("anything", "anything")
        inside, after = inner
        return cost, _List(inside, position, _in_state(current, after))

    def _opens_part(self, position: int) -> bool:
        """Whether a token is the '(' of a definition or a section."""
        if self._words[position] != "(":
            return False
        head = self._words[position + 1]
        if head == "define":  # A predicate may have this name too.
            return self._words[position + 2] == "("
        return head in grammar.SECTION_KEYWORDS

    def _part(self, current: _List, position: int) -> tuple[str, str] | None:
        """Return the states in and after a definition or a section, if it may begin here."""
        if self._words[position + 1] == "define":
            return ("definition", "file") if current.state in grammar.TOP_LEVEL else None
        return ("section", "sections") if current.state in grammar.BETWEEN_SECTIONS else None


def _in_state(current: _List, state: str) -> _List:
    if state == current.state:
        return current
    return _List(state, *current[1:])
