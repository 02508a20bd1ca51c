"""Make a value once, however many threads ask for it."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

_Value = TypeVar("_Value")


class Once:
    def __init__(self) -> None:
        self._values: dict[object, Any] = {}
        self._lock = threading.RLock()

    def get(self, key: object, make: Callable[[], _Value]) -> _Value:
        if key not in self._values:
            with self._lock:
                if key not in self._values:
                    self._values[key] = make()
        return cast("_Value", self._values[key])
