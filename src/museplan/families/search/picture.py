"""Draws a walk as SVG, over a map of where the object is likely to be."""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import pairwise

import numpy as np

from museplan.base.terminal import printable
from museplan.families.search import check
from museplan.families.search.arrays import Floats, arrays_of, unsearched
from museplan.families.search.layout import EXTENT, MARGIN, Layout, lay_out
from museplan.families.search.model import Search, Walk
from museplan.families.search.probabilities import Point

_PALE_BLUE = np.array([247, 249, 252])
_DEEP_BLUE = np.array([70, 135, 200])
_RED = "#b3261e"

_CAPTION_HEIGHT = 56
_CAPTION_FONT_SIZE = 14
_CAPTION_LINE_HEIGHT = 20

_MAX_NAMED_CELLS = 150
"""With more cells, a name shows only when the pointer is over its cell."""
_NAME_INSIDE_SQUARE = -4
_NAME_BELOW_CIRCLE = 11
"""From a cell's lower border down to the baseline of its name."""

_MAX_ROUTE_WIDTH = 3
_MAX_LISTED_VISITS = 3
_RADIUS_PER_FONT_SIZE = 2.2
_MIN_FONT_SIZE = 6
_MAX_FONT_SIZE = 13


def svg(search: Search, walk: Walk, columns: int, points: Mapping[int, Point]) -> str:
    """Return the picture. `columns` is a grid's width or 0, and `points` the user's coordinates."""
    layout = lay_out(search, columns, points)
    width, height = layout.centres.max(axis=0) + MARGIN
    mean_masses = unsearched(arrays_of(search), search.steps).mean(axis=0)
    peak = mean_masses.max()
    value = float(check.value(search, walk))
    title = f"{search.steps} steps, in red, find the object with probability {value:.4f}."
    key = f"Blue: its mean chance of being there if nobody searched, up to {peak:.2g}."

    # The caption needs the full width, even below a narrow grid.
    view_box = f"0 0 {max(width, EXTENT):.0f} {height + _CAPTION_HEIGHT:.0f}"
    elements = [
        f'<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" viewBox="{view_box}">',
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    # Each layer is drawn over those before it.
    if not layout.is_grid:
        elements += _edges(search, layout)
    elements += _cells(search, layout, mean_masses / peak)
    elements += _route(search, walk, layout)
    elements += _visits(search, walk, layout)
    elements += _caption([title, key], top=height)
    elements.append("</svg>")
    return "\n".join(elements) + "\n"


def _edges(search: Search, layout: Layout) -> Iterator[str]:
    for origin, targets in enumerate(search.neighbours):
        for target in targets:
            yield _line(layout, origin, target, 'stroke="#aab"')


def _cells(search: Search, layout: Layout, shares: Floats) -> Iterator[str]:
    """Yield each cell's shape and name. Its share, from 0 to 1, says how blue it is."""
    radius = layout.radius
    side = 2 * radius
    if layout.is_grid:
        corner_radius = 0.0
        name_offset = radius + _NAME_INSIDE_SQUARE
    else:
        corner_radius = radius
        name_offset = radius + _NAME_BELOW_CIRCLE

    for cell, (x, y) in enumerate(layout.centres):
        name = escape(printable(search.cells[cell]))
        depth = shares[cell] ** 0.5  # The root keeps small probabilities visible.
        red, green, blue = (_PALE_BLUE + (_DEEP_BLUE - _PALE_BLUE) * depth).astype(int)
        yield (
            f'<rect x="{x - radius:.1f}" y="{y - radius:.1f}" '
            f'width="{side:.1f}" height="{side:.1f}" rx="{corner_radius:.1f}" '
            f'stroke="#ccd" fill="rgb({red},{green},{blue})"><title>{name}</title></rect>'
        )
        if len(search.cells) <= _MAX_NAMED_CELLS:
            yield _label(x, y + name_offset, name, 'font-size="10" fill="#223"')


def _route(search: Search, walk: Walk, layout: Layout) -> Iterator[str]:
    width = min(layout.radius / 2, _MAX_ROUTE_WIDTH)
    style = f'stroke="{_RED}" stroke-width="{width:.1f}" stroke-linecap="round"'
    for here, there in pairwise((search.start, *walk)):
        yield _line(layout, here, there, style)


def _visits(search: Search, walk: Walk, layout: Layout) -> Iterator[str]:
    """Label each cell of the route with the steps at which the searcher is there."""
    visits: dict[int, list[str]] = {search.start: ["start"]}
    for step, cell in enumerate(walk, 1):
        visits.setdefault(cell, []).append(str(step))

    font_size = np.clip(layout.radius / _RADIUS_PER_FONT_SIZE, _MIN_FONT_SIZE, _MAX_FONT_SIZE)
    # A white outline keeps the numbers readable on top of the route.
    style = (
        f'font-size="{font_size:.0f}" font-weight="bold" fill="{_RED}" '
        'stroke="white" stroke-width="3" paint-order="stroke"'
    )
    for cell, steps in visits.items():
        listed = steps
        if len(steps) > _MAX_LISTED_VISITS:  # The tooltip still has them all.
            listed = [*steps[: _MAX_LISTED_VISITS - 1], "…"]
        markup = f"<title>{', '.join(steps)}</title>{','.join(listed)}"
        x, y = layout.centres[cell]
        yield _label(x, y - layout.radius / 4, markup, style)


def _caption(lines: Sequence[str], top: float) -> Iterator[str]:
    for index, line in enumerate(lines):
        baseline = top + _CAPTION_LINE_HEIGHT * index + _CAPTION_FONT_SIZE
        yield f'<text x="12" y="{baseline:.0f}" font-size="{_CAPTION_FONT_SIZE}">{line}</text>'


def _line(layout: Layout, origin: int, target: int, style: str) -> str:
    x1, y1 = layout.centres[origin]
    x2, y2 = layout.centres[target]
    return f'<path d="M{x1:.1f},{y1:.1f} L{x2:.1f},{y2:.1f}" {style}/>'


def _label(x: float, y: float, markup: str, style: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="middle" {style}>{markup}</text>'
