"""Logistic regression on a handful of features, for calibration.

scikit-learn's has no offsets, and `train` on text must work in the core install.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools

_STEPS = 25
_RIDGE = 1.0  # keeps the weights finite when there are few examples, or no errors among them


def fit_logistic(
    features: NDArray[Any], truth: Bools, offsets: NDArray[Any] | float = 0.0
) -> list[float]:
    """Newton's method, from zero weights. `offsets` are log-odds that are known already."""
    rows = features.astype(np.float64)
    weights = np.zeros(rows.shape[1])
    for _ in range(_STEPS):
        probability = 0.5 + 0.5 * np.tanh((rows @ weights + offsets) / 2)
        gradient = rows.T @ (truth - probability) - _RIDGE * weights
        curvature = (rows.T * probability * (1 - probability)) @ rows
        weights += np.linalg.solve(curvature + _RIDGE * np.eye(len(weights)), gradient)
    return [round(float(weight), 4) for weight in weights]
