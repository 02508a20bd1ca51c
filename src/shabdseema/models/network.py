"""A small feed-forward network, kept as plain arrays in a model part."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import ModelError
from shabdseema.models.store import Part


@dataclass(frozen=True, eq=False)
class Network:
    """Layers with rectifiers between them. The last row of each matrix is its bias."""

    layers: tuple[Floats, ...]

    def __call__(self, inputs: Floats) -> Floats:
        """The log-odds of each output, for each row of `inputs`."""
        if inputs.shape[1] + 1 != len(self.layers[0]):
            raise ModelError("the model does not fit this release; train it again")
        # In single precision, a row's result would depend on how many rows come with it.
        values = inputs.astype(np.float64)
        for layer in self.layers[:-1]:
            values = np.maximum(values @ layer[:-1] + layer[-1], 0)
        return np.asarray(values @ self.layers[-1][:-1] + self.layers[-1][-1], np.float32)

    def arrays(self, name: str) -> dict[str, Floats]:
        return {f"{name}.{depth}": layer for depth, layer in enumerate(self.layers)}

    @classmethod
    def from_part(cls, part: Part, name: str) -> "Network":
        depth = sum(key.startswith(f"{name}.") for key in part.arrays)
        return cls(tuple(part.arrays[f"{name}.{layer}"] for layer in range(depth)))
