"""`museplan search`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.api.solving import Request

Graph = Annotated[str, Argument(help="grid:N, grid:ROWSxCOLUMNS, or a table of edges.")]
Steps = Annotated[int, Option(metavar="T", help="How many searches there is time for.")]
Start = Annotated[str, Option(metavar="CELL", help="Where the searcher starts.")]
Objects = Annotated[
    list[str] | None,
    Option("--object", metavar="A,B|all", help="Where the object is at step 1, equally likely."),
]
Pod = Annotated[
    str | None,
    Option(metavar="P", help="The chance that a search of its cell finds it."),
]
Stay = Annotated[str | None, Option(metavar="RHO", help="The chance that it stays for a step.")]
Diagonals = Annotated[bool, Option("--diagonals", help="Join a grid's corners too.")]
Cells = Annotated[
    Path | None,
    Option(metavar="FILE", help="A table of id, prior, pod, stay, x and y."),
]
Motion = Annotated[Path | None, Option(metavar="FILE", help="The motion matrix.")]
Picture = Annotated[Path | None, Option(metavar="FILE", help="Draw the path, as SVG.")]


def search(
    graph: Graph,
    steps: Steps,
    start: Start,
    objects: Objects = None,
    pod: Pod = None,
    stay: Stay = None,
    diagonals: Diagonals = False,
    cells: Cells = None,
    motion: Motion = None,
    picture: Picture = None,
) -> Request:
    """Plan the path that most probably finds a moving object."""
    # Imported late, so that other commands need not wait for the readers of tables.
    from museplan.api.searches import search_request

    return search_request(
        graph,
        steps=steps,
        start=start,
        objects=objects,
        pod=pod,
        stay=stay,
        diagonals=diagonals,
        cells=cells,
        motion=motion,
        picture=picture,
    )
