"""Run kernels as plain Python, when NUMBA_DISABLE_JIT is set.

Compiled code reads a record's fields as attributes, and does integer arithmetic in 64 bits. NumPy
does neither, so a kernel's arrays are given to it as views that do.
"""

from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")

_get, _set = np.ndarray.__getitem__, np.ndarray.__setitem__
_NARROW = frozenset({np.int8, np.uint8, np.int16, np.uint16, np.int32, np.uint32})


class _Array(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        value = _get(self, index)
        kind: type = type(value)
        if kind in _NARROW:
            return np.int64(value)
        return _Record(value) if kind is np.void else value

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            _set(self, index, value.__record__ if isinstance(value, _Record) else value)
        except OverflowError:  # Compiled code keeps the low bits.
            _set(self, index, np.array(value).astype(self.dtype))

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))


class _Record:
    def __init__(self, record: Any) -> None:
        self.__dict__["__record__"] = record

    def __getattr__(self, field: str) -> Any:
        value = self.__record__[field]
        return np.int64(value) if type(value) in _NARROW else value

    def __setattr__(self, field: str, value: Any) -> None:
        self.__record__[field] = value

    __getitem__, __setitem__ = __getattr__, __setattr__


def interpreted(function: Callable[P, R]) -> Callable[P, R]:
    @wraps(function)
    def run(*arguments: Any) -> Any:
        with np.errstate(all="ignore"):
            call = cast("Callable[..., Any]", function)
            return _viewed(call(*_viewed(arguments, _Array)), np.ndarray)

    return cast("Callable[P, R]", run)


def _viewed(value: Any, kind: type[np.ndarray]) -> Any:
    """The value, with every array in it viewed as `kind`."""
    if isinstance(value, tuple):
        items = (_viewed(item, kind) for item in value)
        return type(value)(*items) if hasattr(value, "_fields") else tuple(items)
    return value.view(kind) if isinstance(value, np.ndarray) else value
