"""Score boundaries by their times."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Doubles

TOLERANCE = 0.1
"""In seconds."""
_ROUNDING = 1e-9


@dataclass(frozen=True, slots=True)
class Tally:
    """How many things were true, how many were proposed, and how many of those matched."""

    true: int
    proposed: int
    matched: int

    @classmethod
    def total(cls, tallies: Iterable["Tally"]) -> "Tally":
        rows = [(tally.true, tally.proposed, tally.matched) for tally in tallies]
        return cls(*map(sum, zip((0, 0, 0), *rows, strict=True)))

    @property
    def located(self) -> float:
        return 100 * self.matched / max(self.true, 1)

    @property
    def correct(self) -> float:
        return 100 * self.matched / max(self.proposed, 1)

    @property
    def f1(self) -> float:
        return 200 * self.matched / max(self.true + self.proposed, 1)

    @property
    def missed(self) -> float:
        return 100 - self.located

    @property
    def spurious(self) -> float:
        return 100 - self.correct


def match_boundaries(
    true_spans: Doubles | Sequence[tuple[float, float]],
    times: Sequence[float],
    tolerance: float = TOLERANCE,
) -> Tally:
    """Match one to one within the tolerance. A pause is one boundary, anywhere along its span."""
    waiting = sorted(times, reverse=True)
    matched = 0
    for start, end in true_spans:
        while waiting and waiting[-1] < start - tolerance - _ROUNDING:
            waiting.pop()
        if waiting and waiting[-1] <= end + tolerance + _ROUNDING:
            waiting.pop()
            matched += 1
    return Tally(len(true_spans), len(times), matched)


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
