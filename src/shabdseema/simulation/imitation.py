"""An engine that makes the errors of a learned profile."""

import math
from enum import IntEnum
from functools import cache
from statistics import NormalDist

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Ints
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.simulation.contexts import ErrorTables, Neighbourhoods
from shabdseema.simulation.engine import EDGE, GAP, EngineOutput
from shabdseema.simulation.profile import Clustering, Profile
from shabdseema.simulation.randomness import Indices, RandomStreams


class _Counter(IntEnum):
    """Which number of a random stream serves each purpose."""

    LINE = 1
    WORD = 2
    SYMBOL = 3
    OUTCOME = 4


class Imitation:
    """Replaces short runs of symbols, spaces included, as often as the recogniser did there.

    Errors cluster through a Gaussian copula: the draws of the symbols in a word or a line are
    correlated. Each error stays as likely as it was, so `level` scales the error rate.
    """

    def __init__(self, profile: Profile, level: float = 1.0) -> None:
        if not 0 <= level < math.inf:
            raise InputError(f"the level is {level}; give 1 for the recogniser's own error rate")
        self.profile = profile
        self._level = level
        self._tables = ErrorTables.of(profile.counts)
        self._outcomes = np.frombuffer(b"".join(profile.outcomes), np.uint8)
        self._outcome_firsts = np.cumsum([0, *map(len, profile.outcomes)])

    @property
    def alphabet(self) -> Alphabet:
        return self.profile.alphabet

    def recognise(
        self,
        codes: Codes,
        lines: Indices,
        streams: RandomStreams,
        clustering: Clustering | None = None,
    ) -> EngineOutput:
        """Training tries values of `clustering` in place of the profile's."""
        if not len(codes):
            return EngineOutput(codes, np.zeros(0, np.int32), codes)
        clustering = clustering or self.profile.clustering
        around = Neighbourhoods.of(codes, self.alphabet)
        rates = self._tables.rates(around)
        of_symbols = streams.of_symbols(lines)
        draws = _correlated_draws(codes, lines, streams, of_symbols, clustering)
        starts = np.flatnonzero(draws < self._level * clustering.gain * rates)
        choices = of_symbols.uniform(_Counter.OUTCOME, starts) * rates[starts]
        lengths, outcomes = self._tables.errors(around, starts, choices)
        # Of errors that overlap, only the first is made.
        clear = lengths > 0
        clear[1:] &= starts[1:] >= np.maximum.accumulate(starts + lengths)[:-1]
        noisy, origins = self._replaced(codes, starts[clear], lengths[clear], outcomes[clear])
        noisy, origins = self._well_formed(codes, noisy, origins)
        return EngineOutput(noisy, origins, np.zeros(len(codes), np.uint8))

    def _replaced(
        self, codes: Codes, starts: Indices, lengths: Indices, outcomes: Indices
    ) -> tuple[Codes, Ints]:
        sizes = np.diff(self._outcome_firsts)[outcomes]
        copies = np.ones(len(codes), np.intp)
        copies[np.repeat(starts, lengths) + _steps(lengths)] = 0
        copies[starts] = sizes
        origins = np.repeat(np.arange(len(codes), dtype=np.int32), copies)
        noisy = codes[origins]

        steps = _steps(sizes)
        new = np.repeat((np.cumsum(copies) - copies)[starts], sizes) + steps
        noisy[new] = self._outcomes[np.repeat(self._outcome_firsts[outcomes], sizes) + steps]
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


def _correlated_draws(
    codes: Codes,
    lines: Indices,
    of_lines: RandomStreams,
    of_symbols: RandomStreams,
    clustering: Clustering,
) -> Doubles:
    """A uniform number for each symbol, correlated within lines and within words."""
    deviations, shares = _normal_curve()

    def normal(variance: float, uniform: Doubles) -> Doubles:
        return math.sqrt(variance) * np.interp(uniform, shares, deviations)

    # A word takes the stream of its first symbol.
    word_starts = np.flatnonzero(np.append(True, codes[:-1] < FIRST_NATIVE))
    of_words = normal(clustering.word, of_symbols.uniform(_Counter.WORD, word_starts))
    total = normal(clustering.line, of_lines.uniform(_Counter.LINE))[lines]
    total += of_words.repeat(np.diff(word_starts, append=len(codes)))
    total += normal(1 - clustering.line - clustering.word, of_symbols.uniform(_Counter.SYMBOL))
    return np.asarray(np.interp(total, deviations, shares))
