"""Renumberings of the cells that keep the moves, the motion and the chances of detection.

Cells are coloured by what surrounds them, one is pinned in each copy, and so on until the colours
tell all cells apart. Colours are hashes, so each candidate is then checked exactly. A symmetry
that is missed only costs time.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from museplan.families.search.arrays import Arrays, Ints, origins

_MOST, _MOST_REFINEMENTS = 16, 100
_ODD = np.uint64(0x9E3779B97F4A7C15)

Colours = NDArray[np.uint64]


def symmetries(arrays: Arrays) -> Ints:
    """Each row gives every cell's image. The first is the identity."""
    finder, identity = _Finder(arrays), np.arange(len(arrays.pod))
    colours = finder.refined(_mixed(arrays.pod.view(np.uint64)))
    others = (each for each in finder.between(colours, colours) if (each != identity).any())
    return np.array([identity, *islice(others, _MOST - 1)])


class _Finder:
    def __init__(self, arrays: Arrays) -> None:
        self._pod, self._refinements = arrays.pod, 0
        self._from = np.concatenate([origins(arrays.first_move), origins(arrays.first_flow)])
        self._to = np.concatenate([arrays.move_to, arrays.flow_to])
        moves = np.full(len(arrays.move_to), -1.0)
        self._labels = np.concatenate([moves, arrays.flow_chance]).view(np.uint64)
        self._arcs = self._arcs_under(np.arange(len(arrays.pod)))

    def refined(self, colours: Colours) -> Colours:
        self._refinements += 1
        while True:
            later = _mixed(colours)
            np.add.at(later, self._from, _mixed(colours[self._to] + self._labels))
            np.add.at(later, self._to, _mixed(colours[self._from] - self._labels))
            if len(np.unique(later)) <= len(np.unique(colours)):
                return later
            colours = later

    def between(self, one: Colours, other: Colours) -> Iterator[Ints]:
        """The symmetries that take each cell of `one` to a cell of the same colour in `other`."""
        if not np.array_equal(np.sort(one), np.sort(other)):
            return
        shades, counts = np.unique(one, return_counts=True)
        if counts.max() == 1:
            image = np.argsort(other)[np.argsort(np.argsort(one))]
            if (self._pod[image] == self._pod).all() and (
                self._arcs_under(image) == self._arcs
            ).all():
                yield image
            return
        shade = shades[np.argmin(np.where(counts > 1, counts, len(one) + 1))]
        pinned = self._pinned(one, int(np.argmax(one == shade)))
        for cell in np.flatnonzero(other == shade):
            if self._refinements < _MOST_REFINEMENTS:
                yield from self.between(pinned, self._pinned(other, int(cell)))

    def _pinned(self, colours: Colours, cell: int) -> Colours:
        return self.refined(colours + (np.arange(len(colours)) == cell))

    def _arcs_under(self, image: Ints) -> Ints:
        arcs = np.array([image[self._from], image[self._to], self._labels.view(np.int64)])
        return arcs[:, np.lexsort(arcs)]


def _mixed(values: Colours) -> Colours:
    values = (values ^ (values >> np.uint64(31))) * _ODD
    return (values ^ (values >> np.uint64(29))) * _ODD + _ODD
