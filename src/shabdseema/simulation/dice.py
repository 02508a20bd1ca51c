"""Random numbers that belong to a place in the text, so that batching cannot change them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Doubles

Keys = NDArray[np.uint64]
Indices = NDArray[np.intp]

_GOLDEN_GAMMA = 0x9E3779B97F4A7C15
_WORD = 2**64


def _mix(keys: Keys, step: int) -> Keys:
    """Output `step` of the SplitMix64 generators that `keys` seed (Steele, Lea and Flood, 2014)."""
    mixed = keys + np.uint64((step + 1) * _GOLDEN_GAMMA % _WORD)
    mixed ^= mixed >> np.uint64(30)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(27)
    mixed *= np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed


@dataclass(frozen=True, slots=True)
class Dice:
    """One die for each item. The same die and the same `purpose` always give the same number."""

    keys: Keys

    @classmethod
    def numbered(cls, seed: int, first: int, count: int) -> "Dice":
        """The dice of items `first` to `first + count` in the run that `seed` names."""
        run = _mix(np.array([seed % _WORD], np.uint64), 0)
        keys = np.arange(first, first + count, dtype=np.uint64)
        keys += run
        return cls(_mix(keys, 0))

    def divided(self, owners: Indices) -> "Dice":
        """A die for each part of the items, where part `i` is of item `owners[i]`, in order."""
        sizes = np.bincount(owners, minlength=len(self.keys))
        places = np.arange(len(owners)) - (np.cumsum(sizes) - sizes)[owners]
        return Dice(_mix(self.keys[owners] + places.astype(np.uint64), 0))

    def roll(self, purpose: int, items: Indices | slice = slice(None)) -> Doubles:
        """A number in [0, 1) for each of `items`."""
        return (_mix(self.keys[items], purpose) >> np.uint64(11)) * 2.0**-53
