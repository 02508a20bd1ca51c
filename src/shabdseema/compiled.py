"""Compile hot loops with Numba: once for each install, and with a word to whoever is waiting."""

import hashlib
import logging
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

P = ParamSpec("P")
R = TypeVar("R")

_PATIENCE = 1.0
"""Seconds to wait for another process's compilation before saying so."""


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first use, cache on disk, and release the GIL while running."""
    # Numba names its cache after the function, and notices changes to the function's file alone.
    function.__qualname__ += f"_{_digest(function.__module__)}"
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        dispatcher = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Neither the install nor the user's cache folder can be written.
        dispatcher = numba.njit(**options)(function)
    else:
        _load_without_compiler(dispatcher._cache)
    compile_or_load = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        announcing = event.install_listener("numba:compile", _Announcer())
        with global_compiler_lock, _turn(dispatcher.stats.cache_path), announcing:
            return compile_or_load(signature)

    dispatcher.compile = compile_in_turn
    return cast("Callable[P, R]", dispatcher)


def inner_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile a function that only kernels call, and that allocates no array.

    Such a function needs no reference counts, whose atomic updates would dominate a hot loop and
    make threads contend for the shared model. Its `int` and `float` arguments are widened, so that
    it is compiled once and not for every width and literal that it is called with.
    """
    dispatcher = numba.njit(
        error_model="numpy",
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )(function)
    names = function.__code__.co_varnames[: function.__code__.co_argcount]
    wide = {int: numba.int64, float: numba.float64}
    declared = [wide.get(function.__annotations__.get(name, object)) for name in names]
    template_for = dispatcher.get_call_template

    def template_for_widened(given: Any, keywords: Any) -> Any:
        widened = (wider or type_ for wider, type_ in zip(declared, given, strict=False))
        return template_for(tuple(widened), keywords)

    dispatcher.get_call_template = template_for_widened
    return cast("Callable[P, R]", dispatcher)


def _load_without_compiler(disk_cache: Any) -> None:
    """Numba readies its whole compiler before it reads its cache, which takes half a second.

    Cached code needs only the runtime. On a miss, the compiler readies itself.
    """
    load = disk_cache.load_overload

    def load_overload(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        context.refresh = lambda: None
        try:
            return load(signature, context)
        finally:
            del context.refresh

    disk_cache.load_overload = load_overload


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
        elif isinstance(value, ModuleType) and value.__name__.startswith(f"{__package__}."):
            digest.update(_digest(value.__name__).encode())
    return digest.hexdigest()[:8]


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        _say("compiling the inner loops for this machine; this happens once")

    def on_end(self, _: object) -> None:
        pass


@cache
def _say(message: str) -> None:
    logging.getLogger("shabdseema").warning("shabdseema: %s", message)


def _turn(cache_folder: str | None) -> Any:
    """Of two processes that start together, one compiles and the other loads its result."""
    if cache_folder is None:
        return global_compiler_lock
    import filelock

    lock = filelock.FileLock(Path(cache_folder) / "compiling.lock", is_singleton=True)
    try:
        return lock.acquire(timeout=_PATIENCE)
    except filelock.Timeout:
        _say("waiting for another process to compile the inner loops")
        return lock.acquire()
