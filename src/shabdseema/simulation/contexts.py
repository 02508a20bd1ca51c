"""Count the errors of each short run of symbols in each context, and look the counts up."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Doubles, Ints
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.hindi.alphabets import Alphabet
from shabdseema.simulation.engine import EDGE
from shabdseema.simulation.randomness import Indices, Keys

LONGEST_RUN = 4
CONTEXTS = ((0, 0), (0, 1), (1, 1), (2, 2))
"""Symbols to the left and right, narrowest first. At 0, only the neighbour's class counts."""

_MARGIN = LONGEST_RUN + 2
# A context must be seen this often, for each symbol of the run, to weigh as much as the narrower
# ones together. Errors of longer runs are rarer, so their counts say less.
_BACK_OFF = 3.0
_HASH_MULTIPLIER = 0x9E3779B97F4A7C15


class Neighbourhoods(NamedTuple):
    """A row of codes with a margin at each end, and each code's class: vowel, consonant or sign."""

    codes: Codes
    classes: Codes

    @classmethod
    def of(cls, codes: Codes, alphabet: Alphabet) -> "Neighbourhoods":
        padded = np.pad(codes, _MARGIN, constant_values=EDGE)
        classes = 1 * alphabet.is_vowel + 2 * alphabet.is_consonant + 4 * alphabet.is_dependent
        return cls(padded, classes.astype(np.uint8).take(padded))

    def editable(self, starts: Indices, length: int) -> Bools:
        """Whether each run stays clear of an EDGE."""
        runs = [self.codes[starts + _MARGIN + step] != EDGE for step in range(length)]
        return np.asarray(np.all(runs, axis=0))

    def keys(self, starts: Indices, length: int) -> Keys:
        """For each of CONTEXTS, each run packed with that context, a byte for each symbol."""
        keys = np.empty((len(CONTEXTS), len(starts)), np.uint64)
        _fill_keys(self, starts, length, keys)
        return keys


@dataclass(frozen=True, slots=True)
class Counts:
    """Context `keys[i]` was seen `seen[i]` times. Its errors begin at `outcomes[firsts[i]]`.

    The keys are sorted. The last stands for every context that is not listed.
    """

    keys: Keys
    seen: Ints
    firsts: Ints
    outcomes: Ints

    @classmethod
    def of(cls, keys: Keys, outcomes: Ints, least_seen: int) -> "Counts":
        """Count observations. An outcome of -1 means that the run came out right."""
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


_SLOT = np.dtype([("key", np.uint64), ("seen", np.int32), ("errors", np.int32)], align=True)


class ErrorTables(NamedTuple):
    """The counts of every run length and context as hash tables, end to end.

    A slot whose `seen` is 0 is empty. A slot's errors begin at `outcomes[firsts[slot]]`.
    """

    slots: NDArray[np.void]
    firsts: Ints
    outcomes: Ints
    offsets: Ints  # where each table begins, and where the last ends

    @classmethod
    def of(cls, counts: Sequence[Sequence[Counts]]) -> "ErrorTables":
        listed = [table for tables in counts for table in tables]
        sizes = [2 << len(table.keys).bit_length() for table in listed]
        offsets = np.cumsum([0, *sizes], dtype=np.int32)
        outcomes = np.concatenate([table.outcomes for table in listed])
        tables = cls(
            np.zeros(offsets[-1], _SLOT), np.zeros(offsets[-1], np.int32), outcomes, offsets
        )
        done = 0
        for number, table in enumerate(listed):
            _insert(tables, number, table.keys[:-1], table.seen, table.firsts + np.int32(done))
            done += len(table.outcomes)
        return tables

    def rates(self, around: Neighbourhoods) -> Doubles:
        """The chance that an error begins at each symbol."""
        rates = np.zeros(len(around.codes) - 2 * _MARGIN)
        _fill_rates(self, around, rates)
        return rates

    def errors(
        self, around: Neighbourhoods, starts: Indices, draws: Doubles
    ) -> tuple[Indices, Indices]:
        """The length and the outcome of an error at each start, for a draw from 0 to its rate."""
        lengths, outcomes = np.zeros((2, len(starts)), np.intp)
        _fill_errors(self, around, starts, draws, lengths, outcomes)
        return lengths, outcomes


