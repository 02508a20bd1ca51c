"""Compare a detector's candidates and syllables with an alignment."""

from collections.abc import Sequence

import numpy as np

from shabdseema.arrays import Bools, Doubles
from shabdseema.evaluation.timed import TOLERANCE, Tally


def nearest_to_boundaries(true_spans: Doubles, times: Doubles) -> Bools:
    """Which of `times` a detector should choose: the nearest to each boundary, if near enough."""
    chosen = np.zeros(len(times), np.bool_)
    for start, end in true_spans:
        nearest = np.abs(times - (start + end) / 2).argmin()
        chosen[nearest] |= start - TOLERANCE <= times[nearest] <= end + TOLERANCE
    return chosen


def match_syllables(vowels: Doubles, syllables: Sequence[tuple[float, float]]) -> Tally:
    """A syllable matches when it holds a vowel's midpoint, and only one vowel can claim it."""
    midpoints = vowels.mean(axis=1)
    starts, ends = np.searchsorted(midpoints, np.reshape(syllables, (-1, 2)).T)
    return Tally(len(vowels), len(syllables), int((ends > starts).sum()))
