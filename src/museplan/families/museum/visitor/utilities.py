"""What each work is worth to one visitor (its utility), and how long they look at it.

The first of these rules that applies to a work gives its utility:

1. The visitor's own rating.
2. A must-see has the curator's utility, or else the highest.
3. A disliked work is worth nothing.
4. The curator's utility, unless other visitors have rated the work.
5. An estimate, from other visitors' ratings, or the work's popularity or record.

Likes raise the utility under rules 4 and 5. An estimate is discounted for variety, and counts for
nothing if it would only pad the tour. docs/tours.md states the rules for users.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from fractions import Fraction
from typing import NamedTuple

from museplan.base.numbers import Number, exact
from museplan.families.museum.model import SECONDS_PER_MINUTE, Artwork, Museum, as_exact
from museplan.families.museum.visitor.estimates import Estimator
from museplan.families.museum.visitor.padding import Candidate, padding_bar
from museplan.families.museum.visitor.preferences import parse_preference
from museplan.families.museum.visitor.profile import PACES, TOP_RATING, Visitor
from museplan.families.museum.visitor.variety import with_variety
from museplan.families.museum.visitor.walking import WalkingNetwork

# One matching like triples a utility, two make it fivefold, and so on.
_BOOST_PER_LIKE = 2
# Three times an obscure work's estimate would still be next to nothing, so it gains this first.
_LIKED_BONUS = 1

# Estimates are rounded to tenths, which gives the solvers a small common denominator.
_ESTIMATE_STEPS_PER_POINT = 10

# A work without a time of its own takes from 90 to 240 seconds, in 30 steps of 5.
_SHORTEST_VIEWING = 90
_VIEWING_STEP = 5
_VIEWING_STEPS = 30


class Appraisal(NamedTuple):
    """What seeing one work gains, and what it takes."""

    utility: Number
    seconds: Number


class Offer(NamedTuple):
    """What a tour may choose from."""

    works: list[Artwork]
    seen: Set[str]
    """The ids of those that were seen already. They tire the visitor of their room and artist."""
    seconds: Number
    """The time for these works and the walk."""
    network: WalkingNetwork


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
        self._works = museum.artworks
        self._visitor = visitor
        self._ratings = ratings
        self._predictions = predictions
        self._likes = [parse_preference(text, museum) for text in visitor.likes]
        self._dislikes = [parse_preference(text, museum) for text in visitor.dislikes]
        self._estimator = Estimator(self._works.values())
        # Ratings and estimates are scaled to the curator's utilities, so that all compare.
        self._top_utility = _top_utility(self._works.values())

    def warnings(self) -> list[str]:
        """Report a museum that does not say what is worth seeing, and likes that match nothing."""
        works = self._works.values()
        warnings = []
        has_opinions = bool(self._predictions) or any(work.utility is not None for work in works)
        if works and not has_opinions and not self._estimator.knows_popularity:
            warnings.append(
                "this museum has no popularity data, so the tour cannot tell famous works from "
                "others; say what you like or must see"
            )

        texts = self._visitor.likes + self._visitor.dislikes
        for text, preference in zip(texts, self._likes + self._dislikes, strict=True):
            if not any(map(preference.matches, works)):
                warnings.append(f"no work matches '{text}'")
        return warnings

    def appraise_must_see(self, work: Artwork) -> Appraisal:
        """Appraise a work that every tour must see. Its utility may be 0."""
        utility = self._top_utility
        if work.id in self._ratings:
            utility = self._scaled(self._ratings[work.id])
        elif work.utility is not None:
            utility = as_exact(work.utility)
        return Appraisal(utility, self._viewing_seconds(work, utility))

    def appraise_optional(self, offer: Offer) -> dict[str, Appraisal]:
        """Appraise the works on offer by id, leaving out those that are seen or worth nothing."""
        stated, estimates = self._stated_and_estimated(offer.works)
        candidates = self._candidates(stated, estimates, offer)
        bar = padding_bar(candidates, offer.network, offer.seconds)
        estimates = {work_id: rating for work_id, rating in estimates.items() if rating >= bar}

        appraisals = {}
        for work_id, utility in stated.items():
            viewing = self._viewing_seconds(self._works[work_id], utility)
            appraisals[work_id] = Appraisal(utility, viewing)
        for work_id, discounted in with_variety(estimates, self._works).items():
            # A masterpiece takes its time, even if it is only the second best of its room.
            viewing = self._viewing_seconds(self._works[work_id], self._rounded(estimates[work_id]))
            appraisals[work_id] = Appraisal(self._rounded(discounted), viewing)
        return {
            work_id: appraisal
            for work_id, appraisal in appraisals.items()
            if appraisal.utility and work_id not in offer.seen
        }

    def _stated_and_estimated(
        self, works: Iterable[Artwork]
    ) -> tuple[dict[str, Number], dict[str, float]]:
        """Return the utilities that someone has stated, and estimated ratings for the rest."""
        stated: dict[str, Number] = {}
        estimates: dict[str, float] = {}
        for work in works:
            if work.id in self._ratings:  # Rule 1.
                stated[work.id] = self._scaled(self._ratings[work.id])
            elif self._dislikes and self._is_disliked(work):  # Rule 3.
                continue
            elif work.utility is not None and work.id not in self._predictions:  # Rule 4.
                stated[work.id] = as_exact(work.utility) * self._boost(work)
            else:  # Rule 5.
                estimates[work.id] = self._estimate(work)
        return stated, estimates

    def _candidates(
        self, stated: Mapping[str, Number], estimates: Mapping[str, float], offer: Offer
    ) -> Iterator[Candidate]:
        """Yield the works that are still to be seen, the best first."""
        ratings = dict(estimates)
        for work_id, utility in stated.items():
            ratings[work_id] = float(utility * TOP_RATING / self._top_utility)

        for work_id in sorted(ratings, key=ratings.__getitem__, reverse=True):
            work = self._works[work_id]
            if work_id not in offer.seen:
                seconds = self._viewing_seconds(work, self._rounded(ratings[work_id]))
                yield Candidate(ratings[work_id], work.room, seconds)

    def _viewing_seconds(self, work: Artwork, utility: Number) -> Number:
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

    def _rounded(self, estimate: float) -> Number:
        """Convert an estimated rating into a utility."""
        steps = round(_ESTIMATE_STEPS_PER_POINT * estimate)
        return self._scaled(Fraction(steps, _ESTIMATE_STEPS_PER_POINT))

    def _is_disliked(self, work: Artwork) -> bool:
        return any(dislike.matches(work) for dislike in self._dislikes)

    def _boost(self, work: Artwork) -> int:
        """Return the factor by which the visitor's likes raise this work's utility."""
        matching = sum(like.matches(work) for like in self._likes)
        return 1 + _BOOST_PER_LIKE * matching

    def _estimate(self, work: Artwork) -> float:
        """Guess the visitor's rating of a work, from the best evidence that there is."""
        estimate = self._predictions.get(work.id)
        if estimate is None:
            estimate = self._estimator.estimate(work)
        boost = self._boost(work)
        if boost == 1:
            return estimate
        return (estimate + _LIKED_BONUS) * boost


def _top_utility(works: Iterable[Artwork]) -> Number:
    """Return the curator's highest utility, or the top rating if there is none above 0."""
    highest = max((work.utility or 0 for work in works), default=0)
    return as_exact(highest) or TOP_RATING
