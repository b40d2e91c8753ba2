"""Finds symmetries: renumberings of the cells that keep the moves, the motion and the pods.

The method is individualisation and refinement. Each cell gets a colour, which is refined by the
colours around it until no more cells are told apart. If some still share a colour, one of them
is given a colour of its own and matched with each candidate for its image in turn, and so on.

Colours are hashes, so each renumbering is checked at the end. A missed symmetry only costs time.
Probabilities are compared as floats, which is how the kernels see them too.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from museplan.families.search.arrays import Arrays, Ints, origins

Colours = NDArray[np.uint64]

_MAX_SYMMETRIES = 16
"""Each costs time at every node. A square has 8, but a star with n rays has n factorial."""
_MAX_REFINEMENTS = 100
_MOVE_LABEL = -1.0
"""Tells the searcher's moves from the object's flows, whose labels are their probabilities."""

# Constants of the hash function. The multiplier is odd, so that hashing loses no bits.
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_FIRST_SHIFT = np.uint64(31)
_SECOND_SHIFT = np.uint64(29)


def symmetries(arrays: Arrays) -> Ints:
    """Return a row for each symmetry found, with every cell's image. The first is the identity."""
    graph = _LabelledGraph(arrays)
    identity = np.arange(len(arrays.pod))
    colours = graph.refined(_hashed(arrays.pod.view(np.uint64)))
    found = graph.symmetries_between(colours, colours)
    others = (images for images in found if not np.array_equal(images, identity))
    return np.array([identity, *islice(others, _MAX_SYMMETRIES - 1)])


class _LabelledGraph:
    """The moves and the flows, as one list of labelled arcs."""

    def __init__(self, arrays: Arrays) -> None:
        self._pod = arrays.pod
        self._origins = np.concatenate([origins(arrays.first_move), origins(arrays.first_flow)])
        self._targets = np.concatenate([arrays.move_to, arrays.flow_to])
        move_labels = np.full(len(arrays.move_to), _MOVE_LABEL)
        self._labels = np.concatenate([move_labels, arrays.flow_probability]).view(np.uint64)
        self._arcs = self._sorted_arcs(np.arange(len(arrays.pod)))
        self._refinements = 0

    def refined(self, colours: Colours) -> Colours:
        """Mix each cell's colour with those across its arcs, until no colour splits any more."""
        self._refinements += 1
        while True:
            # Hashes are added, so that the order of a cell's arcs does not matter.
            finer = _hashed(colours)
            outgoing = _hashed(colours[self._targets] + self._labels)
            incoming = _hashed(colours[self._origins] - self._labels)
            np.add.at(finer, self._origins, outgoing)
            np.add.at(finer, self._targets, incoming)
            if len(np.unique(finer)) <= len(np.unique(colours)):
                return finer
            colours = finer

    def symmetries_between(self, one: Colours, other: Colours) -> Iterator[Ints]:
        """Yield the symmetries that take each cell to one whose `other` colour is its `one`."""
        if not np.array_equal(np.sort(one), np.sort(other)):
            return
        colours, counts = np.unique(one, return_counts=True)
        is_shared = counts > 1

        # If each colour has one cell, a single candidate is left.
        if not is_shared.any():
            ranks = np.searchsorted(colours, one)
            images = np.argsort(other)[ranks]
            if self._is_symmetry(images):
                yield images
            return

        # Otherwise branch on the colour that the fewest cells share.
        colour = colours[is_shared][np.argmin(counts[is_shared])]
        cell = np.flatnonzero(one == colour)[0]
        fixed = self._individualised(one, int(cell))
        for image in np.flatnonzero(other == colour):
            if self._refinements >= _MAX_REFINEMENTS:
                return
            yield from self.symmetries_between(fixed, self._individualised(other, int(image)))

    def _individualised(self, colours: Colours, cell: int) -> Colours:
        """Return the refined colours after the cell has been given one of its own."""
        is_the_cell = np.arange(len(colours)) == cell
        return self.refined(colours + is_the_cell)

    def _is_symmetry(self, images: Ints) -> bool:
        if not np.array_equal(self._pod[images], self._pod):
            return False
        return np.array_equal(self._sorted_arcs(images), self._arcs)

    def _sorted_arcs(self, images: Ints) -> Ints:
        """Return a column of origin, target and label for each arc, after a renumbering."""
        labels = self._labels.view(np.int64)
        arcs = np.array([images[self._origins], images[self._targets], labels])
        return arcs[:, np.lexsort(arcs)]


def _hashed(values: Colours) -> Colours:
    values = (values ^ (values >> _FIRST_SHIFT)) * _MULTIPLIER
    values = (values ^ (values >> _SECOND_SHIFT)) * _MULTIPLIER
    return values + _MULTIPLIER
