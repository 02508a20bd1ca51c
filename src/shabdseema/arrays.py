"""The array types that the parts hand to one another, and sums and log-odds of them."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Codes = NDArray[np.uint8]
CodePoints = NDArray[np.uint32]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Records = NDArray[Any]
"""An array of a structured type. Kernels read its fields as attributes."""
_Real = TypeVar("_Real", bound=np.floating)


def totals(groups: NDArray[Any], weights: NDArray[Any] | None = None, size: int = 0) -> Doubles:
    """The sum of the weights in each group, or the number of its members."""
    return np.bincount(groups, weights, size).astype(np.float64, copy=False)


def logistic(odds: NDArray[_Real]) -> NDArray[_Real]:
    return np.asarray(0.5 + 0.5 * np.tanh(0.5 * odds))


def log_odds(probability: NDArray[_Real], limit: float = 1e-5) -> NDArray[_Real]:
    """Finite, since no probability is taken to be nearer than `limit` to 0 or 1."""
    bounded = probability.clip(limit, 1 - limit)
    return np.asarray(np.log(bounded / (1 - bounded)))


def are_within(values: Ints, numbers: range) -> Bools:
    return np.asarray((values >= numbers.start) & (values < numbers.stop))
