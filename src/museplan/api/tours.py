"""Planning a real visit: a museum and a visitor go through the pipeline, and return as a guide.

Importing this module loads pydantic and Jinja, so the commands import it only when they run.
"""

import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from museplan.api.planners import AUTO
from museplan.api.solving import solve_request
from museplan.base.errors import InputError
from museplan.families.museum.images import MEDIA_TYPES, image_file
from museplan.families.museum.model import Artwork, Link, Museum, Room
from museplan.families.museum.request import TourRequest
from museplan.families.museum.room_names import RoomNames
from museplan.families.museum.solvers.planners import EXACT
from museplan.families.museum.stored.formats import read_museum, write_museum
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.page import (
    LOCAL_SERVER,
    as_html,
    render_page,
    served_html,
    walking_script,
)
from museplan.families.museum.views.text import as_text
from museplan.families.museum.visitor.collaborative_filtering import OtherVisitor, read_others
from museplan.families.museum.visitor.errors import VisitorError
from museplan.families.museum.visitor.lookup import WorkSearch
from museplan.families.museum.visitor.personal_visit import personalise
from museplan.families.museum.visitor.profile import Visitor, read_visitor
from museplan.runtime.result import Progress
from museplan.runtime.settings import DEFAULT_MEMORY_LIMIT, DEFAULT_TIME_LIMIT

__all__ = [
    "MEDIA_TYPES",
    "Artwork",
    "Guide",
    "Link",
    "Museum",
    "OtherVisitor",
    "Room",
    "RoomNames",
    "Visitor",
    "VisitorError",
    "WorkSearch",
    "as_html",
    "as_text",
    "image_file",
    "plan_tour",
    "prepare_solver",
    "read_museum",
    "read_others",
    "read_visitor",
    "render_page",
    "replay_tour",
    "served_html",
    "tour_request",
    "walking_script",
    "write_museum",
]

MuseumSource = Museum | str | Path
VisitorSource = Visitor | Mapping[str, object] | str | Path
OthersSource = Sequence[OtherVisitor] | str | Path | None


def plan_tour(
    museum: MuseumSource,
    visitor: VisitorSource,
    others: OthersSource = (),
    *,
    planner: str = AUTO,
    optimal: bool = False,
    time_limit: float = DEFAULT_TIME_LIMIT,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    seed: int = 0,
    jobs: int | None = None,
    options: str | Sequence[str] = (),
    export: str | Path | None = None,
    keep: str | Path | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Guide:
    """Plan the best tour for a visitor, or unless `optimal` is set, one within 1% of the best.

    `museum` is a Museum, or a path or name for `read_museum`. `visitor` is a Visitor, a mapping
    of its fields, or a file for `read_visitor`. `others` are other visitors' ratings, as
    `read_others` returns them or as its file.

    The keywords mean what the options of `museplan tour` mean. `on_progress` is called for each
    better tour and each better bound. A limit or Ctrl-C returns the best tour so far.

    Bad input, such as an unknown or ambiguous name, raises InputError. Constraints that cannot be
    met give a guide without passages, whose `result` is `unsolvable` and has the reason.
    """
    started = time.monotonic()  # Reading the input counts against the time limit.
    request = tour_request(museum, visitor, others)
    result = solve_request(
        request,
        started,
        planner=planner,
        optimal=optimal,
        time_limit=time_limit,
        memory_limit=memory_limit,
        seed=seed,
        jobs=jobs,
        options=options,
        export=export,
        keep=keep,
        on_progress=on_progress,
    )
    return request.guide(result)


def replay_tour(
    museum: MuseumSource, visitor: VisitorSource, code: str, others: OthersSource = ()
) -> Guide:
    """Bring back the tour that has this `Guide.code`, for the inputs that it was planned with.

    The tour is validated anew, but nothing is proven about it. Raises InputError if the code is
    damaged, or if the tour no longer fits the museum or the visitor.
    """
    return tour_request(museum, visitor, others).replay(code)


def tour_request(
    museum: MuseumSource,
    visitor: VisitorSource,
    others: OthersSource = (),
    page: Path | None = None,
    server: str | None = None,
) -> TourRequest:
    """Return the request that `plan_tour` solves.

    `page` is a file for the tour as HTML, and `server` is where that page plans again.
    """
    museum = _load_museum(museum)
    visitor = _load_visitor(visitor)
    if isinstance(others, str | Path):
        others = read_others(others, museum)
    return TourRequest(personalise(museum, visitor, others or ()), page, server or LOCAL_SERVER)


def prepare_solver() -> None:
    """Compile the default solver's kernels now, so that the first visitor need not wait."""
    EXACT.prepare()


def _load_museum(museum: object) -> Museum:
    if isinstance(museum, Museum):
        return museum
    if isinstance(museum, str | Path):
        return read_museum(museum)
    raise InputError(f"the museum must be a Museum or a path, not {type(museum).__name__}")


def _load_visitor(visitor: object) -> Visitor:
    if isinstance(visitor, Visitor):
        return visitor
    if isinstance(visitor, str | Path):
        return read_visitor(visitor)
    if isinstance(visitor, Mapping):
        return Visitor.checked(dict(visitor))
    kind = type(visitor).__name__
    raise InputError(f"the visitor must be a Visitor, a mapping or a path, not {kind}")
