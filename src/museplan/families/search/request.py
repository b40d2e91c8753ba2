"""What the user typed and stored, as a request to the pipeline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from museplan.base.errors import InputError
from museplan.base.numbers import Number, exact
from museplan.base.tables import Row
from museplan.families.request import Answer, Request
from museplan.families.search.chances import CellTable, chance_in, read_cells, read_motion
from museplan.families.search.graphs import Graph
from museplan.families.search.model import Search, random_walk
from museplan.families.search.pddl import Encoding
from museplan.families.search.recognised import SearchTask
from museplan.runtime.result import Result

MAX_STEPS = 1_000
MAX_WORK = 1_000_000
"""Steps times motion entries, which is what validating one path takes."""


@dataclass(frozen=True)
class Flags:
    """Each field is a flag of `museplan search`."""

    steps: int
    start: str
    objects: Sequence[str] = ()
    pod: str | None = None
    stay: str | None = None
    cells: Path | None = None
    motion: Path | None = None


class SearchRequest(Request):
    def __init__(self, graph: Graph, flags: Flags, picture: Path | None = None) -> None:
        self._graph, self._picture = graph, picture
        self._table = read_cells(flags.cells, graph) if flags.cells else CellTable()
        self._encoding = Encoding(search_of(graph, flags, self._table))
        self.task, self.legend = self._encoding.task(), self._encoding.legend
        self.recognised: SearchTask = SearchTask(self._encoding)

    def answer(self, result: Result) -> Answer:
        if result.plan is None:
            return Answer("", {"path": None})
        search, walk, files = self._encoding.search, self._encoding.walk(result.plan), {}
        if self._picture:
            from museplan.families.search.picture import svg  # Imports numpy.

            files[self._picture] = svg(search, walk, self._graph.columns, self._table.points)
        path = [
            cell if self._graph.columns else search.cells[cell] for cell in (search.start, *walk)
        ]
        return Answer(self.recognised.describe(result.plan), {"path": path}, files)


def search_of(graph: Graph, flags: Flags, table: CellTable) -> Search:
    if not 1 <= flags.steps <= MAX_STEPS:
        raise InputError(f"--steps must be from 1 to {MAX_STEPS:,}, not {flags.steps}")
    if flags.motion and (flags.stay or table.stay):
        raise InputError("--motion already says how often the object stays; give no 'stay'")
    if flags.motion:
        motion = read_motion(flags.motion, graph)
    else:
        motion = random_walk(graph.neighbours, _per_cell(graph, "stay", flags.stay, table.stay))
    if flags.steps * sum(map(len, motion)) > MAX_WORK:
        raise InputError(f"steps times the object's possible moves pass the limit of {MAX_WORK:,}")
    prior = _prior(graph, flags.objects, table.prior)
    return Search(
        graph.cells,
        graph.neighbours,
        _cell(graph, "--start", flags.start),
        flags.steps,
        tuple(prior.get(cell, 0) for cell in range(len(graph.cells))),
        _per_cell(graph, "pod", flags.pod, table.pod),
        motion,
    )


def _cell(graph: Graph, flag: str, name: str) -> int:
    if (cell := graph.find(name)) is None:
        raise InputError(f"{flag}: {graph.unknown(name)}")
    return cell


def _prior(graph: Graph, texts: Sequence[str], given: dict[int, Number]) -> dict[int, Number]:
    if bool(texts) == bool(given):
        raise InputError("give either --object, or a column 'prior' in --cells")
    cells: set[int] = set()
    for text in texts:
        if graph.find(text) is None and text.strip().lower() == "all":
            cells.update(range(len(graph.cells)))
        else:
            names = text.split(",") if graph.find(text) is None else [text]
            cells.update(_cell(graph, "--object", name) for name in names)
    return given or dict.fromkeys(cells, exact(Fraction(1, len(cells))))


def _per_cell(
    graph: Graph, name: str, text: str | None, given: Mapping[int, Number]
) -> tuple[Number, ...]:
    """The table's values, and the flag's for the other cells."""
    try:
        default = chance_in(Row({f"--{name}": (text or "").strip()}, "", 0), f"--{name}")
    except InputError as error:
        raise InputError(error.cause) from None
    if default is None and len(given) < len(graph.cells):
        lacking = next(cell for i, cell in enumerate(graph.cells) if i not in given)
        raise InputError(f"give --{name}, or a '{name}' in --cells for the cell '{lacking}'")
    return tuple(given.get(cell, default or 0) for cell in range(len(graph.cells)))
