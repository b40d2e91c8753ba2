"""The utility and viewing time of each work for one visitor. docs/tours.md states the rule."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction

from museplan.base.errors import InputError
from museplan.base.numbers import Number, exact
from museplan.families.museum.model import Artwork, Museum, folded
from museplan.families.museum.visitor.profile import PACES, TOP_RATING, Visitor

_FATIGUE = 0.75
_PER_ROOM = 8


class Tastes:
    def __init__(
        self,
        museum: Museum,
        visitor: Visitor,
        ratings: Mapping[str, Number],
        guesses: Mapping[str, float],
    ) -> None:
        self._visitor, self._ratings, self._guesses = visitor, ratings, guesses
        works = museum.artworks.values()
        self._top: Number = max((work.utility or 0 for work in works), default=0) or TOP_RATING
        self._popularities = sorted(
            work.popularity for work in works if work.popularity is not None
        )
        self._titles = Counter(work.title for work in works)
        self._likes = [_matcher(text, museum) for text in visitor.likes]
        self._dislikes = [_matcher(text, museum) for text in visitor.dislikes]
        wishes = zip(
            (*visitor.likes, *visitor.dislikes), (*self._likes, *self._dislikes), strict=True
        )
        self.unmatched = [text for text, matches in wishes if not any(map(matches, works))]

    def utilities(self, works: Iterable[Artwork]) -> dict[str, Number]:
        """Of the works on offer, those worth something."""
        utilities: dict[str, Number] = {}
        estimated: dict[str, list[tuple[float, str]]] = {}
        for work in works:
            if work.id in self._ratings:
                utilities[work.id] = exact(Fraction(self._ratings[work.id] * self._top, TOP_RATING))
            elif not any(matches(work) for matches in self._dislikes):
                boost = 1 + 2 * sum(matches(work) for matches in self._likes)
                if work.utility is not None and work.id not in self._guesses:
                    utilities[work.id] = work.utility * boost
                else:
                    estimated.setdefault(work.room, []).append(
                        (self._interest(work) * boost, work.id)
                    )
        # Without fatigue the best tour would stand in the nearest full room for the whole visit.
        for interests in estimated.values():
            for rank, (interest, key) in enumerate(
                sorted(interests, key=lambda pair: -pair[0])[:_PER_ROOM]
            ):
                utilities[key] = exact(
                    Fraction(round(10 * interest * _FATIGUE**rank) * self._top, 10 * TOP_RATING)
                )
        return {key: utility for key, utility in utilities.items() if utility}

    def must_see_utility(self, work: Artwork) -> Number:
        if work.id in self._ratings:
            return self.utilities([work]).get(work.id, 0)
        return self._top if work.utility is None else work.utility

    def seconds(self, work: Artwork, utility: Number) -> Number:
        by_rule = 90 + 5 * min(30 * utility // self._top, 30)
        return exact(
            (by_rule if work.minutes is None else 60 * work.minutes) * PACES[self._visitor.pace]
        )

    def _interest(self, work: Artwork) -> float:
        """On the scale of ratings."""
        if work.id in self._guesses:
            return self._guesses[work.id]
        if self._popularities:
            return 2 + 6 * bisect_left(self._popularities, work.popularity or 0) / len(
                self._popularities
            )
        return (
            2
            + bool(work.artist)
            + 0.5 * bool(work.year)
            + 1.5 * bool(work.title and self._titles[work.title] == 1)
        )


def _matcher(wish: str, museum: Museum) -> Callable[[Artwork], bool]:
    """`WORDS`, `COLUMN: WORDS`, or `period: FROM..TO`."""
    column, colon, words = (part.strip() for part in wish.partition(":"))
    column = "_".join(folded(column).split())
    years = re.fullmatch(r"(-?\d{1,6})\s*(?:\.\.|-|–|to)\s*(-?\d{1,6})", words if colon else wish)
    if years and (not colon or column in ("period", "year")):
        first, last = sorted(map(int, years.groups()))
        return lambda work: first <= _year(work) <= last
    columns = {"title", "artist", "classification", "year"} | {
        n for w in museum.artworks.values() for n in w.attributes
    }
    if colon and column == "period" and column not in columns:
        raise InputError(f"give a period as years, such as 'period: 1600..1700', not '{wish}'")
    chosen = column if colon and column in columns else ""
    pattern = re.compile(
        rf"(?<!\w){re.escape(folded(words if chosen else wish.removeprefix('word:')))}(e?s)?(?!\w)"
    )

    def matches(work: Artwork) -> bool:
        texts = {
            "title": work.title,
            "artist": work.artist,
            "classification": work.classification,
            "year": work.year,
        }
        texts |= work.attributes
        return (
            pattern.search(folded(texts.get(chosen, "") if chosen else " | ".join(texts.values())))
            is not None
        )

    return matches


def _year(work: Artwork) -> float:
    found = re.search(r"-?\d{1,6}", work.year)
    return int(found[0]) if found else float("nan")
