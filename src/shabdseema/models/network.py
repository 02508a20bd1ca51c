"""A small feed-forward network, kept as plain arrays in a model part."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.errors import ModelError
from shabdseema.models.store import Part, require

_ROWS = 192
"""So many rows of a layer's values stay in the processor's cache."""
_GREATEST_WEIGHT = 1e4
"""No trained weight is near this. Greater ones could overflow."""


@dataclass(frozen=True, eq=False)
class Network:
    """Layers with rectifiers between them. The last row of each matrix is its bias."""

    layers: tuple[Floats, ...]

    def __call__(self, inputs: Floats) -> Floats:
        """The log-odds of each output, for each row of `inputs`."""
        if inputs.shape[1] + 1 != len(self.layers[0]):
            raise ModelError("the model does not fit this release; train it again")
        *hidden, last = self.layers
        odds = np.empty((len(inputs), last.shape[1]), np.float32)
        # Every product has one shape, or a row's rounding would depend on how many come with it.
        some = np.zeros((_ROWS, inputs.shape[1]), np.float32)
        for first in range(0, len(inputs), _ROWS):
            count = min(len(inputs) - first, _ROWS)
            some[:count], values = inputs[first : first + count], some
            for layer in hidden:
                values = values @ layer[:-1]
                values += layer[-1]
                np.maximum(values, np.zeros_like(values), out=values)  # A scalar 0 is slower.
            odds[first : first + count] = values[:count] @ last[:-1].astype(np.float64) + last[-1]
        return odds

    def arrays(self, name: str) -> dict[str, Floats]:
        return {f"{name}.{depth}": layer for depth, layer in enumerate(self.layers)}

    @classmethod
    def from_part(
        cls, part: Part, name: str, inputs: int | None = None, outputs: int | None = None
    ) -> "Network":
        """Its layers must fit one another, and the numbers of inputs and outputs if given."""
        layers: list[Floats] = []
        for depth in range(sum(key.startswith(f"{name}.") for key in part.arrays)):
            rows = None if inputs is None else inputs + 1
            layers.append(part.array(f"{name}.{depth}", np.float32, rows, None))
            inputs = layers[-1].shape[1]
        require(layers and outputs in (None, inputs), f"the network '{name}' has the wrong shape")
        sound = all(np.abs(layer).max() < _GREATEST_WEIGHT for layer in layers)
        require(sound, f"the network '{name}' has weights out of range")
        return cls(tuple(layers))
