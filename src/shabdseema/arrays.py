"""Names for the array types that the parts hand to one another."""

from typing import Any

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


def totals(groups: NDArray[Any], weights: NDArray[Any] | None = None, size: int = 0) -> Doubles:
    """The sum of the weights in each group, or the number of its members."""
    return np.bincount(groups, weights, size).astype(np.float64, copy=False)
