"""`museplan search`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from museplan.api.solving import Request
from museplan.base.writing import check_picture


def search(
    graph: Annotated[str, Argument(help="grid:N, grid:ROWSxCOLUMNS, or a table of edges.")],
    steps: Annotated[int, Option(metavar="T", help="How many searches there is time for.")],
    start: Annotated[str, Option(metavar="CELL", help="Where the searcher starts.")],
    objects: Annotated[
        list[str] | None,
        Option(
            "--object", metavar="A,B|all", help="Where the object is at step 1, equally likely."
        ),
    ] = None,
    pod: Annotated[
        str | None, Option(metavar="P", help="The chance that a search of its cell finds it.")
    ] = None,
    stay: Annotated[
        str | None, Option(metavar="RHO", help="The chance that it stays for a step.")
    ] = None,
    diagonals: Annotated[bool, Option("--diagonals", help="Join a grid's corners too.")] = False,
    cells: Annotated[
        Path | None, Option(metavar="FILE", help="A table of id, prior, pod, stay, x and y.")
    ] = None,
    motion: Annotated[Path | None, Option(metavar="FILE", help="The motion matrix.")] = None,
    picture: Annotated[Path | None, Option(metavar="FILE", help="Draw the path, as SVG.")] = None,
) -> Request:
    """Plan the path that most probably finds a moving object."""
    from museplan.families.search.graphs import read_graph
    from museplan.families.search.request import SearchRequest
    from museplan.families.search.scenario import Scenario

    if picture:
        check_picture(picture, Path(graph), *filter(None, (cells, motion)))
    scenario = Scenario(steps, start, objects or (), pod, stay, cells, motion)
    return SearchRequest(read_graph(graph, diagonals), scenario, picture)
