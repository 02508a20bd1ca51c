"""Counter-based random numbers. Each belongs to a place in the text, so batching changes none."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Doubles

Keys = NDArray[np.uint64]
Indices = NDArray[np.intp]

_GOLDEN_GAMMA = 0x9E3779B97F4A7C15
_KEYS = 2**64


def _splitmix(keys: Keys, counter: int) -> Keys:
    """Output `counter` of the SplitMix64 generators that `keys` seed (Steele et al., 2014)."""
    mixed = keys + np.uint64((counter + 1) * _GOLDEN_GAMMA % _KEYS)
    mixed ^= mixed >> np.uint64(30)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(27)
    mixed *= np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed


@dataclass(frozen=True, slots=True)
class RandomStreams:
    """A stream for each line or symbol. The same stream and counter always give the same number."""

    keys: Keys

    @classmethod
    def of_lines(cls, seed: int, first: int, count: int) -> "RandomStreams":
        """The streams of `count` lines, starting at line number `first`."""
        keys = np.arange(first, first + count, dtype=np.uint64)
        keys += _splitmix(np.array([seed % _KEYS], np.uint64), 0)
        return cls(_splitmix(keys, 0))

    def of_symbols(self, lines: Indices) -> "RandomStreams":
        """A stream for each symbol, where symbol `i` is in line `lines[i]`, in order."""
        firsts = np.searchsorted(lines, np.arange(len(self.keys))).astype(np.uint64)
        return RandomStreams(
            _splitmix((self.keys - firsts)[lines] + np.arange(len(lines), dtype=np.uint64), 0)
        )

    def uniform(self, counter: int, chosen: Indices | slice = slice(None)) -> Doubles:
        """A number in [0, 1) from each of the chosen streams."""
        return (_splitmix(self.keys[chosen], counter) >> np.uint64(11)).view(np.int64) * 2.0**-53
