"""Load the speech parts of a model."""

from functools import lru_cache
from pathlib import Path

from shabdseema.models.store import PART_SUFFIX, SHIPPED_MODEL, Part, read_part


def speech_part(model: Path, name: str) -> Part:
    """A model's part. A model that was trained without speech borrows the shipped one."""
    folder = model if (model / (name + PART_SUFFIX)).exists() else SHIPPED_MODEL
    path = folder / (name + PART_SUFFIX)
    return _cached_part(folder, name, path.stat().st_mtime_ns if path.exists() else 0)


@lru_cache(maxsize=16)
def _cached_part(folder: Path, name: str, _modified: int) -> Part:
    return read_part(folder, name)
