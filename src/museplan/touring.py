"""Plans a real visit: a museum and a visitor go through the pipeline, and come back as a guide."""

import time
from collections.abc import Sequence

from museplan.api.planners import AUTO
from museplan.api.solving import solve_request
from museplan.families.museum.model import Museum
from museplan.families.museum.request import TourRequest
from museplan.families.museum.stored.formats import read_museum, write_museum
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.page import as_html
from museplan.families.museum.views.text import as_text
from museplan.families.museum.visitor.others import Other, read_others
from museplan.families.museum.visitor.profile import Visitor, read_visitor
from museplan.families.museum.visitor.wishes import wishes_of
from museplan.runtime.settings import DEFAULT_TIME_LIMIT

__all__ = [
    "Guide",
    "Museum",
    "Visitor",
    "as_html",
    "as_text",
    "plan_tour",
    "read_museum",
    "read_others",
    "read_visitor",
    "write_museum",
]


def plan_tour(
    museum: Museum,
    visitor: Visitor,
    others: Sequence[Other] = (),
    *,
    planner: str = AUTO,
    optimal: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
) -> Guide:
    """The best tour, or one within 1% of it unless `optimal`. Unknown names raise InputError."""
    started = time.monotonic()
    request = TourRequest(wishes_of(museum, visitor, others))
    result = solve_request(
        request, started, planner=planner, optimal=optimal, time_limit=time_limit, seed=seed
    )
    return request.guide(result)
