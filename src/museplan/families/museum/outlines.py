"""Reads a room's `outline`: a polygon in well-known text (WKT), as map programs export it.

    POLYGON ((0 0, 12 0, 12 8, 0 8, 0 0))

Further rings are holes, such as a courtyard, and a MULTIPOLYGON has several parts. Maps only draw
the rings, so Shapely and its geometry library would be far more than the job needs.
"""

import math
import re

Ring = list[tuple[float, float]]
"""The corners of a closed line, as x and y in metres."""

_POLYGON = re.compile(r"(?is)(srid=\d+;)?\s*(multi)?polygon\s*z?m?\s*(?P<rings>\(.*\))\s*")
_RING = re.compile(r"\(([^()]*)\)")
_BETWEEN_RINGS = re.compile(r"[\s,()]*")
_LEAST_CORNERS = 3
_MAX_METRES = 1e9


def parse_outline(text: str) -> list[Ring]:
    """Return the rings of a polygon. Raises ValueError with the cause."""
    polygon = _POLYGON.fullmatch(text)
    if polygon is None:
        raise ValueError("expected a polygon such as 'POLYGON ((0 0, 12 0, 12 8, 0 0))'")
    rings = polygon["rings"]
    if rings.count("(") != rings.count(")") or not _BETWEEN_RINGS.fullmatch(_RING.sub("", rings)):
        raise ValueError("its brackets do not match")
    return [_ring(corners) for corners in _RING.findall(rings)]


def _ring(text: str) -> Ring:
    corners = [_corner(pair) for pair in text.split(",")]
    if len(set(corners)) < _LEAST_CORNERS:
        raise ValueError(f"a ring needs at least {_LEAST_CORNERS} corners")
    return corners


def _corner(text: str) -> tuple[float, float]:
    try:
        x, y, *_height = map(float, text.replace("−", "-").split())
    except ValueError:
        x = y = math.nan
    if not (abs(x) < _MAX_METRES and abs(y) < _MAX_METRES):
        raise ValueError(f"expected a corner such as '12.5 8', not '{text.strip()[:40]}'")
    return x, y
