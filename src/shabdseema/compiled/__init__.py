"""Compile hot loops with Numba, and cache them on disk."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, ParamSpec, TypeVar, cast

import numba

try:
    from shabdseema.compiled import cache, compiler

    HAS_INTERNALS = True
except (AttributeError, ImportError):
    # Those two modules build on Numba's internals. Without them, a start is only slower.
    HAS_INTERNALS = False

P = ParamSpec("P")
R = TypeVar("R")

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)
KERNELS: list[Any] = []
"""The dispatcher of each kernel that has been imported."""


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, cache on disk, and release the GIL while running.

    One that every job runs should neither allocate nor return an array, which makes it slower both
    to compile and to load.
    """
    if IS_INTERPRETED:
        from shabdseema.compiled.interpreted import interpreted

        return interpreted(function)
    options = {"pipeline_class": compiler.KernelCompiler} if HAS_INTERNALS else {}
    dispatcher = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if HAS_INTERNALS:
        cache.KernelCache(dispatcher)
    else:
        with suppress(RuntimeError):  # No folder can be written.
            dispatcher.enable_caching()
    KERNELS.append(dispatcher)
    return cast("Callable[P, R]", dispatcher)


def inner_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only kernels call, and that allocates no array.

    Such a function needs no reference counts, whose atomic updates would dominate a hot loop and
    make threads contend for the shared model.
    """
    if IS_INTERPRETED:
        return function
    options = {"pipeline_class": compiler.InnerKernelCompiler} if HAS_INTERNALS else {}
    dispatcher = numba.njit(forceinline=True, error_model="numpy", **options)(function)
    if HAS_INTERNALS:
        compiler.widen_arguments(dispatcher)
    return cast("Callable[P, R]", dispatcher)
