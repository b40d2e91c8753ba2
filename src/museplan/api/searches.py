"""Planning the path that most probably finds a moving object."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, Unpack

from museplan.api.options import SolveOptions
from museplan.api.solving import solve_request
from museplan.base.errors import InputError
from museplan.base.writing import check_picture
from museplan.families.search.graphs import read_graph
from museplan.families.search.request import SearchRequest
from museplan.families.search.scenario import Scenario
from museplan.runtime.result import Result

Cell = int | str
Probability = float | Fraction | Decimal | str


@dataclass(frozen=True)
class SearchPath:
    """What `plan_search` returns."""

    result: Result
    """Its `value` is the exact probability that the path finds the object."""
    path: tuple[Cell, ...] | None
    """The start and then each step's cell: numbers on a grid, and otherwise names.

    It is None if the planner gave no path, and `result` then says why.
    """
    _request: SearchRequest = field(repr=False, compare=False)

    def to_text(self) -> str:
        """Return the table of steps that the command prints, or else why there is no path."""
        if self.result.plan is None:
            return f"{self.result.status}: {self.result.message}\n"
        return self._request.recognised.describe(self.result.plan)

    def to_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        path = None if self.path is None else list(self.path)
        return {**self.result.to_json(), "path": path}

    def to_svg(self) -> str:
        """Return the picture that `--picture` writes. Raises ValueError if there is no path."""
        if self.result.plan is None:
            raise ValueError(f"there is no path to draw: {self.result.message}")
        return self._request.svg(self.result.plan)


def plan_search(
    graph: str | Path,
    *,
    steps: int,
    start: Cell,
    object: Cell | Iterable[Cell] | None = None,
    pod: Probability | None = None,
    stay: Probability | None = None,
    diagonals: bool = False,
    cells: str | Path | None = None,
    motion: str | Path | None = None,
    **options: Unpack[SolveOptions],
) -> SearchPath:
    """Plan the path of `steps` searches that most probably finds a moving object.

    The arguments mean what those of `museplan search` mean:

    - `graph` is "grid:N", "grid:ROWSxCOLUMNS", or the file of a table of edges.
    - `start` is the searcher's cell, and `object` the cell or the equally likely cells where the
      object is at step 1, or "all".
    - `pod` is the probability that a search of the object's cell finds it, and `stay` that the
      object stays for a step. Each is a number or a text such as "60%" or "1/3". A float means
      the decimal that it prints as, so 0.6 is exactly 3/5.
    - `cells` and `motion` are the files of tables with a value for each cell, and of the
      object's transition matrix.

    A limit or Ctrl-C returns the best path so far. Bad input raises InputError.
    """
    started = time.monotonic()
    request = search_request(
        graph,
        steps=steps,
        start=start,
        objects=object,
        pod=pod,
        stay=stay,
        diagonals=diagonals,
        cells=cells,
        motion=motion,
    )
    result = solve_request(request, started, **options)
    path = None if result.plan is None else request.path(result.plan)
    return SearchPath(result, path, request)


def search_request(
    graph: str | Path,
    *,
    steps: int,
    start: Cell,
    objects: Cell | Iterable[Cell] | None,
    pod: Probability | None,
    stay: Probability | None,
    diagonals: bool,
    cells: str | Path | None,
    motion: str | Path | None,
    picture: Path | None = None,
) -> SearchRequest:
    """Read and check the arguments of `plan_search` or of the command. Raises InputError."""
    if not isinstance(graph, str | Path):
        raise InputError("the graph must be a text such as 'grid:11', or the file of its edges")
    scenario = Scenario(
        steps=_step_count(steps),
        start=str(start),
        objects=_cell_names(objects),
        pod=_probability(pod),
        stay=_probability(stay),
        cells=_file("cells", cells),
        motion=_file("motion", motion),
    )
    if picture:  # A picture that cannot be written should fail before the solve, not after it.
        tables = [file for file in (scenario.cells, scenario.motion) if file]
        check_picture(picture, Path(graph), *tables)
    return SearchRequest(read_graph(str(graph), diagonals), scenario, picture)


def _step_count(steps: int) -> int:
    try:
        return int(str(steps))  # By way of its text, so that 2.5 is refused and not cut to 2.
    except ValueError:
        raise InputError(f"--steps must be a whole number, not {steps!r}") from None


def _cell_names(cells: Cell | Iterable[Cell] | None) -> list[str]:
    if cells is None:
        return []
    if isinstance(cells, Mapping):  # Taking only its keys would drop the weights in silence.
        raise InputError("--object takes equally likely cells; give a column 'prior' in --cells")
    if isinstance(cells, str) or not isinstance(cells, Iterable):
        return [str(cells)]
    return [str(cell) for cell in cells]


def _probability(given: Probability | None) -> str | Fraction | None:
    if given is None or isinstance(given, Fraction):
        return given
    # A float's text is the shortest decimal that rounds to it, which is what its author wrote.
    return str(given)


def _file(option: str, given: str | Path | None) -> Path | None:
    if given is None:
        return None
    if not isinstance(given, str | Path):
        raise InputError(f"--{option} must be the file of a table, not a {type(given).__name__}")
    return Path(given)
