"""Collaborative filtering: predicts a visitor's ratings from those of visitors who rate alike.

The prediction for a work is the weighted mean of the other visitors' ratings of it. Another
visitor's weight grows with the number of works that both have rated, and falls with how much they
disagree on those. Every weight is positive, so a prediction lies between the lowest and the
highest rating that the work received.

Le Berre, Marquis and Roussel (Planning Personalised Museum Visits, ICAPS 2013) propose
collaborative filtering for default utilities, by visitor type. The weights here are our own.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from museplan.base.errors import suggestion
from museplan.base.tables import read_table
from museplan.families.museum.model import Museum
from museplan.families.museum.stored.rows import without_point_zero
from museplan.families.museum.visitor.profile import TOP_RATING

# The weights of a visitor who has rated none of the same works.
_SAME_TYPE_WEIGHT = 0.02
_OTHER_TYPE_WEIGHT = 0.002
# With so many works in common, agreement counts half as much as it can.
_HALF_CONFIDENCE_WORKS = 2
# A mean squared difference of this size divides the weight by e.
_DISAGREEMENT_SCALE = 8


@dataclass
class OtherVisitor:
    """Another visitor's type, which may be empty, and their ratings by the works' ids."""

    type: str
    ratings: dict[str, float] = field(default_factory=dict)


def read_others(path: str | Path, museum: Museum) -> list[OtherVisitor]:
    """Read a table with the columns `visitor`, `artwork`, `rating` and optionally `type`.

    Raises InputError, with the line, for a work that the museum lacks or a rating out of range.
    """
    others: dict[str, OtherVisitor] = {}
    for row in read_table(Path(path), ("visitor", "artwork", "rating"), "ratings"):
        work_id = row.required("artwork")
        rating = row.number("rating")
        if work_id not in museum.artworks:
            work_id = without_point_zero(work_id)
        if work_id not in museum.artworks:
            hint = suggestion(work_id, museum.artworks)
            row.fail(f"unknown artwork '{work_id}'{hint}")
        if rating is None:  # A survey lists the works that someone did not rate, too.
            continue
        if rating > TOP_RATING:
            row.fail(f"a rating is from 0 to {TOP_RATING}")

        name = row.required("visitor")
        if name not in others:
            others[name] = OtherVisitor(row.text("type").lower())
        others[name].ratings[work_id] = float(rating)
    return list(others.values())


def predict_ratings(
    others: Iterable[OtherVisitor],
    visitor_type: str,
    own_ratings: Mapping[str, float],
) -> dict[str, float]:
    """Return a predicted rating for each work that any of the others has rated."""
    weighted_sums: dict[str, float] = defaultdict(float)
    total_weights: dict[str, float] = defaultdict(float)
    for other in others:
        weight = _weight(other, visitor_type, own_ratings)
        for work_id, rating in other.ratings.items():
            weighted_sums[work_id] += weight * rating
            total_weights[work_id] += weight
    return {work_id: total / total_weights[work_id] for work_id, total in weighted_sums.items()}


def _weight(other: OtherVisitor, visitor_type: str, own_ratings: Mapping[str, float]) -> float:
    """Return how much another visitor's ratings count."""
    prior = _SAME_TYPE_WEIGHT if other.type == visitor_type else _OTHER_TYPE_WEIGHT

    squared_differences = []
    for work_id, rating in own_ratings.items():
        if work_id in other.ratings:
            squared_differences.append((rating - other.ratings[work_id]) ** 2)
    in_common = len(squared_differences)
    if in_common == 0:
        return prior

    confidence = in_common / (in_common + _HALF_CONFIDENCE_WORKS)
    disagreement = sum(squared_differences) / in_common
    return (prior + confidence) * math.exp(-disagreement / _DISAGREEMENT_SCALE)
