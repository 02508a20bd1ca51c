"""Counter-based random numbers. Each belongs to a place in the text, so batching changes none."""

from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Doubles
from shabdseema.compiled import inner_kernel, kernel

Keys = NDArray[np.uint64]
Indices = NDArray[np.intp]

_GOLDEN_GAMMA = 0x9E3779B97F4A7C15
_KEYS = 2**64
_BUCKETS = 8192


@inner_kernel
def _splitmix(key: np.uint64, counter: int) -> np.uint64:
    """Output `counter` of the SplitMix64 generator that `key` seeds (Steele et al., 2014)."""
    state = key + np.uint64(counter + 1) * np.uint64(_GOLDEN_GAMMA)
    state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return state ^ (state >> np.uint64(31))


@kernel
def _derived(keys: Keys, owners: Indices, first: int) -> Keys:
    """A key for each item, from its owner's key and its number among that owner's items."""
    derived, number = np.empty(len(owners), np.uint64), first
    for item in range(len(owners)):
        number = number + 1 if item and owners[item] == owners[item - 1] else first
        derived[item] = _splitmix(keys[owners[item]] + np.uint64(number), 0)
    return derived


@kernel
def _uniform(keys: Keys, counter: int) -> Doubles:
    numbers = np.empty(len(keys))
    for index in range(len(keys)):
        numbers[index] = np.int64(_splitmix(keys[index], counter) >> np.uint64(11)) * 2.0**-53
    return numbers


@dataclass(frozen=True, slots=True)
class RandomStreams:
    """A stream for each line or symbol. The same stream and counter always give the same number."""

    keys: Keys

    @classmethod
    def of_lines(cls, seed: int, first: int, count: int) -> "RandomStreams":
        """The streams of `count` lines, starting at line number `first`."""
        run = _derived(np.array([seed % _KEYS], np.uint64), np.zeros(1, np.intp), 0)
        return cls(_derived(run, np.zeros(count, np.intp), first))

    def of_symbols(self, lines: Indices) -> "RandomStreams":
        """A stream for each symbol, where symbol `i` is in line `lines[i]`, in order."""
        return RandomStreams(_derived(self.keys, lines, 0))

    def uniform(self, counter: int, chosen: Indices | slice = slice(None)) -> Doubles:
        """A number in [0, 1) from each of the chosen streams."""
        return _uniform(self.keys[chosen], int(counter))


def to_normal(uniform: Doubles) -> Doubles:
    """The standard normal quantiles of numbers from 0 to 1."""
    return _interpolated(uniform, *_normal_curves()[0])


def to_uniform(normal: Doubles) -> Doubles:
    """The inverse of `to_normal`."""
    return _interpolated(normal, *_normal_curves()[1])


@cache
def _normal_curves() -> list[tuple[Doubles, Doubles, Indices]]:
    deviations: Doubles = np.linspace(-6, 6, 1201)
    shares = np.array([NormalDist().cdf(deviation) for deviation in deviations])
    return [
        (xs, ys, xs.searchsorted(np.linspace(xs[0], xs[-1], _BUCKETS + 1), "right") - 1)
        for xs, ys in ((shares, deviations), (deviations, shares))
    ]


@kernel
def _interpolated(values: Doubles, xs: Doubles, ys: Doubles, guide: Indices) -> Doubles:
    """As `np.interp`, but faster: `guide` says where to start looking for each value."""
    results = np.empty(len(values))
    scale, last = _BUCKETS / (xs[-1] - xs[0]), len(xs) - 2
    for index in range(len(values)):
        x = min(max(values[index], xs[0]), xs[-1])
        at = min(guide[int((x - xs[0]) * scale)], last)
        while at < last and xs[at + 1] <= x:
            at += 1
        results[index] = (ys[at + 1] - ys[at]) / (xs[at + 1] - xs[at]) * (x - xs[at]) + ys[at]
    return results
