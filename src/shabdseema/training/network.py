"""Fit a model's small networks.

scikit-learn's perceptron has neither dropout, without which a small set is learnt by heart, nor
an offset, with which a network learns only what another source of evidence has left open.
PyTorch has both, but `train --pairs` must work in the core install.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Floats, logistic
from shabdseema.models.network import Network

_MOMENTUM, _VARIANCE_MOMENTUM = 0.9, 0.99
_FEWEST_STEPS = 150


@dataclass(frozen=True, slots=True)
class NetworkConfig:
    hidden: tuple[int, ...]
    epochs: int
    input_dropout: float = 0.1
    dropout: float = 0.2
    weight_decay: float = 0.05
    learning_rate: float = 0.003
    batch: int = 256


def fit_network(
    inputs: Floats,
    targets: Floats,
    config: NetworkConfig,
    offsets: Floats | None = None,
    seed: int = 0,
) -> Network:
    """Minimise the cross-entropy of `offsets + network(inputs)` with AdamW."""
    rng = np.random.default_rng(seed)
    mean, spread = inputs.mean(axis=0, dtype=np.float64), inputs.std(axis=0, dtype=np.float64)
    mean, spread = mean.astype(np.float32), np.maximum(spread, 0.05).astype(np.float32)
    layers = [
        rng.normal(0, below**-0.5, (below + 1, above)).astype(np.float32)
        for below, above in pairwise([inputs.shape[1], *config.hidden, targets.shape[1]])
    ]
    moments = [np.zeros((2, *layer.shape), np.float32) for layer in layers]
    batches = max(len(inputs) // config.batch, 1)
    epochs = max(config.epochs, _FEWEST_STEPS // batches)
    for epoch in range(epochs):
        for number, rows in enumerate(np.array_split(rng.permutation(len(inputs)), batches)):
            progress = (epoch + number / batches) / epochs
            rate = config.learning_rate * min(20 * progress + 0.05, 1 - progress)
            values = _forward(layers, (inputs[rows] - mean) / spread, config, rng)
            log_odds = values.pop() + (0 if offsets is None else offsets[rows])
            errors = ((logistic(log_odds) - targets[rows]) / len(rows)).astype(np.float32)
            gradients = _backward(layers, values, errors, config)
            for layer, gradient, moment in zip(layers, gradients, moments, strict=True):
                _step(layer, gradient, moment, rate, config.weight_decay)
    # Fold the standardisation into the first layer.
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return Network(tuple(layers))


def fit_ensemble(
    inputs: Floats,
    targets: Floats,
    config: NetworkConfig,
    count: int,
    offsets: Floats | None = None,
) -> Network:
    """One wide network that gives the mean log-odds of `count` fitted from different seeds."""
    members = [fit_network(inputs, targets, config, offsets, seed).layers for seed in range(count)]
    first, *later = zip(*members, strict=True)
    layers = [np.hstack(first), *map(_side_by_side, later)]
    layers[-1] = layers[-1].reshape(len(layers[-1]), count, -1).mean(axis=1)
    return Network(tuple(layers))


def _side_by_side(layers: tuple[Floats, ...]) -> Floats:
    """Each layer sees the outputs of its own network alone."""
    below, above = layers[0][:-1].shape
    joined = np.zeros((below * len(layers) + 1, above * len(layers)), np.float32)
    for number, layer in enumerate(layers):
        rows = [*range(number * below, (number + 1) * below), -1]
        joined[rows, number * above : (number + 1) * above] = layer
    return joined


def _forward(
    layers: list[Floats], inputs: Floats, config: NetworkConfig, rng: np.random.Generator
) -> list[Floats]:
    """What each layer saw, then the output."""
    values = [inputs]
    for depth, layer in enumerate(layers):
        dropout = config.dropout if depth else config.input_dropout
        seen = np.maximum(values[-1], 0) if depth else values[-1]
        kept = rng.integers(256, size=seen.shape, dtype=np.uint8) >= round(256 * dropout)
        values[-1] = seen * kept / np.float32(1 - dropout)
        values.append(values[-1] @ layer[:-1] + layer[-1])
    return values


def _backward(
    layers: list[Floats], values: list[Floats], errors: Floats, config: NetworkConfig
) -> list[Floats]:
    gradients = []
    for depth in reversed(range(len(layers))):
        gradients.append(np.vstack([values[depth].T @ errors, errors.sum(axis=0)]))
        if depth:
            errors = errors @ layers[depth][:-1].T * (values[depth] > 0)
            errors /= 1 - config.dropout
    return gradients[::-1]


def _step(layer: Floats, gradient: Floats, moment: Floats, rate: float, decay: float) -> None:
    moment[0] += (1 - _MOMENTUM) * (gradient - moment[0])
    moment[1] += (1 - _VARIANCE_MOMENTUM) * (gradient**2 - moment[1])
    layer[:-1] *= 1 - rate * decay
    layer -= rate * moment[0] / (np.sqrt(moment[1]) + 1e-7)
    # Idle units decay into subnormal numbers, on which arithmetic is very slow.
    moment[np.abs(moment) < 1e-25] = 0
