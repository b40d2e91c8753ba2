"""Plans a real visit: a museum and a visitor go through the pipeline, and come back as a guide."""

import time
from collections.abc import Sequence
from dataclasses import replace

from museplan import pipeline
from museplan.museum.model import Museum
from museplan.museum.pddl import visit_task
from museplan.museum.recognition import match
from museplan.museum.stored.formats import read_museum, write_museum
from museplan.museum.views.guide import Guide, guide_for
from museplan.museum.views.page import as_html
from museplan.museum.views.text import as_text
from museplan.museum.visitor.others import Other, read_others
from museplan.museum.visitor.profile import Visitor, read_visitor
from museplan.museum.visitor.wishes import Wishes, wishes_of
from museplan.planners.result import Ending, Status
from museplan.planners.run import Run
from museplan.planners.settings import DEFAULT_TIME_LIMIT, GoodEnough, Mode, Settings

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

PROMPTLY = GoodEnough(seconds=1.2, gap=0.01)
"""A person is waiting, and utilities are estimates anyway."""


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
    started, wishes = time.monotonic(), wishes_of(museum, visitor, others)
    settings = tour_settings(Settings(time_limit=time_limit, seed=seed), optimal)
    with Run(visit_task(wishes.visit), settings, started) as run:
        return guide(run, wishes, planner)


def tour_settings(settings: Settings, optimal: bool) -> Settings:
    mode, good_enough = (Mode.OPTIMAL, None) if optimal else (Mode.ANYTIME, PROMPTLY)
    return replace(settings, mode=mode, good_enough=good_enough, break_ties=True)


def guide(run: Run, wishes: Wishes, planner: str) -> Guide:
    """Plan the run's task, which is the visit of the wishes."""
    run.planner = planner if planner == pipeline.AUTO else pipeline.find_planner(planner).name
    run.warnings += wishes.warnings
    if wishes.obstacle:
        return Guide(wishes, run.result(Ending(Status.UNSOLVABLE, wishes.obstacle)))
    result, found = pipeline.plan(run, planner), match(run.task)
    if result.plan is None or found is None:
        return Guide(wishes, result)
    return guide_for(wishes, result, found.stays(result.plan))
