"""Collaborative filtering: guesses a visitor's ratings from those of visitors who rate alike."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from museplan.base.errors import suggestion
from museplan.base.tables import read_table
from museplan.families.museum.model import Museum
from museplan.families.museum.visitor.profile import TOP_RATING

_STRANGER, _SAME_TYPE = 0.002, 0.02
_DISAGREEMENT = 8


@dataclass
class Other:
    type: str
    ratings: dict[str, float] = field(default_factory=dict)


def read_others(path: str | Path, museum: Museum) -> list[Other]:
    """A table with the columns `visitor`, `artwork` and `rating`, and perhaps `type`."""
    others: dict[str, Other] = {}
    for row in read_table(Path(path), ("visitor", "artwork", "rating"), "ratings"):
        work, rating = row.required("artwork"), row.number("rating")
        work = work if work in museum.artworks else work.removesuffix(".0")
        if work not in museum.artworks:
            row.fail(f"unknown artwork '{work}'{suggestion(work, museum.artworks)}")
        if rating is not None:
            if rating > TOP_RATING:
                row.fail(f"a rating is from 0 to {TOP_RATING}")
            others.setdefault(row.required("visitor"), Other(row.text("type").lower())).ratings[
                work
            ] = float(rating)
    return list(others.values())


def predictions(others: list[Other], type_: str, own: Mapping[str, float]) -> dict[str, float]:
    """For each work that others rated, their mean rating, weighted by how well they agree.

    With no works in common, visitors of the same type count most.
    """
    sums: dict[str, tuple[float, float]] = {}
    for other in others:
        errors = [
            (rating - other.ratings[work]) ** 2
            for work, rating in own.items()
            if work in other.ratings
        ]
        weight = _SAME_TYPE if other.type == type_ else _STRANGER
        if errors:
            weight = (weight + len(errors) / (len(errors) + 2)) * math.exp(
                -sum(errors) / len(errors) / _DISAGREEMENT
            )
        for work, rating in other.ratings.items():
            total, weights = sums.get(work, (0, 0))
            sums[work] = total + weight * rating, weights + weight
    return {work: total / weights for work, (total, weights) in sums.items()}
