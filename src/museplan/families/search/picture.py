"""A walk over the map of where the object is likely to be, as SVG."""

from collections.abc import Iterator, Mapping
from html import escape
from itertools import pairwise

import numpy as np

from museplan.base.terminal import printable
from museplan.families.search import check
from museplan.families.search.arrays import Floats, arrays_of, unsearched
from museplan.families.search.model import Search, Walk

_SIZE, _MARGIN, _CAPTION = 640, 44, 56
_PALE, _DEEP = np.array([247, 249, 252]), np.array([70, 135, 200])
_ROUTE = "#b3261e"
_MOST_NAMED = 150
_MOST_LAID_OUT = 600


def svg(search: Search, walk: Walk, columns: int, given: Mapping[int, tuple[float, float]]) -> str:
    points = _points(search, columns, given)
    points = points - points.min(axis=0)
    scale = (
        min(_SIZE / (points.max() or 1), 2 * _MARGIN - 8)
        if columns
        else _SIZE / (points.max() or 1)
    )
    points = points * scale + _MARGIN
    radius = scale / 2 if columns else min(22, _SIZE / (4 * len(points) ** 0.5))
    likely = unsearched(arrays_of(search), search.steps).mean(axis=0)
    width, height = points.max(axis=0) + _MARGIN
    value, most = float(check.value(search, walk)), likely.max()
    caption = (
        f"{search.steps} steps, in red, find the object with probability {value:.4f}.",
        f"Blue: its mean chance of being there if nobody searched, up to {most:.2g}.",
    )
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif" '
        f'viewBox="0 0 {max(width, _SIZE):.0f} {height + _CAPTION:.0f}">',
        f"<title>{caption[0]}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        *(() if columns else _edges(search, points)),
        *_cells(search, points, radius, likely / likely.max(), square=bool(columns)),
        *_route(search, walk, points, radius),
        *(
            f'<text x="12" y="{height + 20 * line + 14:.0f}" font-size="14">{text}</text>'
            for line, text in enumerate(caption)
        ),
    ]
    return "\n".join([*parts, "</svg>\n"])


def _points(search: Search, columns: int, given: Mapping[int, tuple[float, float]]) -> Floats:
    cells = range(len(search.cells))
    if columns:
        return np.array([divmod(cell, columns)[::-1] for cell in cells], np.float64)
    if len(given) == len(cells):
        return np.array([(given[cell][0], -given[cell][1]) for cell in cells])
    import networkx

    graph = networkx.Graph(dict(enumerate(map(list, search.neighbours))))
    tidy = len(cells) <= _MOST_LAID_OUT and networkx.is_connected(graph)
    layout = (networkx.kamada_kawai_layout if tidy else networkx.circular_layout)(graph)
    return np.array([layout[cell] for cell in cells])


def _edges(search: Search, points: Floats) -> Iterator[str]:
    for cell, onward in enumerate(search.neighbours):
        for other in onward:
            yield f'<path d="M{_at(points[cell])} L{_at(points[other])}" stroke="#aab"/>'


def _cells(
    search: Search, points: Floats, radius: float, shares: Floats, square: bool
) -> Iterator[str]:
    for cell, (x, y), share in zip(search.cells, points, shares, strict=True):
        red, green, blue = (_PALE + (_DEEP - _PALE) * share**0.5).astype(int)
        name = escape(printable(cell))
        yield (
            f'<rect x="{x - radius:.1f}" y="{y - radius:.1f}" width="{2 * radius:.1f}" '
            f'height="{2 * radius:.1f}" rx="{0 if square else radius:.1f}" stroke="#ccd" '
            f'fill="rgb({red},{green},{blue})"><title>{name}</title></rect>'
        )
        if len(points) <= _MOST_NAMED:
            below = radius - 4 if square else radius + 11
            yield _label(x, y + below, name, 'font-size="10" fill="#223"')


def _route(search: Search, walk: Walk, points: Floats, radius: float) -> Iterator[str]:
    visits: dict[int, list[str]] = {search.start: ["start"]}
    for step, cell in enumerate(walk, 1):
        visits.setdefault(cell, []).append(str(step))
    style = f'stroke="{_ROUTE}" stroke-width="{min(radius / 2, 3):.1f}" stroke-linecap="round"'
    for here, there in pairwise((search.start, *walk)):
        yield f'<path d="M{_at(points[here])} L{_at(points[there])}" {style}/>'
    halo = (
        f'font-weight="bold" fill="{_ROUTE}" stroke="white" stroke-width="3" paint-order="stroke"'
    )
    for cell, steps in visits.items():
        x, y = points[cell]
        text = ",".join(steps if len(steps) < 4 else [*steps[:2], "…"])
        size = f'font-size="{min(max(radius / 2.2, 6), 13):.0f}"'
        yield _label(
            x, y - radius / 4, f"<title>{', '.join(steps)}</title>{text}", f"{size} {halo}"
        )


def _label(x: float, y: float, markup: str, style: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="middle" {style}>{markup}</text>'


def _at(point: Floats) -> str:
    return f"{point[0]:.1f},{point[1]:.1f}"
