"""Keep compiled kernels with the other precomputed files, and let processes compile in turn.

Numba's own cache is not read where it cannot be written, is trusted even when damaged, and misses
changes to a kernel's callees. It also readies the whole compiler first, which takes half a second.
"""

import hashlib
import pickle
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import llvmlite
import numba
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from shabdseema.compiled import compiler
from shabdseema.files.precomputed import cache_folders, fetch, keep, say_once

_PATIENCE = 1.0
"""Seconds to wait for another process's compilation before saying so."""
_COMPILING = (
    "compiling the inner loops for this kind of job, which takes up to about 10 seconds; "
    "they are kept for later runs"
)
# Numba's two functions for storing machine code make no use of their instance.
_reduce, _rebuild = CompileResultCacheImpl.reduce, CompileResultCacheImpl.rebuild


class KernelCache(NullCache):  # type: ignore[misc]
    """Stands in for the cache of a Numba dispatcher."""

    def __init__(self, dispatcher: Any) -> None:
        function = dispatcher.py_func
        self._name = f"{function.__module__}.{function.__name__}"
        self._versions = (
            (sys.implementation.cache_tag, numba.__version__, llvmlite.__version__),
            (_digest(function.__module__), _digest(compiler.__name__)),
            (numba.config.BOUNDSCHECK, int(numba.config.OPT)),
        )
        self._context, self._compile = dispatcher.targetctx, dispatcher.compile
        dispatcher._cache, dispatcher.compile = self, self._compile_in_turn

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            allocates, code = fetch(*self._entry(signature))
            if allocates:
                rtsys.initialize(context)
            return _rebuild(None, context, pickle.loads(code))
        say_once(_COMPILING)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # Those are addresses in this process.
            code = dumps(_reduce(None, result))
            keep(*self._entry(signature), (result.target_context.enable_nrt, code))

    def _entry(self, signature: Any) -> tuple[str, bytes]:
        """The name and the stamp of a file. Each version has its own, so installs may share."""
        processor = self._context.codegen().magic_tuple()
        stamp = hashlib.sha256(repr((self._versions, processor, signature)).encode()).digest()
        return f"{self._name}-{stamp[:6].hex()}.compiled", stamp

    def _compile_in_turn(self, signature: Any) -> Any:
        """Of two processes that start together, one compiles and the other loads its result."""
        name, _ = self._entry(signature)
        with suppress(OSError):
            if any((folder / name).exists() for folder in cache_folders()):
                return self._compile(signature)
        with global_compiler_lock, _turn():
            return self._compile(signature)


@contextmanager
def _turn() -> Iterator[None]:
    import filelock

    with ExitStack() as held:
        for folder in cache_folders():
            with suppress(OSError, NotImplementedError):  # Some file systems have no locks.
                lock = filelock.FileLock(folder / "compiling.lock", is_singleton=True)
                try:
                    held.enter_context(lock.acquire(timeout=_PATIENCE))
                except filelock.Timeout:
                    say_once("waiting for another process to compile the inner loops")
                    held.enter_context(lock.acquire())
                break
        yield


@cache
def _digest(module: str) -> str:
    """Changes with a module's source, and with the constants, records and code that it imports."""
    names = vars(sys.modules[module])
    digest = hashlib.sha256(Path(names["__file__"]).read_bytes())
    for value in list(names.values()):
        if isinstance(value, int | float):
            digest.update(repr(value).encode())
        elif isinstance(value, type) and issubclass(value, tuple):
            digest.update(repr(getattr(value, "_fields", ())).encode())
        elif numba.extending.is_jitted(value) and value.py_func.__module__ != module:
            digest.update(_digest(value.py_func.__module__).encode())
        elif isinstance(value, ModuleType) and value.__name__.startswith("shabdseema."):
            digest.update(_digest(value.__name__).encode())
    return digest.hexdigest()
