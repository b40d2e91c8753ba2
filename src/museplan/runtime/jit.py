"""The decorators that make a function a compiled kernel, and the array types of kernels."""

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
"""Whether kernels run as plain Python in this process, because they are not yet compiled."""

_LEAN = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def kernel(function: F) -> F:
    """Compile a function in a `kernels/` package with numba, and cache it for later runs."""
    return _cached(function)


def unlocked(function: F) -> F:
    """As `kernel`, for one that lets the process's other threads run meanwhile."""
    return _cached(function, nogil=True)


def lean(function: F) -> F:
    """Compile a kernel that makes no arrays, and that only other kernels call.

    It counts no references, which takes longer than the work if the arguments hold many arrays.
    """
    return _cached(function, **_LEAN)


def lean_inlined(function: F) -> F:
    """As `lean`, for a kernel that takes less time than it would take to pass it its arguments."""
    return _cached(function, forceinline=True, **_LEAN)


def inlined(function: F) -> F:
    """Compile a small helper into its callers. A real call would count references to its arrays."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def _cached(function: F, **options: bool) -> F:
    package = function.__module__.rpartition(".kernels.")[0]
    numba.config.CACHE_DIR = str(Kernels(package).directory)  # numba reads it while decorating.
    return cast(F, numba.njit(cache=True, error_model="numpy", **options)(function))
