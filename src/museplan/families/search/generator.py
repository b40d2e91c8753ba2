"""Search recipes: every combination of graphs, lengths and chances.

On a grid the searcher starts in a corner and the object in the centre. Tunnels are a random graph
that is almost a tree, with the object half as many moves away as there are steps, or the furthest.
"""

from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Annotated, Literal

from pydantic import Field, model_validator

from museplan.base.documents import ANY_CASE, Amount, Document, OneOrMore, Section, fault
from museplan.base.errors import InputError
from museplan.base.numbers import show
from museplan.families.search.chances import CellTable
from museplan.families.search.graphs import Graph, grid
from museplan.families.search.pddl import Encoding
from museplan.families.search.request import Flags, search_of
from museplan.pddl import Task

Shape = Annotated[Literal["grid", "diagonals", "tunnels"], ANY_CASE]


class Recipe(Section):
    version: int = 1
    family: str
    seed: int = 0
    shapes: OneOrMore[Shape] = Field(default=["grid"], min_length=1)
    size: OneOrMore[Annotated[int, Field(ge=1, le=100)]] = Field(min_length=1)
    """The side of a grid. Tunnels have as many cells as that grid."""
    steps: OneOrMore[int] = Field(min_length=1)
    pod: OneOrMore[Amount] = Field(min_length=1)
    stay: OneOrMore[Amount] = Field(min_length=1)

    @model_validator(mode="after")
    def _has_chances(self) -> "Recipe":
        for key in ("pod", "stay"):
            if max(getattr(self, key)) > 1:
                raise fault(f"{key}: a probability is at most 1", key)
        return self


def tasks_of(document: Document, seed: int | None) -> Iterator[Task]:
    recipe = document.parse(Recipe)
    for shape, size, steps in product(recipe.shapes, recipe.size, recipe.steps):
        if shape == "tunnels":
            graph = tunnels(Random(f"{recipe.seed if seed is None else seed} {size}"), size * size)
            hidden = _at_distance(graph, steps // 2)
        else:
            graph, hidden = grid(size, size, shape == "diagonals"), size // 2 * (size + 1)
        for pod, stay in product(map(show, recipe.pod), map(show, recipe.stay)):
            try:
                search = search_of(graph, Flags(steps, "0", [str(hidden)], pod, stay), CellTable())
            except InputError as error:
                document.fail(error.cause.removeprefix("--"), "steps")
            yield Encoding(search).task(
                f"{shape}{size}-t{steps}-pod{pod}-stay{stay}".replace(".", "_")
            )


def tunnels(random: Random, cells: int) -> Graph:
    near: list[set[int]] = [set() for _ in range(cells)]
    for cell in range(1, cells):
        for _ in range(1 + (random.random() < 0.05)):
            other = random.randrange(max(cell - 5, 0), cell)
            near[cell].add(other)
            near[other].add(cell)
    return Graph(tuple(map(str, range(cells))), tuple(tuple(sorted(each)) for each in near))


def _at_distance(graph: Graph, moves: int) -> int:
    seen, ring = {0}, {0}
    for _ in range(moves):
        ring = {there for here in ring for there in graph.neighbours[here]} - seen or ring
        seen |= ring
    return min(ring)
