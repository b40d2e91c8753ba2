"""Builds a Search from what the user gave: a graph, options and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from museplan.base.errors import InputError
from museplan.base.numbers import Number, exact
from museplan.families.search.graphs import Graph
from museplan.families.search.model import Motion, Search, random_walk
from museplan.families.search.probabilities import CellTable, read_motion, read_option

MAX_STEPS = 1_000
MAX_WORK = 1_000_000
"""The limit on steps times flows, which is the work of validating one path."""


@dataclass(frozen=True)
class Scenario:
    """Each field is an option of `museplan search`, not yet checked."""

    steps: int
    start: str
    objects: Sequence[str] = ()
    pod: str | Fraction | None = None
    stay: str | Fraction | None = None
    cells: Path | None = None
    motion: Path | None = None


def search_of(graph: Graph, scenario: Scenario, table: CellTable) -> Search:
    """Return the search, given the table that `scenario.cells` holds. Raises InputError."""
    if not 1 <= scenario.steps <= MAX_STEPS:
        raise InputError(f"--steps must be from 1 to {MAX_STEPS:,}, not {scenario.steps}")
    motion = _motion(graph, scenario, table)
    if scenario.steps * sum(map(len, motion)) > MAX_WORK:
        raise InputError(f"steps times the object's possible moves pass the limit of {MAX_WORK:,}")
    prior = _prior(graph, scenario.objects, table.prior)
    return Search(
        cells=graph.cells,
        neighbours=graph.neighbours,
        start=_cell(graph, "--start", scenario.start),
        steps=scenario.steps,
        prior=tuple(prior.get(cell, 0) for cell in range(len(graph.cells))),
        pod=_per_cell(graph, "pod", scenario.pod, table.pod),
        motion=motion,
    )


def _motion(graph: Graph, scenario: Scenario, table: CellTable) -> Motion:
    if scenario.motion is None:
        stay = _per_cell(graph, "stay", scenario.stay, table.stay)
        return random_walk(graph.neighbours, stay)
    if scenario.stay not in (None, "") or table.stay:
        raise InputError("--motion already says how often the object stays; give no 'stay'")
    return read_motion(scenario.motion, graph)


def _prior(graph: Graph, objects: Sequence[str], column: dict[int, Number]) -> dict[int, Number]:
    """Return the table's column, or else equal probabilities for the cells of `--object`."""
    if bool(objects) == bool(column):
        raise InputError("give either --object, or a column 'prior' in --cells")
    if column:
        return column
    cells: set[int] = set()
    for text in objects:
        cells.update(_object_cells(graph, text))
    return dict.fromkeys(cells, exact(Fraction(1, len(cells))))


def _object_cells(graph: Graph, text: str) -> Sequence[int]:
    """Return the cells that one `--object` stands for."""
    # A cell may itself be called "all", or have a comma in its name.
    cell = graph.find(text)
    if cell is not None:
        return [cell]
    if text.strip().lower() == "all":
        return range(len(graph.cells))
    return [_cell(graph, "--object", name) for name in text.split(",")]


def _cell(graph: Graph, flag: str, name: str) -> int:
    cell = graph.find(name)
    if cell is None:
        raise InputError(f"{flag}: {graph.unknown_cell_message(name)}")
    return cell


def _per_cell(
    graph: Graph, name: str, option: str | Fraction | None, column: Mapping[int, Number]
) -> tuple[Number, ...]:
    """Return each cell's `pod` or `stay`: the table's if it has one, and else the option's."""
    default = read_option(name, option)
    values = []
    for cell, cell_name in enumerate(graph.cells):
        value = column.get(cell, default)
        if value is None:
            raise InputError(f"give --{name}, or a '{name}' in --cells for the cell '{cell_name}'")
        values.append(value)
    return tuple(values)
