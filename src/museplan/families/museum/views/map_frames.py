"""The part of a floor that one map shows, and its scale."""

from collections.abc import Sequence

import shapely

from museplan.families.museum.outlines import Shape
from museplan.families.museum.views.layout import Point

WIDTH = 360
"""About that of a phone, where the names must still be legible."""
_MIN_HEIGHT = 150
_MAX_HEIGHT = 340
_MARGIN = 38

_MAX_PIXELS_PER_METRE = 9


class Frame:
    """Fits some positions of a layout into the picture, centred and as large as they can be."""

    def __init__(self, positions: Sequence[Point]) -> None:
        left, bottom, right, top = shapely.multipoints(positions).bounds
        self._middle = Point((left + right) / 2, (bottom + top) / 2)

        # One scale serves both directions, so that the floor plan keeps its shape.
        metres_per_pixel = max(
            (right - left) / (WIDTH - 2 * _MARGIN),
            (top - bottom) / (_MAX_HEIGHT - 2 * _MARGIN),
            1 / _MAX_PIXELS_PER_METRE,
        )
        self._scale = 1 / metres_per_pixel
        self.height = max((top - bottom) * self._scale + 2 * _MARGIN, _MIN_HEIGHT)

    def pixel(self, position: Point) -> Point:
        """Return where a position of the layout lies in the picture, whose `y` runs downwards."""
        return Point(
            WIDTH / 2 + (position.x - self._middle.x) * self._scale,
            self.height / 2 - (position.y - self._middle.y) * self._scale,
        )

    @property
    def transform(self) -> str:
        x, y = self.pixel(Point(0, 0))
        return f"matrix({self._scale:.5g} 0 0 {-self._scale:.5g} {x:.1f} {y:.1f})"

    @property
    def area(self) -> Shape:
        """The part of the layout that the picture shows."""
        x, y = self._middle
        across = WIDTH / 2 / self._scale
        up = self.height / 2 / self._scale
        return shapely.box(x - across, y - up, x + across, y + up)
