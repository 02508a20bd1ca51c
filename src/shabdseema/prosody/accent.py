"""Word boundaries from the F0 accents of syllables (Rajendran and Yegnanarayana, 1996).

F0 rises through a Hindi word, so a syllable that is no higher than the one before starts a word.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.prosody.contours import FRAME_RATE, Frames, at, logistic
from shabdseema.prosody.features import Features
from shabdseema.prosody.hearing import Hearing
from shabdseema.prosody.nuclei import hat_nuclei
from shabdseema.prosody.phrases import by_phrase
from shabdseema.utterance import Boundary

Label = Literal["L", "H", "h"]

BOUNDARY_RULES = frozenset({"HL", "hL", "LL", "Lh", "Hh"})
FUNCTION_WORD_RULES = frozenset({"LL", "Lh"})
"""The first syllable of these pairs is taken for a function word."""
REFINED_RULES = BOUNDARY_RULES | {"hh"}
REFINED_LEAST_RISE = 0.3
"""In semitones. A function word often stays level with the word before, and does not fall."""
NUCLEUS_REACH_FRAMES = 3
_SCORE_SEMITONES = 2.0


@dataclass(frozen=True, slots=True)
class Accent:
    """A syllable nucleus: L is low, H is higher than the one before, and h is low but rising."""

    time: float
    label: Label
    function_word: bool = False


def label_accents(pitches: Doubles, slopes: Doubles, least_rise: float = 0.0) -> list[Label]:
    """Label one phrase's nuclei from the F0 at their middles and its slope within them."""
    is_high = np.diff(pitches, prepend=np.inf) > least_rise
    before_low = np.append(~is_high[1:], False)
    return [
        "H" if high else "h" if low_follows and slope > 0 else "L"
        for high, low_follows, slope in zip(is_high, before_low, slopes, strict=False)
    ]


def paper_accents(features: Features, phrases: Frames) -> tuple[list[Accent], list[Boundary]]:
    """Nuclei from energy hats, and each boundary at the energy's low between two of them."""
    accents, boundaries = [], []
    for hats in by_phrase(hat_nuclei(features), phrases):
        starts, middles, ends = hats.T
        pitches = 12 * np.log2(features.f0[middles], dtype=np.float64)
        slopes = at(features.semitones, ends) - at(features.semitones, starts - 1)
        cuts = [a + int(features.energy[a : b + 1].argmin()) for a, b in pairwise(middles)]
        labels = label_accents(pitches, slopes)
        accents += _accents(middles, labels)
        boundaries += _boundaries(labels, pitches, cuts, BOUNDARY_RULES)
    return accents, boundaries


def refined_accents(hearing: Hearing) -> tuple[list[Accent], list[Boundary]]:
    """The same rules on the syllable detector's nuclei and edges, with a steadier F0."""
    accents, boundaries = [], []
    reach = np.arange(-NUCLEUS_REACH_FRAMES, NUCLEUS_REACH_FRAMES + 1)
    for syllables in by_phrase(hearing.syllables, hearing.phrases):
        starts, nuclei, _ = syllables.T
        tones = at(hearing.features.semitones, nuclei[:, None] + reach)
        pitches = np.median(tones, axis=1)
        labels = label_accents(pitches, tones @ reach, REFINED_LEAST_RISE)
        accents += _accents(nuclei, labels)
        boundaries += _boundaries(labels, pitches, starts[1:].tolist(), REFINED_RULES)
    return accents, boundaries


def _accents(nuclei: Frames, labels: Sequence[Label]) -> list[Accent]:
    return [
        Accent(frame / FRAME_RATE, label, "".join(labels[index : index + 2]) in FUNCTION_WORD_RULES)
        for index, (frame, label) in enumerate(zip(nuclei.tolist(), labels, strict=True))
    ]


def _boundaries(
    labels: Sequence[Label], pitches: Doubles, cuts: Sequence[int], rules: frozenset[str]
) -> list[Boundary]:
    scores = logistic(-np.diff(pitches) / _SCORE_SEMITONES).tolist()
    return [
        Boundary(float(cut) / FRAME_RATE, "word", score)
        for pair, cut, score in zip(pairwise(labels), cuts, scores, strict=True)
        if "".join(pair) in rules
    ]