@inner_kernel
def _keys(around: Neighbourhoods, start: int, length: int) -> tuple[np.uint64, ...]:
    """A run's key in each of CONTEXTS: the left side, nearest first, the run, and the right."""
    codes, first, after = around.codes, start + _MARGIN, start + _MARGIN + length
    run = np.uint64(0)
    for at in range(first, after):
        run = _then(run, codes[at])
    left, right, bits = np.uint64(codes[first - 1]), codes[after], np.uint64(8 * length)
    after_class = np.uint64(around.classes[first - 1]) << bits | run
    # What lies beyond an EDGE is no context, since it may be another line.
    two_left = _then(left, codes[first - 2] * (left != EDGE))
    return (
        _then(after_class, around.classes[after]),
        _then(after_class, right),
        _then(left << bits | run, right),
        _then(_then(two_left << bits | run, right), codes[after + 1] * (right != EDGE)),
    )


@inner_kernel
def _then(key: np.uint64, code: int) -> np.uint64:
    return key << np.uint64(8) | np.uint64(code)


@inner_kernel
def _slot(tables: ErrorTables, table: int, key: np.uint64) -> int:
    """The slot that holds `key`, or the empty one where it belongs."""
    offset = np.int64(tables.offsets[table])
    mask = tables.offsets[table + 1] - offset - 1
    place = np.int64(key * np.uint64(_HASH_MULTIPLIER) >> np.uint64(40)) & mask
    while tables.slots[offset + place].seen and tables.slots[offset + place].key != key:
        place = (place + 1) & mask
    return int(offset + place)


@inner_kernel
def _rate(tables: ErrorTables, around: Neighbourhoods, start: int, length: int) -> float:
    """The chance of an error in one run. A wide context's count is smoothed by the narrower."""
    keys = _keys(around, start, length)
    rate, prior = 0.0, _BACK_OFF * length
    for context in range(len(CONTEXTS)):
        slot = tables.slots[_slot(tables, (length - 1) * len(CONTEXTS) + context, keys[context])]
        if not slot.seen:  # Nor was any wider one.
            break
        rate = (slot.errors + prior * rate) / (slot.seen + prior)
    return rate


@inner_kernel
def _error(tables: ErrorTables, around: Neighbourhoods, start: int, draw: float) -> tuple[int, int]:
    """Add up each context's share of the rate, and pick from the one that passes `draw`."""
    for length in range(1, LONGEST_RUN + 1):
        keys = _keys(around, start, length)
        weight, prior = 1.0, _BACK_OFF * length
        for context in range(len(CONTEXTS) - 1, -1, -1):
            slot = _slot(tables, (length - 1) * len(CONTEXTS) + context, keys[context])
            errors = tables.slots[slot].errors
            weight /= tables.slots[slot].seen + prior
            chance = weight * errors
            if draw < chance:
                which = min(int(draw / chance * errors), errors - 1)
                return length, tables.outcomes[tables.firsts[slot] + which]
            draw, weight = draw - chance, weight * prior
    return 0, 0


@kernel
def _fill_keys(around: Neighbourhoods, starts: Indices, length: int, keys: Keys) -> None:
    for index in range(len(starts)):
        for context, key in enumerate(_keys(around, starts[index], length)):
            keys[context, index] = key


@kernel
def _insert(tables: ErrorTables, table: int, keys: Keys, seen: Ints, firsts: Ints) -> None:
    for row in range(len(keys)):
        slot = _slot(tables, table, keys[row])
        tables.slots[slot].key = keys[row]
        tables.slots[slot].seen = seen[row]
        tables.slots[slot].errors = firsts[row + 1] - firsts[row]
        tables.firsts[slot] = firsts[row]


@kernel
def _fill_rates(tables: ErrorTables, around: Neighbourhoods, rates: Doubles) -> None:
    # One length at a time, so that fewer tables compete for the processor's cache.
    for length in range(1, LONGEST_RUN + 1):
        for start in range(len(rates)):
            rates[start] += _rate(tables, around, start, length)


@kernel
def _fill_errors(
    tables: ErrorTables,
    around: Neighbourhoods,
    starts: Indices,
    draws: Doubles,
    lengths: Indices,
    outcomes: Indices,
) -> None:
    for index in range(len(starts)):
        lengths[index], outcomes[index] = _error(tables, around, starts[index], draws[index])
