"""The decorator for kernels, and their array types."""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from museplan.runtime.kernels import Kernels

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

F = TypeVar("F", bound=Callable[..., object])

INTERPRETED = bool(numba.config.DISABLE_JIT)


def kernel(function: F) -> F:
    package = function.__module__.rpartition(".kernels.")[0]
    numba.config.CACHE_DIR = str(Kernels(package).directory)  # numba reads it while decorating.
    return cast(F, numba.njit(cache=True, error_model="numpy")(function))


def inlined(function: F) -> F:
    """For small helpers of kernels: a call would count references to each array it is given."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))
