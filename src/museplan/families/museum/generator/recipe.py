"""Museum recipes: random museums times a grid of visitors, and visits that are spelt out."""

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from museplan.base.documents import ANY_CASE, Amount, Document, OneOrMore, Section
from museplan.base.errors import InputError, suggestion
from museplan.base.numbers import show
from museplan.families.museum.generator.floor_plan import floor_plan
from museplan.families.museum.generator.visitors import random_visit
from museplan.families.museum.pddl import visit_task
from museplan.families.museum.visit import ENTRANCE, EXIT, Visit, Work
from museplan.pddl import Task

MAX_PROBLEMS = 100_000

Name = Annotated[str, ANY_CASE]
Share = Annotated[int, Field(ge=0, le=100)]


class Size(Section):
    rooms: int
    arcs: int | None = None
    works: int | None = None
    entrances: int = 1
    exits: int = 1
    floors: int | None = None


class Visitors(Section):
    minutes: OneOrMore[Amount] = Field(default=[60], min_length=1)
    profile: OneOrMore[Annotated[Literal["unif", "fibo", "luby"], ANY_CASE]] = Field(
        default=["unif"], min_length=1
    )
    null_share: OneOrMore[Share] = Field(default=[0], min_length=1)
    master_share: OneOrMore[Share] = Field(default=[0], min_length=1)
    rhythm: OneOrMore[PositiveInt] = Field(default=[1], min_length=1)


class Exhibit(Section):
    room: Name
    utility: Amount
    minutes: Amount
    required: bool = False


class SpeltOut(Section):
    minutes: Amount
    entrances: OneOrMore[Name]
    exits: OneOrMore[Name]
    arcs: list[tuple[Name, Name, Amount]] = Field(default=[])
    works: dict[Name, Exhibit] = Field(default={})


class Recipe(Section):
    version: int = 1
    family: str
    seed: int = 0
    museums: dict[Name, Size] = Field(default={})
    visitors: Visitors = Visitors()
    visits: dict[Name, SpeltOut] = Field(default={})


def tasks_of(document: Document, seed: int | None) -> Iterator[Task]:
    """The whole recipe is checked before the first task is given."""
    recipe = document.parse(Recipe)
    seed = recipe.seed if seed is None else seed
    wishes = recipe.visitors
    grid = (wishes.minutes, wishes.profile, wishes.null_share, wishes.master_share, wishes.rhythm)
    if not recipe.museums and not recipe.visits:
        document.fail("a museum recipe needs 'museums' or 'visits'")
    if len(recipe.museums) * prod(map(len, grid)) > MAX_PROBLEMS:
        document.fail(f"this makes more than the limit of {MAX_PROBLEMS:,} problems", "visitors")
    if max(wishes.null_share) + max(wishes.master_share) > 100:
        document.fail("null_share and master_share add up to over 100", "visitors", "master_share")
    plans = {}
    for name, size in recipe.museums.items():
        try:
            plans[name] = floor_plan(**size.model_dump(), seed=seed)
        except InputError as error:
            document.fail(error.cause, "museums", name, error.cause.split()[0])
    yield from [_spelt_out(document, name, visit) for name, visit in recipe.visits.items()]
    for (name, plan), (minutes, profile, null, master, rhythm) in product(
        plans.items(), product(*grid)
    ):
        visit = random_visit(
            plan,
            minutes,
            profile=profile,
            null_share=null,
            master_share=master,
            rhythm=rhythm,
            seed=seed,
        )
        duration = show(minutes).zfill(3).replace(".", "_")
        yield visit_task(visit, f"{name}-t{duration}-{profile}-null{null}-master{master}-x{rhythm}")


def _spelt_out(document: Document, name: str, given: SpeltOut) -> Task:
    arcs = {(one, other): minutes for one, other, minutes in given.arcs}
    if len(arcs) < len(given.arcs):
        document.fail("an arc is given twice", "visits", name, "arcs")
    rooms = {room for arc in arcs for room in arc} or {*given.entrances}
    if rooms & {ENTRANCE, EXIT}:
        document.fail(f"'{ENTRANCE}' and '{EXIT}' are the virtual rooms' names", "visits", name)
    named = [(room, (key,)) for key in ("entrances", "exits") for room in getattr(given, key)]
    for room, key in (*named, *((w.room, ("works", work)) for work, w in given.works.items())):
        if room not in rooms:
            document.fail(
                f"no arc has the room '{room}'{suggestion(room, rooms)}", "visits", name, *key
            )
    works = [
        Work(work, w.room, w.utility, w.minutes, w.required) for work, w in given.works.items()
    ]
    try:
        return visit_task(
            Visit.between(given.entrances, given.exits, arcs, works, given.minutes), name
        )
    except InputError as error:
        document.fail(error.cause, "visits", name)
