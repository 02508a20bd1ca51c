"""Load the speech parts of a model."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import TypeVar, cast

from shabdseema.models.store import PART_SUFFIX, SHIPPED_MODEL, Part, load_part

_Value = TypeVar("_Value")


def speech_part(model: Path, name: str, from_part: Callable[[Part], _Value]) -> _Value:
    """What a part holds, checked. A model trained without speech borrows the shipped one."""
    folder = model if (model / (name + PART_SUFFIX)).exists() else SHIPPED_MODEL
    path = folder / (name + PART_SUFFIX)
    modified = path.stat().st_mtime_ns if path.exists() else 0
    return cast("_Value", _cached(folder, name, from_part, modified))


@lru_cache(maxsize=16)
def _cached(folder: Path, name: str, from_part: Callable[[Part], object], _modified: int) -> object:
    return load_part(folder, name, from_part)
