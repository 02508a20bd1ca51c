"""Recognisers' confusions of whole words, which costs for single symbols cannot express.

For each confusion, we count how often it was the truth and how often the lattice expected it to be.
A confusion is known by a CRC-32 of its text, so that no word list is stored.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Doubles, Floats, Ints, Records, totals
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder.lexicon import UsualForms
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.models.store import Part, require

Keys = NDArray[np.uint32]
KINDS = ("pair", "difference", "target", "source")
PAIR, DIFFERENCE, TARGET, SOURCE = range(len(KINDS))
"""The keys of a candidate: both words, the letters in which they differ, and each word alone."""

_LEAST_SURPRISE = 0.05
_LEAST_VARIANCE = 0.01
_UNINDEXED_BITS = 15
_ALL_BITS = 0xFFFFFFFF
_CRC_TABLE = np.array([crc32(bytes([byte]), _ALL_BITS) ^ _ALL_BITS for byte in range(256)])
_UTF8 = np.array([list(f"{name}   ".encode()[:3]) for name in LETTERS.symbols])
_SPACE, _ZERO, _ARROW = map(ord, " 0>")


@dataclass(frozen=True)
class ConfusionCounts:
    """`keys` are sorted, and begin with 0, which stands for every unseen confusion."""

    keys: Keys
    counts: Floats  # [key]: the times it was right, the times expected, and that number's variance

    @classmethod
    def count(cls, keys: Keys, posteriors: Doubles, truth: Bools) -> "ConfusionCounts":
        counts = np.c_[truth, posteriors, posteriors * (1 - posteriors) + _LEAST_VARIANCE]
        return cls._summed(keys.ravel(), counts.repeat(keys.shape[1], axis=0))

    @classmethod
    def sum(cls, parts: Sequence["ConfusionCounts"]) -> "ConfusionCounts":
        keys = np.concatenate([part.keys for part in parts])
        return cls._summed(keys, np.concatenate([part.counts for part in parts]))

    @classmethod
    def _summed(cls, keys: Keys, counts: Doubles | Floats) -> "ConfusionCounts":
        distinct, which = np.unique(np.append(keys, np.uint32(0)), return_inverse=True)
        sums = np.stack([totals(which[:-1], column, len(distinct)) for column in counts.T], axis=1)
        sums[0] = 0
        return cls(distinct, sums.astype(np.float32))

    def pruned(self) -> "ConfusionCounts":
        """Without the confusions that went as the lattice expected."""
        kept = (np.abs(self._figures).max(axis=1) > _LEAST_SURPRISE) | (self.keys == 0)
        return ConfusionCounts(self.keys[kept], self.counts[kept].round(2))

    @classmethod
    def from_part(cls, part: Part) -> "ConfusionCounts":
        keys = part.array("keys", np.uint32, None)
        require(len(keys) and keys[0] == 0 and (keys[1:] > keys[:-1]).all(), "keys out of order")
        counts = part.array("counts", np.float32, len(keys), 3)
        require((counts[:, [0, 2]] >= 0).all(), "a count is negative")
        return cls(keys, counts)

    def to_arrays(self) -> dict[str, Keys | Floats]:
        return {"keys": self.keys, "counts": self.counts}

    def features(self, keys: Keys) -> dict[str, Floats]:
        """For each kind of key: by how much it beat the lattice, and how often it was right."""
        figures = self._figures.take(self._rows_of(keys.ravel()).reshape(keys.shape), axis=0)
        return {
            f"{kind}_{name}": figures[:, column, figure]
            for column, kind in enumerate(KINDS)
            for figure, name in enumerate(("surprise", "log_count"))
        }

    def _rows_of(self, keys: Keys) -> Ints:
        """Keys are spread evenly, so their first bits find them much sooner than bisection does."""
        rows = self._first_rows.take(keys >> _UNINDEXED_BITS)
        behind = np.flatnonzero(self.keys.take(rows) < keys)
        while len(behind := behind[rows[behind] < len(self.keys) - 1]):
            rows[behind] += 1
            behind = behind[self.keys.take(rows[behind]) < keys[behind]]
        return np.asarray(rows * (self.keys.take(rows) == keys))

    @cached_property
    def _first_rows(self) -> Ints:
        counts = np.bincount(self.keys >> _UNINDEXED_BITS, minlength=1 << 32 - _UNINDEXED_BITS)
        return np.array(np.minimum(np.cumsum(counts) - counts, len(self.keys) - 1), np.int32)

    @cached_property
    def _figures(self) -> Floats:
        right, expected, variance = self.counts.T
        return np.stack([(right - expected) / (variance + 1), np.log1p(right)], axis=1)


def confusion_keys(edges: Records, codes: Codes, forms: UsualForms) -> Keys:
    """[edge, kind]. A TARGET or SOURCE key is that of `word_key`, unless the word is kept."""
    keys = np.empty((len(edges), len(KINDS)), np.uint32)
    _fill_keys(edges, codes, forms, (_CRC_TABLE, _UTF8), keys)
    return keys


def word_key(folded: bytes, kind: int, *, changed: bool) -> int:
    """The TARGET or SOURCE key of a word."""
    text = "".join(LETTERS.decode(folded))
    return crc32(f"{kind}{changed:d}>{text}".encode())


_Tables = tuple[NDArray[np.int64], NDArray[np.int64]]


@kernel
def _fill_keys(
    edges: Records, codes: Codes, forms: UsualForms, tables: _Tables, keys: Keys
) -> None:
    for index in range(len(edges)):
        edge = edges[index]
        heard = meant = codes[edge.start : edge.end]
        changed = edge.edit_cost > 0
        if changed:
            meant = forms.codes[forms.starts[edge.word] : forms.ends[edge.word]]
        shared, before, after = min(len(heard), len(meant)), 0, 0
        while before < shared and heard[before] == meant[before]:
            before += 1
        while before + after < shared and heard[-1 - after] == meant[-1 - after]:
            after += 1

        key = _with_byte(_with_letters(_ALL_BITS, heard, tables), _SPACE, tables)
        keys[index, PAIR] = _with_letters(key, meant, tables) ^ _ALL_BITS
        key = _with_byte(_ALL_BITS, _ZERO + (before > 0), tables)
        key = _with_byte(
            _with_letters(key, heard[before : len(heard) - after], tables), _SPACE, tables
        )
        key = _with_letters(key, meant[before : len(meant) - after], tables)
        keys[index, DIFFERENCE] = _with_byte(key, _ZERO + (after > 0), tables) ^ _ALL_BITS
        for kind in range(TARGET, SOURCE + 1):
            key = _with_byte(_with_byte(_ALL_BITS, _ZERO + kind, tables), _ZERO + changed, tables)
            word = meant if kind == TARGET else heard
            keys[index, kind] = (
                _with_letters(_with_byte(key, _ARROW, tables), word, tables) ^ _ALL_BITS
            )


@inner_kernel
def _with_byte(crc: int, byte: int, tables: _Tables) -> int:
    return int(tables[0][(crc ^ byte) & 0xFF] ^ (crc >> 8))


@inner_kernel
def _with_letters(crc: int, letters: Codes, tables: _Tables) -> int:
    for code in letters:
        for byte in tables[1][code]:
            crc = _with_byte(crc, byte, tables)
    return crc
