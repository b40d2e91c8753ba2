"""Plans a real visit: a museum and a visitor go through the pipeline, and come back as a guide."""

import time
from collections.abc import Sequence

from museplan import pipeline
from museplan.museum.model import Museum
from museplan.museum.request import TourRequest
from museplan.museum.stored.formats import read_museum, write_museum
from museplan.museum.views.guide import Guide
from museplan.museum.views.page import as_html
from museplan.museum.views.text import as_text
from museplan.museum.visitor.others import Other, read_others
from museplan.museum.visitor.profile import Visitor, read_visitor
from museplan.museum.visitor.wishes import wishes_of
from museplan.planners.run import Run
from museplan.planners.settings import DEFAULT_TIME_LIMIT, Mode, Settings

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
    planner: str = pipeline.AUTO,
    optimal: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    seed: int = 0,
) -> Guide:
    """The best tour, or one within 1% of it unless `optimal`. Unknown names raise InputError."""
    started, request = time.monotonic(), TourRequest(wishes_of(museum, visitor, others))
    settings = Settings(Mode.OPTIMAL if optimal else Mode.ANYTIME, time_limit, seed=seed)
    with Run(request.task, request.settings(settings), started) as run:
        return request.guide(pipeline.plan(run, planner, request.recognised))
