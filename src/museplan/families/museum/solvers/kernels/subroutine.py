"""The decorator for functions that only kernels call."""

from collections.abc import Callable
from typing import TypeVar

from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., object])


def subroutine(function: Function) -> Function:
    """Compile the function as part of each kernel that calls it. It may not allocate arrays.

    Unlike a kernel, it gets no entry point for Python, which is slow to compile. Without numba's
    allocator (`_nrt`), a call does not count references to each array that it is given.
    """
    register_jitable(error_model="numpy", _nrt=False)(function)
    return function
