"""Reads probabilities: the table of cells, and the motion matrix."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import NoReturn

from museplan.base.errors import InputError, Place
from museplan.base.numbers import Number, brief, exact, size
from museplan.base.tables import Row, column_name, read_table
from museplan.families.search.graphs import Graph
from museplan.families.search.model import Motion

ROUNDING = Fraction(1, 1000)
"""A sum this close to 1, such as three times 0.333, is scaled to 1."""

_COLUMNS = ("prior", "pod", "stay")
_FINEST = 10**20

Point = tuple[float, float]


@dataclass(frozen=True)
class CellTable:
    """Each column holds the cells for which it was filled in."""

    prior: dict[int, Number] = field(default_factory=dict)
    pod: dict[int, Number] = field(default_factory=dict)
    stay: dict[int, Number] = field(default_factory=dict)
    points: dict[int, Point] = field(default_factory=dict)


def chance_in(row: Row, column: str) -> Number | None:
    """A probability, written as 0.25, 25% or 1/4."""
    written = row.text(column)
    if parts := re.fullmatch(r"(\d{1,15}) ?/ ?([1-9]\d{0,14})", written):
        chance: Number | None = Fraction(int(parts[1]), int(parts[2]))
    else:
        # No probability has thousands, so 0,125 and 1,000 hold decimal commas.
        plain = written.removesuffix("%").strip().replace(",", ".")
        chance = replace(row, cells={column: plain}, decimal=".").number(column)
        chance = chance and Fraction(chance, 100 if written.endswith("%") else 1)
    if chance is None:
        return None
    if chance > 1:
        row.fail(f"'{column}' must be a probability from 0 to 1, not {written}")
    # Floats saved in full would make exact validation very slow.
    return exact(
        chance if chance.denominator <= _FINEST else Fraction(round(chance * _FINEST), _FINEST)
    )


def read_cells(path: Path, graph: Graph) -> CellTable:
    table, lines = CellTable(), dict[int, int]()
    rows = read_table(path, ("id",), "cells")
    for row in rows:
        cell = graph.cell_in(row, "id")
        if lines.setdefault(cell, row.line) != row.line:
            row.fail(f"the cell '{row.text('id')}' is already on line {lines[cell]}")
        for column in _COLUMNS:
            if (chance := chance_in(row, column)) is not None:
                getattr(table, column)[cell] = chance
        x, y = row.number("x", signed=True), row.number("y", signed=True)
        if x is not None and y is not None:
            table.points[cell] = float(x), float(y)
    if table == CellTable():
        raise InputError("no row gives a 'prior', 'pod', 'stay', or 'x' and 'y'", Place(str(path)))
    if not table.prior:
        return table
    what = f"the priors on lines {rows[0].line} to {rows[-1].line}"
    return replace(table, prior=_scaled_to_one(table.prior, what, rows[-1].fail))


def read_motion(path: Path, graph: Graph) -> Motion:
    """Rows of `from`, `to` and `probability`; or `from` and then a column for each cell."""
    rows = read_table(path, ("from",), "motion")
    listed = any("probability" in row.cells for row in rows)
    headers = {} if listed else _headers(graph, path)
    chances: dict[int, dict[int, Number]] = {}
    first: dict[int, Row] = {}
    for row in rows:
        cell = graph.cell_in(row, "from")
        first.setdefault(cell, row)
        known = chances.setdefault(cell, {})
        for column in ["probability"] if listed else [c for c in row.cells if c != "from"]:
            target = graph.cell_in(row, "to") if listed else headers.get(column)
            if target is None:
                row.fail(f"the column '{column}' is no cell of the graph, and not 'probability'")
            if target in known:
                row.fail(
                    f"the way from '{row.text('from')}' to '{graph.cells[target]}' stands twice"
                )
            known[target] = chance_in(row, column) or 0
    for cell, name in enumerate(graph.cells):
        if cell not in chances:
            raise InputError(f"no row says where the object goes from '{name}'", Place(str(path)))
    return tuple(
        _scaled_to_one(chances[cell], f"the probabilities from '{name}'", first[cell].fail)
        for cell, name in enumerate(graph.cells)
    )


def _headers(graph: Graph, path: Path) -> dict[str, int]:
    headers = {column_name(name): cell for cell, name in enumerate(graph.cells)}
    if len(headers) < len(graph.cells):
        cause = (
            "some cells' names are too alike for a header; use the columns from, to, probability"
        )
        raise InputError(cause, Place(str(path)))
    return headers


def _scaled_to_one(
    chances: Mapping[int, Number], what: str, fail: Callable[[str], NoReturn]
) -> dict[int, Number]:
    total = sum(chances.values())
    if size(total - 1) > ROUNDING:
        fail(f"{what} add up to {brief(total)}, not 1")
    return {cell: exact(Fraction(chance, total)) for cell, chance in chances.items() if chance}
