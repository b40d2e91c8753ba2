"""What each work is worth to one visitor (its utility), and how long they look at it.

The first of these rules that applies to a work gives its utility:

1. The visitor's own rating.
2. A must-see has the curator's utility, or else the highest.
3. A disliked work is worth nothing.
4. The curator's utility, unless other visitors have rated the work.
5. An estimate, from other visitors' ratings or from the work's record.

Likes raise the utility under rules 4 and 5. docs/tours.md states the rules for users.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction

from museplan.base.numbers import Number, exact
from museplan.families.museum.model import SECONDS_PER_MINUTE, Artwork, Museum, as_exact
from museplan.families.museum.visitor.preferences import parse_preference
from museplan.families.museum.visitor.profile import PACES, TOP_RATING, Visitor

# One matching like triples a utility, two make it fivefold, and so on.
_BOOST_PER_LIKE = 2

# Estimates are on the scale of ratings, and are rounded to tenths.
_BASE_ESTIMATE = 2
_POPULARITY_BONUS = 6  # For the most popular work. The others get a share, by their rank.
_ARTIST_BONUS = 1
_YEAR_BONUS = 0.5
_UNIQUE_TITLE_BONUS = 1.5
_ESTIMATE_STEPS_PER_POINT = 10

# Fatigue: only a room's best estimates count, and each for less than the one before.
# Without it, the best tour would stand in the nearest full room for the whole visit.
_MAX_ESTIMATES_PER_ROOM = 8
_FATIGUE = 0.75

# A work without a time of its own takes from 90 to 240 seconds, in 30 steps of 5.
_SHORTEST_VIEWING = 90
_VIEWING_STEP = 5
_VIEWING_STEPS = 30


class UtilityModel:
    """One visitor's utilities and viewing times for the works of one museum.

    `ratings` are the visitor's own and `predictions` come from other visitors, both by the works'
    ids. Raises InputError for a like or dislike that cannot be read.
    """

    def __init__(
        self,
        museum: Museum,
        visitor: Visitor,
        ratings: Mapping[str, Number],
        predictions: Mapping[str, float],
    ) -> None:
        self._works = museum.artworks.values()
        self._visitor = visitor
        self._ratings = ratings
        self._predictions = predictions
        self._likes = [parse_preference(text, museum) for text in visitor.likes]
        self._dislikes = [parse_preference(text, museum) for text in visitor.dislikes]

        # Ratings and estimates are scaled to the curator's utilities, so that all compare.
        self._top_utility = _top_utility(self._works)
        self._popularities = _sorted_popularities(self._works)
        self._title_counts = Counter(work.title for work in self._works)

    def unmatched_preferences(self) -> list[str]:
        """Return the likes and dislikes that match no work, and may be misspelt."""
        texts = self._visitor.likes + self._visitor.dislikes
        preferences = self._likes + self._dislikes
        unmatched = []
        for text, preference in zip(texts, preferences, strict=True):
            if not any(map(preference.matches, self._works)):
                unmatched.append(text)
        return unmatched

    def utilities(self, works: Iterable[Artwork]) -> dict[str, Number]:
        """Return the utilities of optional works by id, leaving out those worth nothing.

        Pass all the works on offer at once, since fatigue compares those of one room.
        """
        utilities: dict[str, Number] = {}
        estimates_by_room: dict[str, dict[str, float]] = defaultdict(dict)
        for work in works:
            if work.id in self._ratings:  # Rule 1.
                utilities[work.id] = self._scaled(self._ratings[work.id])
            elif self._is_disliked(work):  # Rule 3.
                continue
            elif work.utility is not None and work.id not in self._predictions:  # Rule 4.
                utilities[work.id] = as_exact(work.utility) * self._boost(work)
            else:  # Rule 5.
                estimates_by_room[work.room][work.id] = self._estimate(work) * self._boost(work)

        for estimates in estimates_by_room.values():
            utilities.update(self._with_fatigue(estimates))
        return {work_id: utility for work_id, utility in utilities.items() if utility}

    def must_see_utility(self, work: Artwork) -> Number:
        """Return the utility of a work that every tour must see. It may be 0."""
        if work.id in self._ratings:
            return self._scaled(self._ratings[work.id])
        if work.utility is not None:
            return as_exact(work.utility)
        return self._top_utility

    def viewing_seconds(self, work: Artwork, utility: Number) -> Number:
        """Return how long the visitor looks at a work of this utility."""
        if work.minutes is not None:
            seconds = SECONDS_PER_MINUTE * as_exact(work.minutes)
        else:
            steps = _VIEWING_STEPS * utility // self._top_utility
            steps = min(steps, _VIEWING_STEPS)  # Likes can lift a utility above the top.
            seconds = _SHORTEST_VIEWING + _VIEWING_STEP * steps
        return exact(seconds * PACES[self._visitor.pace])

    def _scaled(self, rating: Number) -> Number:
        """Convert a rating into a utility."""
        return exact(Fraction(rating * self._top_utility, TOP_RATING))

    def _is_disliked(self, work: Artwork) -> bool:
        return any(dislike.matches(work) for dislike in self._dislikes)

    def _boost(self, work: Artwork) -> int:
        """Return the factor by which the visitor's likes raise this work's utility."""
        matching = sum(like.matches(work) for like in self._likes)
        return 1 + _BOOST_PER_LIKE * matching

    def _estimate(self, work: Artwork) -> float:
        """Guess the visitor's rating of a work, from the best evidence that there is."""
        if work.id in self._predictions:
            return self._predictions[work.id]

        if self._popularities:
            # Only the rank counts, since a few famous works dwarf all other figures.
            less_popular = bisect_left(self._popularities, work.popularity or 0)
            return _BASE_ESTIMATE + _POPULARITY_BONUS * less_popular / len(self._popularities)

        # A work with a full record is more likely to be notable than one of fifty "Fragments".
        estimate: float = _BASE_ESTIMATE
        if work.artist:
            estimate += _ARTIST_BONUS
        if work.year:
            estimate += _YEAR_BONUS
        if work.title and self._title_counts[work.title] == 1:
            estimate += _UNIQUE_TITLE_BONUS
        return estimate

    def _with_fatigue(self, estimates: Mapping[str, float]) -> dict[str, Number]:
        """Convert the estimates for the works of one room into utilities."""
        best_first = sorted(estimates, key=lambda work_id: -estimates[work_id])
        utilities = {}
        for rank, work_id in enumerate(best_first[:_MAX_ESTIMATES_PER_ROOM]):
            # Rounding gives the solvers exact numbers with a small common denominator.
            steps = round(_ESTIMATE_STEPS_PER_POINT * estimates[work_id] * _FATIGUE**rank)
            utilities[work_id] = self._scaled(Fraction(steps, _ESTIMATE_STEPS_PER_POINT))
        return utilities


def _top_utility(works: Iterable[Artwork]) -> Number:
    """Return the curator's highest utility, or the top rating if there is none above 0."""
    highest = max((work.utility or 0 for work in works), default=0)
    return as_exact(highest) or TOP_RATING


def _sorted_popularities(works: Iterable[Artwork]) -> list[Number]:
    return sorted(work.popularity for work in works if work.popularity is not None)
