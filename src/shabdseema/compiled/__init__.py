"""Compile hot loops with Numba, cache them on disk, and tell whoever is waiting."""

import hashlib
import logging
import sys
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import event

from shabdseema.compiled import shortcuts

P = ParamSpec("P")
R = TypeVar("R")

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)
_PATIENCE = 1.0
"""Seconds to wait for another process's compilation before saying so."""
_COMPILING = (
    "compiling the inner loops that this job is the first to need, and keeping them for later "
    "runs; `shabdseema compile` compiles them all ahead"
)
_COMPILING_UNCACHED = (
    "compiling the inner loops, as every run must, since no cache can be written; "
    "set NUMBA_CACHE_DIR to a writable folder"
)
KERNELS: list[Any] = []
"""The dispatcher of each kernel that has been imported."""
_compiling = threading.RLock()


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, cache on disk, and release the GIL while running.

    One that every job runs should allocate no array, or Numba imports much more to load it.
    """
    if IS_INTERPRETED:
        from shabdseema.compiled.interpreted import interpreted

        return interpreted(function)
    # Numba names its cache after the function, and notices changes to the function's file alone.
    function.__qualname__ += f"_{_digest(function.__module__)}"
    options = {"nogil": True, "error_model": "numpy"}
    options |= shortcuts.known_options(no_cfunc_wrapper=True)
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Neither the install nor the user's cache folder can be written.
        dispatcher = numba.njit(**options)(function)
    shortcuts.load_without_compiler(dispatcher)
    _compile_in_turn(dispatcher)
    KERNELS.append(dispatcher)
    return cast("Callable[P, R]", dispatcher)


def inner_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only kernels call, and that allocates no array.

    Such a function needs no reference counts, whose atomic updates would dominate a hot loop and
    make threads contend for the shared model.
    """
    if IS_INTERPRETED:
        return function
    options = shortcuts.known_options(
        forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
    )
    dispatcher = numba.njit(error_model="numpy", **options)(function)
    shortcuts.widen_arguments(dispatcher, function)
    return cast("Callable[P, R]", dispatcher)


@cache
def _digest(module: str) -> str:
    """Changes with a module's source, and with the constants and code that it imports."""
    names = vars(sys.modules[module])
    digest = hashlib.sha256(Path(names["__file__"]).read_bytes())
    for value in list(names.values()):
        if isinstance(value, int | float):
            digest.update(repr(value).encode())
        elif numba.extending.is_jitted(value) and value.py_func.__module__ != module:
            digest.update(_digest(value.py_func.__module__).encode())
        elif isinstance(value, ModuleType) and value.__name__.startswith("shabdseema."):
            digest.update(_digest(value.__name__).encode())
    return digest.hexdigest()[:8]


class _NotCachedError(Exception):
    pass


class _OnCompile(event.Listener):  # type: ignore[misc]
    """Acts when Numba finds nothing in a kernel's cache, and is about to compile it."""

    def __init__(self, dispatcher: Any, act: Callable[[], None]) -> None:
        self._dispatcher, self._act = dispatcher, act

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self._dispatcher:
            self._act()

    def on_end(self, _: object) -> None:
        pass


def _compile_in_turn(dispatcher: Any) -> None:
    """Of two processes that start together, one compiles and the other loads its result."""
    load_or_compile = dispatcher.compile
    folder = dispatcher.stats.cache_path

    def refuse() -> None:
        raise _NotCachedError

    def announce() -> None:
        _say(_COMPILING if folder else _COMPILING_UNCACHED)

    def attempt(signature: Any, before_compiling: Callable[[], None]) -> Any:
        with event.install_listener("numba:compile", _OnCompile(dispatcher, before_compiling)):
            return load_or_compile(signature)

    def in_turn(signature: Any) -> Any:
        with _compiling:
            try:
                return attempt(signature, refuse)
            except _NotCachedError:
                pass
            with _turn(folder):
                return attempt(signature, announce)

    dispatcher.compile = in_turn


@cache
def _say(message: str) -> None:
    logging.getLogger("shabdseema").warning("shabdseema: %s", message)


def _turn(cache_folder: str | None) -> AbstractContextManager[object]:
    if cache_folder is None:
        return nullcontext()
    import filelock

    lock = filelock.FileLock(Path(cache_folder) / "compiling.lock", is_singleton=True)
    try:
        return lock.acquire(timeout=_PATIENCE)
    except filelock.Timeout:
        _say("waiting for another process to compile the inner loops")
        return lock.acquire()
