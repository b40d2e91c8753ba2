"""Reads a room's `outline`: a polygon in well-known text (WKT), as map programs export it.

    POLYGON ((0 0, 12 0, 12 8, 0 8, 0 0))

Further rings are holes, such as a courtyard, and a MULTIPOLYGON has several parts.
"""

import re
from typing import Any

import shapely

Shape = Any
"""One of Shapely's geometries, which have no type annotations."""

_REFERENCE_SYSTEM = re.compile(r"(?i)^srid=\d+;")  # PostGIS puts it first.
_POLYGON = re.compile(r"(?i)\s*(multi)?polygon\b")
_EXAMPLE = "'POLYGON ((0 0, 12 0, 12 8, 0 0))', which ends at its first corner"
_MAX_METRES = 1e9


def parse_outline(text: str) -> Shape:
    """Return the area within a room's walls. Raises ValueError with the cause."""
    text = _REFERENCE_SYSTEM.sub("", text).replace("−", "-")
    shape = shapely.from_wkt(text, on_invalid="ignore") if _POLYGON.match(text) else None
    if shape is None:
        raise ValueError(f"expected a polygon such as {_EXAMPLE}")
    if not (abs(shapely.get_coordinates(shape)) < _MAX_METRES).all():
        raise ValueError("its corners must be numbers of metres")

    # A surveyor's polygon may cross itself by a hair. A buffer of no width mends that.
    shape = shapely.force_2d(shape)
    if not shape.is_valid:
        shape = shapely.make_valid(shape).buffer(0)
    if not shape.area:
        raise ValueError("it encloses nothing")
    return shape
