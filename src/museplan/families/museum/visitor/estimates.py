"""Guesses how a visitor would rate a work, out of 10, from what the museum knows about it."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection

from museplan.families.museum.model import Artwork

# A work with a full record is more likely to be notable than one of fifty "Fragments".
_BARE_RECORD = 2
_ARTIST_BONUS = 1
_YEAR_BONUS = 0.5
_UNIQUE_TITLE_BONUS = 1.5

# Where some works have a popularity, those without are the obscure ones, whatever their record.
_OBSCURE_SHARE = 0.1

# A popular work starts above every obscure one, and the most popular gets about 10.
_LEAST_POPULAR = 0.5
_SIZE_BONUS = 8.5
# One famous work may dwarf all other figures. The rank then still tells the rest apart.
_RANK_BONUS = 1


class Estimator:
    """Estimates for the works of one museum."""

    def __init__(self, works: Collection[Artwork]) -> None:
        # `> 0` also leaves out the NaN of a data frame's empty cell.
        known = [float(work.popularity) for work in works if work.popularity]
        self._popularities = sorted(popularity for popularity in known if popularity > 0)
        self._title_counts = Counter(work.title for work in works)

    @property
    def knows_popularity(self) -> bool:
        """Whether any work has a popularity above 0."""
        return bool(self._popularities)

    def estimate(self, work: Artwork) -> float:
        """Return a rating above 0, from the work's popularity or else from its record."""
        if not self.knows_popularity:
            return self._by_record(work)
        if work.popularity and work.popularity > 0:
            return self._by_popularity(float(work.popularity))
        return _OBSCURE_SHARE * self._by_record(work)

    def _by_popularity(self, popularity: float) -> float:
        size = popularity / self._popularities[-1]
        rank = bisect_left(self._popularities, popularity) / len(self._popularities)
        return _LEAST_POPULAR + _SIZE_BONUS * size + _RANK_BONUS * rank

    def _by_record(self, work: Artwork) -> float:
        estimate: float = _BARE_RECORD
        if work.artist:
            estimate += _ARTIST_BONUS
        if work.year:
            estimate += _YEAR_BONUS
        if work.title and self._title_counts[work.title] == 1:
            estimate += _UNIQUE_TITLE_BONUS
        return estimate
