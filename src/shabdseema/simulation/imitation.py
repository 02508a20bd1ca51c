"""An engine that makes the errors of a learned profile."""

import math
from collections.abc import Iterator
from enum import IntEnum
from functools import cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Ints
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.simulation.contexts import CONTEXTS, Counts, Neighbourhoods
from shabdseema.simulation.dice import Dice, Indices
from shabdseema.simulation.hearing import EDGE, GAP, Hearing
from shabdseema.simulation.profile import Clustering, Profile

# How many observations of a context it takes to count as much as the narrower ones do.
# It is for each symbol of the run: errors of longer runs are rarer, so their counts say less.
_BACK_OFF = 3.0


class _Roll(IntEnum):
    LINE = 1
    WORD = 2
    SYMBOL = 3
    OUTCOME = 4


class _Source(NamedTuple):
    """The chances that one table supplies an error, at those starts that are `fallible`."""

    length: int
    counts: Counts
    fallible: Indices
    rows: Indices
    chances: Doubles


class Imitation:
    """Replaces short runs of symbols, spaces included, as often as the recogniser did there.

    Errors cluster through a Gaussian copula: a symbol's luck is partly its line's and its word's.
    That leaves every error as likely as it was, so `level` scales the error rate.
    """

    def __init__(self, profile: Profile, level: float = 1.0) -> None:
        if not 0 <= level < math.inf:
            raise InputError(f"the level is {level}; give 1 for the recogniser's own error rate")
        self._profile = profile
        self._level = level
        self._heard = np.frombuffer(b"".join(profile.heard), np.uint8)
        self._heard_firsts = np.cumsum([0, *map(len, profile.heard)])

    @property
    def alphabet(self) -> Alphabet:
        return self._profile.alphabet

    def hear(self, codes: Codes, lines: Indices, dice: Dice) -> Hearing:
        if not len(codes):
            return Hearing(codes, np.zeros(0, np.int32), codes)
        return self.hear_at(self.rates(codes), self._profile.clustering, codes, lines, dice)

    def rates(self, codes: Codes) -> Doubles:
        """The chance that an error begins at each symbol."""
        rates = np.zeros(len(codes))
        for source in self._sources(codes, np.arange(len(codes))):
            rates[source.fallible] += source.chances
        return rates

    def hear_at(
        self, rates: Doubles, clustering: Clustering, codes: Codes, lines: Indices, dice: Dice
    ) -> Hearing:
        unlucky = _luck(codes, lines, dice, clustering) < self._level * clustering.gain * rates
        starts = np.flatnonzero(unlucky)
        draws = dice.divided(lines).roll(_Roll.OUTCOME, starts) * rates[starts]
        lengths, outcomes = self._chosen(codes, starts, draws)
        clear = lengths > 0
        clear[1:] &= starts[1:] >= np.maximum.accumulate(starts + lengths)[:-1]
        noisy, origins = self._replaced(codes, starts[clear], lengths[clear], outcomes[clear])
        noisy, origins = self._well_formed(codes, noisy, origins)
        return Hearing(noisy, origins, np.zeros(len(codes), np.uint8))

    def _sources(self, codes: Codes, starts: Indices) -> Iterator[_Source]:
        """What each table knows of the runs at `starts`. Wider contexts back off to narrower."""
        around = Neighbourhoods(codes, self.alphabet)
        for length, tables in enumerate(self._profile.counts, 1):
            narrowest = tables[0].rows(around.keys(starts, length, CONTEXTS[0]))
            fallible = np.flatnonzero(tables[0].errors(narrowest))
            left, prior = np.ones(len(fallible)), _BACK_OFF * length
            for counts, context in reversed([*zip(tables, CONTEXTS, strict=True)]):
                rows = counts.rows(around.keys(starts[fallible], length, context))
                left /= counts.seen[rows] + prior
                yield _Source(length, counts, fallible, rows, left * counts.errors(rows))
                left *= prior

    def _chosen(self, codes: Codes, starts: Indices, draws: Doubles) -> tuple[Indices, Indices]:
        """The length of the run that is misheard at each start, and what is heard for it."""
        lengths, outcomes = np.zeros((2, len(starts)), np.intp)
        for length, counts, fallible, rows, chances in self._sources(codes, starts):
            here = (draws[fallible] >= 0) & (draws[fallible] < chances)
            chosen = fallible[here]
            places = draws[chosen] / chances[here] * counts.errors(rows[here])
            outcomes[chosen] = counts.outcomes[counts.firsts[rows[here]] + places.astype(np.intp)]
            lengths[chosen] = length
            draws[fallible] -= chances
        return lengths, outcomes

    def _replaced(
        self, codes: Codes, starts: Indices, lengths: Indices, outcomes: Indices
    ) -> tuple[Codes, Ints]:
        sizes = np.diff(self._heard_firsts)[outcomes]
        copies = np.ones(len(codes), np.intp)
        copies[np.repeat(starts, lengths) + _steps(lengths)] = 0
        copies[starts] = sizes
        origins = np.repeat(np.arange(len(codes), dtype=np.int32), copies)
        noisy = codes[origins]

        steps = _steps(sizes)
        new = np.repeat((np.cumsum(copies) - copies)[starts], sizes) + steps
        noisy[new] = self._heard[np.repeat(self._heard_firsts[outcomes], sizes) + steps]
        origins[new] += np.minimum(steps, np.repeat(lengths, sizes) - 1).astype(np.int32)
        return noisy, origins

    def _well_formed(self, codes: Codes, noisy: Codes, origins: Ints) -> tuple[Codes, Ints]:
        """Mend what neighbouring errors leave: signs with no letter, and spaces with no word."""
        opens_word = np.append(True, codes[:-1] < FIRST_NATIVE)
        as_said = opens_word[origins] & (noisy == codes[origins])
        is_sign = self.alphabet.is_dependent[noisy] & ~as_said
        carriers = _last(~is_sign)
        kept = ~is_sign | ((carriers >= 0) & (noisy[carriers] >= FIRST_NATIVE))
        # A sign belongs to the word of the letter that carries it.
        word_ends = np.flatnonzero(codes < FIRST_NATIVE).astype(np.int32)
        ends = word_ends[np.cumsum(opens_word) - 1][origins]
        origins = np.minimum(origins, ends[np.maximum(carriers, 0)])
        noisy, origins = noisy[kept], origins[kept]

        letters = noisy >= FIRST_NATIVE
        followed = np.append(letters[1:], False)
        earlier = _last(noisy != GAP)
        kept = (noisy != GAP) | (followed & (earlier >= 0) & (noisy[earlier] != EDGE))
        return noisy[kept], origins[kept]


