"""The graph on which the searcher walks: a grid, or a table of edges."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.spelling import name_key
from museplan.base.tables import Row, read_table

MAX_CELLS = 10_000

_GRID = re.compile(r"grid:\s*(?P<rows>\d{1,9})(?:\s*[x×]\s*(?P<columns>\d{1,9}))?")

# Moves on a grid, as rows down and columns to the right.
_STRAIGHT = ((-1, 0), (0, -1), (0, 1), (1, 0))
_DIAGONAL = ((-1, -1), (-1, 1), (1, -1), (1, 1))


@dataclass(frozen=True)
class Graph:
    cells: tuple[str, ...]
    """The cells' names."""
    neighbours: tuple[tuple[int, ...], ...]
    """Where an edge leads from each cell, in rising order and without the cell itself."""
    columns: int = 0
    """The width of a grid. Any other graph has 0."""

    @property
    def is_grid(self) -> bool:
        return self.columns > 0

    @cached_property
    def _cell_by_key(self) -> dict[str, int]:
        return {name_key(name): cell for cell, name in enumerate(self.cells)}

    def find(self, name: str) -> int | None:
        """Return the cell of that name, in any letter case and spacing, or None."""
        return self._cell_by_key.get(name_key(name))

    def unknown_cell_message(self, name: str) -> str:
        if self.is_grid:
            hint = f"; its cells are 0 to {len(self.cells) - 1}, by rows"
        else:
            hint = suggestion(name, self.cells)
        return f"the graph has no cell '{name}'{hint}"

    def cell_in(self, row: Row, column: str) -> int:
        """Return the cell that a table's row names in the column. Raises InputError."""
        name = row.required(column)
        cell = self.find(name)
        if cell is None:
            row.fail(self.unknown_cell_message(name))
        return cell


def read_graph(name: str, diagonals: bool = False) -> Graph:
    """Return the graph for `grid:N`, `grid:ROWSxCOLUMNS` or a file's name. Raises InputError."""
    if size := _GRID.fullmatch(name.strip().lower()):
        rows = int(size["rows"])
        columns = int(size["columns"] or rows)
        return grid(rows, columns, diagonals)
    if name.lower().startswith("grid") and not Path(name).exists():
        raise InputError(f"'{name}' is no file; write a grid as grid:11 or grid:5x8")
    if diagonals:
        raise InputError("--diagonals is for grids")
    edges = read_table(Path(name), ("from", "to"), "edges")
    if not edges:
        raise InputError("there are no edges below the header", Place(name))
    return _graph_of_edges(edges)


def grid(rows: int, columns: int, diagonals: bool = False) -> Graph:
    """Return a grid whose cells are numbered by rows from 0. Raises InputError for a bad size."""
    cell_count = rows * columns
    if not 1 <= cell_count <= MAX_CELLS:
        raise InputError(f"a grid has 1 to {MAX_CELLS:,} cells, not {cell_count:,}")
    moves = _STRAIGHT + _DIAGONAL if diagonals else _STRAIGHT

    neighbours = []
    for row, column in product(range(rows), range(columns)):
        adjacent = []
        for down, right in moves:
            if 0 <= row + down < rows and 0 <= column + right < columns:
                adjacent.append((row + down) * columns + column + right)
        neighbours.append(tuple(sorted(adjacent)))
    names = tuple(str(cell) for cell in range(cell_count))
    return Graph(names, tuple(neighbours), columns)


def _graph_of_edges(edges: Sequence[Row]) -> Graph:
    names: list[str] = []
    cell_by_key: dict[str, int] = {}

    def cell_named(name: str) -> int:
        # A cell gets its number and its spelling from its first mention.
        key = name_key(name)
        if key not in cell_by_key:
            cell_by_key[key] = len(names)
            names.append(name)
        return cell_by_key[key]

    adjacent: dict[int, set[int]] = defaultdict(set)
    for edge in edges:
        origin = cell_named(edge.required("from"))
        target = cell_named(edge.required("to"))
        if len(names) > MAX_CELLS:
            edge.fail(f"more cells than the limit of {MAX_CELLS:,}")
        adjacent[origin].add(target)
        if not edge.flag("one_way"):
            adjacent[target].add(origin)

    # The searcher can always stay, so an edge from a cell to itself adds nothing.
    neighbours = [sorted(adjacent[cell] - {cell}) for cell in range(len(names))]
    return Graph(tuple(names), tuple(map(tuple, neighbours)))
