"""Count what became of each short run of symbols in each context, and look the counts up."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Ints
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.simulation.dice import Indices, Keys
from shabdseema.simulation.hearing import EDGE

LONGEST_RUN = 4
CONTEXTS = ((0, 0), (0, 1), (1, 1), (2, 2))
"""Symbols to the left and right, narrowest first. At 0, only the neighbour's class counts."""

_MARGIN = LONGEST_RUN + 2


class Neighbourhoods:
    """Packs a run of symbols and its context into one number, a byte for each symbol."""

    def __init__(self, codes: Codes, alphabet: Alphabet) -> None:
        self._codes = np.pad(codes, _MARGIN, constant_values=EDGE)
        classes = 1 * alphabet.is_vowel + 2 * alphabet.is_consonant + 4 * alphabet.is_dependent
        self._classes = classes.astype(np.uint8)[self._codes]

    def editable(self, starts: Indices, length: int) -> Bools:
        """Whether each run stays clear of an EDGE."""
        runs = [self._codes[starts + _MARGIN + step] != EDGE for step in range(length)]
        return np.asarray(np.all(runs, axis=0))

    def keys(self, starts: Indices, length: int, context: tuple[int, int]) -> Keys:
        starts = starts + _MARGIN
        left, right = context
        keys = np.zeros(len(starts), np.uint64)
        for column in (
            *self._side(starts - 1, -1, left),
            *(self._codes[starts + step] for step in range(length)),
            *self._side(starts + length, 1, right),
        ):
            keys <<= np.uint64(8)
            keys |= column
        return keys

    def _side(self, nearest: Indices, direction: int, width: int) -> Iterator[Codes]:
        if not width:
            yield self._classes[nearest]
        # Nothing beyond an EDGE is context: it may be another line.
        in_sight = np.ones(len(nearest), np.bool_)
        for step in range(width):
            column = self._codes[nearest + direction * step] * in_sight
            in_sight = column != EDGE
            yield column


@dataclass(frozen=True, slots=True)
class Counts:
    """Context `keys[i]` was `seen[i]` times, and misheard as `outcomes[firsts[i]:firsts[i + 1]]`.

    The keys are sorted. The last is a stand-in for every context that is not listed.
    """

    keys: Keys
    seen: Ints
    firsts: Ints
    outcomes: Ints

    @classmethod
    def of(cls, keys: Keys, outcomes: Ints, least_seen: int) -> "Counts":
        """Count observations, of which those with an outcome of -1 were heard right."""
        distinct, seen = np.unique(keys, return_counts=True)
        distinct, seen = distinct[seen >= least_seen], seen[seen >= least_seen]
        wrong = np.flatnonzero((outcomes >= 0) & np.isin(keys, distinct))
        wrong = wrong[np.argsort(keys[wrong], kind="stable")]
        firsts = np.append(np.searchsorted(keys[wrong], distinct), [len(wrong), len(wrong)])
        return cls(
            np.append(distinct, np.uint64(2**64 - 1)),
            np.append(seen, 0).astype(np.int32),
            firsts.astype(np.int32),
            outcomes[wrong],
        )

    def rows(self, keys: Keys) -> Indices:
        rows = np.searchsorted(self.keys, keys)
        return np.where(self.keys[rows] == keys, rows, len(self.keys) - 1)

    def errors(self, rows: Indices) -> Ints:
        return self.firsts[rows + 1] - self.firsts[rows]