def _steps(sizes: Indices) -> Indices:
    """0 to size - 1 for each of `sizes`, end to end."""
    steps: Indices = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return steps


def _last(mask: Bools) -> Indices:
    """For each place, the last place up to it where `mask` holds, or -1."""
    return np.maximum.accumulate(np.where(mask, np.arange(len(mask)), -1))


@cache
def _normal_curve() -> tuple[Doubles, Doubles]:
    deviations = np.linspace(-6, 6, 1201)
    return deviations, np.array([NormalDist().cdf(deviation) for deviation in deviations])


def _luck(codes: Codes, lines: Indices, dice: Dice, clustering: Clustering) -> Doubles:
    """A uniform number for each symbol, correlated within lines and within words."""
    deviations, shares = _normal_curve()
    own = dice.divided(lines)
    # A word takes the die of its first symbol.
    word_starts = _last(np.append(True, codes[:-1] < FIRST_NATIVE))
    parts = (
        (clustering.line, dice.roll(_Roll.LINE, lines)),
        (clustering.word, own.roll(_Roll.WORD, word_starts)),
        (1 - clustering.line - clustering.word, own.roll(_Roll.SYMBOL)),
    )
    luck = sum(math.sqrt(share) * np.interp(rolls, shares, deviations) for share, rolls in parts)
    return np.asarray(np.interp(luck, deviations, shares))
