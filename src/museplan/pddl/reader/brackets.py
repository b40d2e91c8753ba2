"""Applies repairs of brackets to a file's tokens, and says what was wrong."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from museplan.base.errors import Place
from museplan.pddl.reader.grammar import SECTION_KEYWORDS
from museplan.pddl.reader.repairs import Repair
from museplan.pddl.reader.tokens import Tokens

_NAMED_SECTIONS = (":action", ":durative-action")
_MAX_SHOWN = 40


def repaired(words: list[str], repairs: Sequence[Repair]) -> tuple[list[str], list[int]]:
    """Return the tokens after the repairs, and the number that each has in the file.

    An added bracket has the number of the token after it.
    """
    result: list[str] = []
    origins: list[int] = []
    done = 0
    for repair in repairs:
        result += words[done : repair.token]
        origins += range(done, repair.token)
        done = repair.token
        if repair.is_missing:
            result.append(repair.bracket)
            origins.append(repair.token)
        else:
            done += 1
    result += words[done:]
    origins += range(done, len(words) + 1)
    return result, origins


class Explainer:
    """Words the errors that repairs stand for."""

    def __init__(self, tokens: Tokens, words: list[str]) -> None:
        self._tokens = tokens
        self._words = words

    def errors(self, repairs: Sequence[Repair]) -> Iterator[tuple[str, Place]]:
        """Yield the cause and the place of each. Two repairs that belong together are one."""
        runs = _runs(repairs)
        index = 0
        while index < len(runs):
            run = runs[index]
            cause = self._missing(run) if run[0].is_missing else self._surplus(run)
            index += 1
            if index < len(runs) and _are_one_slip(run, runs[index]):
                cause += self._counterpart(run[0], runs[index][0])
                index += 1
            yield cause, self._place(run[0])

    def _missing(self, run: list[Repair]) -> str:
        repair = run[-1]  # Of several ')', this closes the outermost list.
        if repair.bracket == "(":
            return f"a '(' is missing before '{self._word(repair.token)}'"
        amount = "a ')' is" if len(run) == 1 else f"{len(run)} ')' are"
        return f"{amount} missing here: {self._list(repair)} is {self._unclosed(repair.token)}"

    def _unclosed(self, token: int) -> str:
        following = self._word(token)
        if not following:
            return "never closed"
        if following == ")":  # By its indentation, that bracket belongs to an outer list.
            line = self._tokens.place(self._tokens.start(token)).line
            return f"not closed, since the ')' on line {line} ends a list around it"
        if following != "(":
            return f"not closed before '{following}'"
        head = self._word(token + 1)
        if head in SECTION_KEYWORDS:
            return f"not closed before the next section, {head}"
        return f"not closed before {self._outline(token)}"

    def _surplus(self, run: list[Repair]) -> str:
        repair = run[0]
        cause = f"this '{repair.bracket}' is one too many"
        if len(run) > 1:
            cause = f"here are {len(run):,} '{repair.bracket}' too many"
        if repair.bracket == "(":
            return cause
        if repair.opener < 0:
            return f"{cause}: nothing is left to close"
        return f"{cause}: {self._list(repair)} would end too early"

    def _counterpart(self, first: Repair, second: Repair) -> str:
        line = self._place(second).line
        if first.bracket != second.bracket:
            return f", and so is a ')' on line {line}"
        if second.is_missing:
            return f"; line {line} lacks a '{second.bracket}' instead"
        return f"; line {line} has a '{second.bracket}' too many instead"

    def _list(self, repair: Repair) -> str:
        line = self._tokens.place(self._tokens.start(repair.opener)).line
        return f"{self._outline(repair.opener)} from line {line}"

    def _outline(self, opener: int) -> str:
        """Return a list as `(HEAD ...)`, or an action as `(:action NAME ...)`."""
        first = opener + 1 if self._word(opener) == "(" else opener  # The '(' may be missing too.
        count = 2 if self._word(first) in _NAMED_SECTIONS else 1
        words = [self._word(first + offset) for offset in range(count)]
        shown = [word for word in words if word not in ("(", ")", "")]
        return f"({' '.join([*shown, '...'])})"

    def _word(self, token: int) -> str:
        return self._words[token][:_MAX_SHOWN] if token < len(self._words) else ""

    def _place(self, repair: Repair) -> Place:
        tokens = self._tokens
        if repair.is_missing and repair.bracket == ")":
            return tokens.place(tokens.end(repair.token - 1))
        return tokens.place(tokens.start(repair.token))


def _runs(repairs: Sequence[Repair]) -> list[list[Repair]]:
    """Group the brackets that are added at one place, or dropped side by side."""

    def run_of(numbered: tuple[int, Repair]) -> tuple[str, bool, int]:
        number, repair = numbered
        start = repair.token if repair.is_missing else repair.token - number
        return repair.bracket, repair.is_missing, start

    return [[repair for _, repair in run] for _, run in groupby(enumerate(repairs), run_of)]


def _are_one_slip(run: list[Repair], following: list[Repair]) -> bool:
    """Whether the two move one bracket, or add or drop one pair."""
    if len(run) > 1 or len(following) > 1:
        return False
    first, second = run[0], following[0]
    if first.bracket == second.bracket:
        return first.is_missing != second.is_missing
    return first.bracket == "(" and first.is_missing == second.is_missing
