"""Probabilities and log-odds."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_Real = TypeVar("_Real", bound=np.floating)


def logistic(odds: NDArray[_Real]) -> NDArray[_Real]:
    return np.asarray(0.5 + 0.5 * np.tanh(0.5 * odds))


def log_odds(probability: NDArray[_Real], limit: float = 1e-5) -> NDArray[_Real]:
    """Finite, since no probability is taken to be nearer than `limit` to 0 or 1."""
    bounded = probability.clip(limit, 1 - limit)
    return np.asarray(np.log(bounded / (1 - bounded)))
