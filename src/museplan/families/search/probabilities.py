"""Reads probabilities: single values, the table of cells, and the motion matrix.

Every function here raises InputError for bad input, with the file and line where there is one.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from museplan.base.errors import InputError, Place
from museplan.base.numbers import Number, brief, exact, size
from museplan.base.tables import Row, column_name, read_table
from museplan.families.search.graphs import Graph
from museplan.families.search.model import Motion

SUM_TOLERANCE = Fraction(1, 1000)
"""A sum this close to 1, such as three times 0.333, is scaled to 1."""

_DIGITS = 20
"""Longer numbers are rounded, because they would make exact validation very slow."""
_FRACTION = re.compile(r"(?P<numerator>\d{1,15}) ?/ ?(?P<denominator>[1-9]\d{0,14})")

Point = tuple[float, float]


@dataclass(frozen=True)
class CellTable:
    """The table of cells by column. Each column holds only the cells for which it is filled in."""

    prior: dict[int, Number] = field(default_factory=dict)
    pod: dict[int, Number] = field(default_factory=dict)
    stay: dict[int, Number] = field(default_factory=dict)
    points: dict[int, Point] = field(default_factory=dict)
    """The columns `x` and `y`."""


def read_option(name: str, given: str | Fraction | None) -> Number | None:
    """Return the probability that was given for the option `pod` or `stay`, if any."""
    flag = f"--{name}"
    if isinstance(given, Fraction):
        if not 0 <= given <= 1:
            raise InputError(f"'{flag}' must be a probability from 0 to 1, not {given}")
        return _rounded(given, name)

    # An option's text is read like a table's entry, but an error has no file or line to name.
    row = Row({flag: (given or "").strip()}, file="", line=0)
    try:
        probability = _unrounded(row, flag)
    except InputError as error:
        raise InputError(error.cause) from None
    return None if probability is None else _rounded(probability, name)


def read_cells(path: Path, graph: Graph) -> CellTable:
    """Read a table with the column `id`, and any of `prior`, `pod`, `stay`, `x` and `y`."""
    rows = read_table(path, ("id",), "cells")
    table = CellTable()
    columns = {"prior": table.prior, "pod": table.pod, "stay": table.stay}
    line_of: dict[int, int] = {}
    for row in rows:
        cell = graph.cell_in(row, "id")
        if cell in line_of:
            row.fail(f"the cell '{row.text('id')}' is already on line {line_of[cell]}")
        line_of[cell] = row.line

        for column, values in columns.items():
            probability = _probability_in(row, column)
            if probability is not None:
                values[cell] = probability
        x = row.number("x", signed=True)
        y = row.number("y", signed=True)
        if x is not None and y is not None:
            table.points[cell] = (float(x), float(y))

    if table == CellTable():
        raise InputError("no row gives a 'prior', 'pod', 'stay', or 'x' and 'y'", Place(str(path)))
    if not table.prior:
        return table
    subject = f"the priors on lines {rows[0].line} to {rows[-1].line}"
    return replace(table, prior=_normalised(table.prior, subject, rows[-1]))


def read_motion(path: Path, graph: Graph) -> Motion:
    """Read rows of `from`, `to` and `probability`, or of `from` and a column for each cell."""
    rows = read_table(path, ("from",), "motion")
    is_list = any("probability" in row.cells for row in rows)
    headers = None if is_list else _cells_by_header(graph, path)

    matrix: dict[int, dict[int, Number]] = {}
    first_row: dict[int, Row] = {}  # An origin's wrong sum is reported there.
    for row in rows:
        origin = graph.cell_in(row, "from")
        first_row.setdefault(origin, row)
        entries = matrix.setdefault(origin, {})
        for target, column in _targets(row, graph, headers):
            if target in entries:
                way = f"from '{row.text('from')}' to '{graph.cells[target]}'"
                row.fail(f"the way {way} stands twice")
            entries[target] = _probability_in(row, column) or 0

    for cell, name in enumerate(graph.cells):
        if cell not in matrix:
            raise InputError(f"no row says where the object goes from '{name}'", Place(str(path)))
    return tuple(
        _normalised(matrix[cell], f"the probabilities from '{name}'", first_row[cell])
        for cell, name in enumerate(graph.cells)
    )


def _targets(
    row: Row, graph: Graph, headers: Mapping[str, int] | None
) -> Iterator[tuple[int, str]]:
    """Yield each cell that a row of the motion leads to, and the column of its probability."""
    if headers is None:  # A list has one entry in each row.
        yield graph.cell_in(row, "to"), "probability"
        return
    for column in row.cells:
        if column == "from":
            continue
        if column not in headers:
            row.fail(f"the column '{column}' is no cell of the graph, and not 'probability'")
        yield headers[column], column


def _cells_by_header(graph: Graph, path: Path) -> dict[str, int]:
    headers = {column_name(name): cell for cell, name in enumerate(graph.cells)}
    if len(headers) < len(graph.cells):
        raise InputError(
            "some cells' names are too alike for a header; use the columns from, to, probability",
            Place(str(path)),
        )
    return headers


def _probability_in(row: Row, column: str) -> Number | None:
    probability = _unrounded(row, column)
    return None if probability is None else _rounded(probability, column)


def _unrounded(row: Row, column: str) -> Fraction | None:
    """Return a probability written as 0.25, 25% or 1/4, or None for an empty entry."""
    written = row.text(column)
    if parts := _FRACTION.fullmatch(written):
        probability = Fraction(int(parts["numerator"]), int(parts["denominator"]))
    else:
        # No probability has thousands, so 0,125 and 1,000 hold decimal commas.
        plain = written.removesuffix("%").strip().replace(",", ".")
        number = replace(row, cells={column: plain}, decimal=".").number(column)
        if number is None:
            return None
        probability = Fraction(number, 100 if written.endswith("%") else 1)
    if probability > 1:
        row.fail(f"'{column}' must be a probability from 0 to 1, not {written}")
    return probability


def _rounded(probability: Fraction, column: str) -> Number:
    """Round to `_DIGITS` decimal places, or for `pod` to so many significant digits."""
    denominator = 10**_DIGITS
    if column == "pod":
        # All that a path finds is a multiple of a pod, so a tiny one must not become 0.
        while 0 < probability * denominator < 10 ** (_DIGITS - 1):
            denominator *= 10
    if probability.denominator > denominator:
        probability = Fraction(round(probability * denominator), denominator)
    return exact(probability)


def _normalised(entries: Mapping[int, Number], subject: str, row: Row) -> dict[int, Number]:
    """Return the entries above 0, scaled to a sum of 1. A sum far from 1 is blamed on the row."""
    total = sum(entries.values())
    if size(total - 1) > SUM_TOLERANCE:
        row.fail(f"{subject} add up to {brief(total)}, not 1")
    return {cell: exact(Fraction(entry, total)) for cell, entry in entries.items() if entry > 0}
