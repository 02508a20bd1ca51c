"""A recogniser's habits with whole words, which costs for single symbols cannot express.

For each confusion, we keep how much more often it was the truth than the lattice expected. A
confusion is known by a hash, both as the two words and as the letters in which they differ.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from zlib import crc32

import numpy as np
from numpy.typing import NDArray
from rapidfuzz.distance import Postfix, Prefix

from shabdseema.arrays import Bools, Codes, Floats, Records
from shabdseema.hindi.alphabets import FIRST_NATIVE, LETTERS
from shabdseema.hindi.variants import variant_key

Keys = NDArray[np.uint32]
_LEAST_SURPRISE = 0.05


@dataclass(frozen=True, slots=True)
class ConfusionCounts:
    """`keys` are sorted, and begin with 0, whose figures are those of an unseen confusion."""

    keys: Keys
    figures: Floats

    @classmethod
    def count(cls, keys: Keys, posteriors: Floats, truth: Bools) -> "ConfusionCounts":
        distinct, which = np.unique(keys, return_inverse=True)
        right, expected, variance = (
            np.bincount(which.ravel(), np.repeat(values, keys.shape[1]))
            for values in (truth, posteriors, posteriors * (1 - posteriors) + 0.01)
        )
        figures = np.c_[(right - expected) / (variance + 1), np.log1p(right)].round(2)
        kept = (np.abs(figures).max(axis=1) > _LEAST_SURPRISE) & (distinct > 0)
        return cls(
            np.insert(distinct[kept], 0, 0), np.insert(figures[kept], 0, 0, 0).astype(np.float32)
        )

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> "ConfusionCounts":
        return cls(arrays["habit_keys"], arrays["habit_figures"])

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        return {"habit_keys": self.keys, "habit_figures": self.figures}

    def features(self, keys: Keys) -> Floats:
        rows = np.searchsorted(self.keys, keys, "right") - 1
        rows[self.keys[rows] != keys] = 0
        return np.asarray(self.figures[rows].reshape(len(keys), -1))


def confusion_keys(edges: Records, codes: Codes, spellings: list[str]) -> Keys:
    """Two keys for each edge."""
    heard = codes.tobytes()
    keys = [
        _keys(heard[start:end], spellings[word] if word >= FIRST_NATIVE else "")
        for start, end, word in edges[["start", "end", "word"]].tolist()
    ]
    return np.array(keys, np.uint32)


@lru_cache(maxsize=1 << 14)
def _keys(codes: bytes, word: str) -> tuple[int, int]:
    heard = variant_key("".join(LETTERS.decode(codes)))
    meant = variant_key(word) or heard
    before = Prefix.similarity(heard, meant)
    after = Postfix.similarity(heard[before:], meant[before:])
    lost, found = (text[before : len(text) - after] for text in (heard, meant))
    difference = f"{before > 0:d}{lost} {found}{after > 0:d}"
    return crc32(f"{heard} {meant}".encode()), crc32(difference.encode())
