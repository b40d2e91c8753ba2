"""Where the searcher can walk: a grid, or a table of edges."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path

from museplan.base.errors import InputError, Place, suggestion
from museplan.base.spelling import name_key
from museplan.base.tables import Row, read_table

MAX_CELLS = 10_000

_GRID = re.compile(r"grid:\s*(\d{1,9})(?:\s*[x×]\s*(\d{1,9}))?")


@dataclass(frozen=True)
class Graph:
    cells: tuple[str, ...]
    neighbours: tuple[tuple[int, ...], ...]
    columns: int = 0
    """Only a grid has them."""

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name_key(cell): number for number, cell in enumerate(self.cells)}

    def find(self, name: str) -> int | None:
        return self._numbers.get(name_key(name))

    def unknown(self, name: str) -> str:
        hint = f"; its cells are 0 to {len(self.cells) - 1}, by rows" * bool(self.columns)
        return f"the graph has no cell '{name}'{hint or suggestion(name, self.cells)}"

    def cell_in(self, row: Row, column: str) -> int:
        found = self.find(row.required(column))
        return row.fail(self.unknown(row.text(column))) if found is None else found


def read_graph(name: str, diagonals: bool = False) -> Graph:
    """`grid:N`, `grid:ROWSxCOLUMNS`, or a file."""
    if size := _GRID.fullmatch(name.strip().lower()):
        return grid(int(size[1]), int(size[2] or size[1]), diagonals)
    if name.lower().startswith("grid") and not Path(name).exists():
        raise InputError(f"'{name}' is no file; write a grid as grid:11 or grid:5x8")
    if diagonals:
        raise InputError("--diagonals is for grids")
    return _from_rows(read_table(Path(name), ("from", "to"), "edges"), name)


def grid(rows: int, columns: int, diagonals: bool = False) -> Graph:
    if not 1 <= rows * columns <= MAX_CELLS:
        raise InputError(f"a grid has 1 to {MAX_CELLS:,} cells, not {rows * columns:,}")
    moves = [(a, b) for a, b in product((-1, 0, 1), repeat=2) if a or b]
    moves = [move for move in moves if diagonals or 0 in move]

    def near(row: int, column: int) -> tuple[int, ...]:
        places = ((row + down, column + right) for down, right in moves)
        return tuple(r * columns + c for r, c in places if 0 <= r < rows and 0 <= c < columns)

    neighbours = tuple(near(*divmod(cell, columns)) for cell in range(rows * columns))
    return Graph(tuple(map(str, range(rows * columns))), neighbours, columns)


def _from_rows(rows: Sequence[Row], file: str) -> Graph:
    if not rows:
        raise InputError("there are no edges below the header", Place(file))
    numbers: dict[str, int] = {}
    cells: list[tuple[str, set[int]]] = []
    for row in rows:
        names = row.required("from"), row.required("to")
        for name in names:
            if numbers.setdefault(name_key(name), len(cells)) == len(cells):
                cells.append((name, set()))
        if len(cells) > MAX_CELLS:
            row.fail(f"more cells than the limit of {MAX_CELLS:,}")
        here, there = (numbers[name_key(name)] for name in names)
        cells[here][1].add(there)
        if not row.flag("one_way"):
            cells[there][1].add(here)
    neighbours = (tuple(sorted(onward - {cell})) for cell, (_, onward) in enumerate(cells))
    return Graph(tuple(name for name, _ in cells), tuple(neighbours))
