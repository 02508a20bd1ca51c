"""An engine that makes the errors of a learned profile."""

import math
from enum import IntEnum

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Ints
from shabdseema.compiled import kernel
from shabdseema.errors import InputError
from shabdseema.hindi.alphabets import FIRST_NATIVE, Alphabet
from shabdseema.simulation.contexts import ErrorTables, Neighbourhoods
from shabdseema.simulation.engine import EDGE, GAP, EngineOutput
from shabdseema.simulation.profile import Clustering, Profile
from shabdseema.simulation.randomness import Indices, RandomStreams, to_normal, to_uniform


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
        texts = np.frombuffer(bytearray().join(profile.outcomes), np.uint8)
        self._outcomes = texts, np.cumsum([0, *map(len, profile.outcomes)])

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
        noisy, origins = _with_errors(codes, starts, lengths, outcomes, *self._outcomes)
        noisy, origins = _well_formed(codes, noisy, origins, self.alphabet.is_dependent)
        return EngineOutput(noisy, origins, np.zeros(len(codes), np.uint8))


@kernel
def _with_errors(
    codes: Codes,
    starts: Indices,
    lengths: Indices,
    outcomes: Indices,
    texts: Codes,
    firsts: Indices,
) -> tuple[Codes, Ints]:
    """The noisy codes and their origins. Outcome `i` is `texts[firsts[i]:firsts[i + 1]]`."""
    room = len(codes)
    for outcome in outcomes:
        room += firsts[outcome + 1] - firsts[outcome]
    noisy, origins = np.empty(room, np.uint8), np.empty(room, np.int32)
    size = done = reached = 0
    for error in range(len(starts) + 1):
        start = starts[error] if error < len(starts) else len(codes)
        for at in range(done, start):
            noisy[size], origins[size] = codes[at], at
            size, done = size + 1, at + 1
        if error == len(starts):
            break
        # An error that overlaps an earlier one is not made.
        if lengths[error] and start >= reached:
            first = firsts[outcomes[error]]
            for step in range(firsts[outcomes[error] + 1] - first):
                noisy[size], origins[size] = (
                    texts[first + step],
                    start + min(step, lengths[error] - 1),
                )
                size += 1
            done = start + lengths[error]
        reached = max(reached, start + lengths[error])
    return noisy[:size], origins[:size]


@kernel
def _well_formed(codes: Codes, noisy: Codes, origins: Ints, is_sign: Bools) -> tuple[Codes, Ints]:
    """Drop what neighbouring errors leave behind: signs with no letter, and spaces with no word."""
    size, carrier = 0, -1  # the origin of the letter that a sign would belong to
    for at in range(len(noisy)):
        code, origin = noisy[at], origins[at]
        opens_word = origin == 0 or codes[origin - 1] < FIRST_NATIVE
        if is_sign[code] and not (opens_word and code == codes[origin]):
            if carrier < 0:
                continue
            while carrier < origin and codes[carrier] >= FIRST_NATIVE:
                carrier += 1
            origin = carrier  # The sign stays in the word of its letter.
        else:
            carrier = origin if code >= FIRST_NATIVE else -1
        noisy[size], origins[size] = code, origin
        size += 1

    kept = 0
    for at in range(size):
        is_followed = at + 1 < size and noisy[at + 1] >= FIRST_NATIVE
        if noisy[at] != GAP or (is_followed and kept and noisy[kept - 1] != EDGE):
            noisy[kept], origins[kept] = noisy[at], origins[at]
            kept += 1
    return noisy[:kept], origins[:kept]


def _correlated_draws(
    codes: Codes,
    lines: Indices,
    of_lines: RandomStreams,
    of_symbols: RandomStreams,
    clustering: Clustering,
) -> Doubles:
    """A uniform number for each symbol, correlated within lines and within words."""

    def normal(variance: float, uniform: Doubles) -> Doubles:
        return math.sqrt(variance) * to_normal(uniform)

    # A word takes the stream of its first symbol.
    word_starts = np.flatnonzero(np.append(True, codes[:-1] < FIRST_NATIVE))
    of_words = normal(clustering.word, of_symbols.uniform(_Counter.WORD, word_starts))
    total = normal(clustering.line, of_lines.uniform(_Counter.LINE))[lines]
    total += of_words.repeat(np.diff(word_starts, append=len(codes)))
    total += normal(1 - clustering.line - clustering.word, of_symbols.uniform(_Counter.SYMBOL))
    return to_uniform(total)
