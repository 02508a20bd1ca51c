"""A small feed-forward network, kept as plain arrays in a model part."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import ModelError
from shabdseema.models.store import PART_SUFFIX, SHIPPED_MODEL, Part, read_part


@dataclass(frozen=True, eq=False)
class Network:
    """Layers with rectifiers between them. The last row of each matrix is its bias."""

    layers: tuple[Floats, ...]

    def __call__(self, inputs: Floats) -> Floats:
        """The log-odds of each output, for each row of `inputs`."""
        if inputs.shape[1] + 1 != len(self.layers[0]):
            raise ModelError(
                "the speech model was trained for another release; "
                "rebuild it with `shabdseema train --speech`"
            )
        values = inputs.astype(np.float32, copy=False)
        for layer in self.layers[:-1]:
            values = np.maximum(values @ layer[:-1] + layer[-1], 0)
        return np.asarray(values @ self.layers[-1][:-1] + self.layers[-1][-1])

    def arrays(self, name: str) -> dict[str, Floats]:
        return {f"{name}.{depth}": layer for depth, layer in enumerate(self.layers)}

    @classmethod
    def from_part(cls, part: Part, name: str) -> "Network":
        depth = sum(key.startswith(f"{name}.") for key in part.arrays)
        return cls(tuple(part.arrays[f"{name}.{layer}"] for layer in range(depth)))


def speech_part(model: Path, name: str) -> Part:
    """A model's part. A model that was trained without speech borrows the shipped one."""
    folder = model if (model / (name + PART_SUFFIX)).exists() else SHIPPED_MODEL
    path = folder / (name + PART_SUFFIX)
    return _cached_part(folder, name, path.stat().st_mtime_ns if path.exists() else 0)


@lru_cache(maxsize=16)
def _cached_part(folder: Path, name: str, _modified: int) -> Part:
    return read_part(folder, name)
