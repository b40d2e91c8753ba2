"""The decorator for kernels, and their array types."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from museplan.museum.solvers.compilation import cache_directory

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

F = TypeVar("F", bound=Callable[..., object])

INTERPRETED = bool(numba.config.DISABLE_JIT)
numba.config.CACHE_DIR = str(cache_directory())


def kernel(function: F) -> F:
    return cast(F, numba.njit(cache=True, error_model="numpy")(function))
