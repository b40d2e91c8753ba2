"""Places the cells of a search in a picture. All lengths are in the picture's own units."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from museplan.families.search.arrays import Floats
from museplan.families.search.model import Search
from museplan.families.search.probabilities import Point

EXTENT = 640
"""The greatest distance between two centres, across or down."""
MARGIN = 44
"""From the outermost centres to the picture's border."""

_MAX_SQUARE_SIDE = 80
_MAX_CIRCLE_RADIUS = 22
_MAX_CELLS_ON_SPRINGS = 600
"""A spring layout of more cells would take too long."""


@dataclass(frozen=True)
class Layout:
    centres: Floats
    """A row of x and y for each cell. As in SVG, y grows downwards."""
    radius: float
    is_grid: bool
    """A grid's cells are squares that touch. Any other graph's are circles joined by lines."""


def lay_out(search: Search, columns: int, given: Mapping[int, Point]) -> Layout:
    """Return a layout. `columns` is a grid's width or 0, and `given` the user's coordinates."""
    points = _unscaled_points(search, columns, given)
    points = points - points.min(axis=0)
    scale = EXTENT / (points.max() or 1)
    if columns:
        scale = min(scale, _MAX_SQUARE_SIDE)
        radius = scale / 2
    else:
        # If the cells were evenly spread, there would be room for another between any two.
        spacing = EXTENT / len(points) ** 0.5
        radius = min(_MAX_CIRCLE_RADIUS, spacing / 4)
    return Layout(points * scale + MARGIN, radius, is_grid=columns > 0)


def _unscaled_points(search: Search, columns: int, given: Mapping[int, Point]) -> Floats:
    cells = range(len(search.cells))
    if columns:
        return np.array([(cell % columns, cell // columns) for cell in cells], np.float64)
    if len(given) == len(cells):
        points = np.array([given[cell] for cell in cells])
        points[:, 1] *= -1  # The user's y grows upwards, as on a map.
        return points

    import networkx  # Slow to import.

    graph = networkx.Graph({cell: list(search.neighbours[cell]) for cell in cells})
    if len(cells) <= _MAX_CELLS_ON_SPRINGS and networkx.is_connected(graph):
        positions = networkx.kamada_kawai_layout(graph)
    else:
        positions = networkx.circular_layout(graph)
    return np.array([positions[cell] for cell in cells])
