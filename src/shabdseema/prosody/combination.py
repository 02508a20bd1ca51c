"""Weigh the four detectors' hypotheses together."""

from collections.abc import Mapping, Sequence

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.prosody.contours import (
    FRAME_RATE,
    at,
    convolve,
    frame_count,
    log_odds,
    logistic,
    prominent_peaks,
    smooth,
    to_frames,
)
from shabdseema.prosody.hearing import Hearing
from shabdseema.prosody.network import Network
from shabdseema.utterance import Boundary

MODULES = ("accent", "pitch-energy", "mora", "syllables")
HYPOTHESIS_SPREAD = 0.03
THRESHOLD = 0.3
SHORTEST_WORD = 0.08
_DIP = 0.05

Hypotheses = Mapping[str, Sequence[Boundary]]
"""The boundaries that each of MODULES proposes."""


def hypothesis_contours(hypotheses: Hypotheses, frames: int) -> Floats:
    """A column for each module, with a bell as high as the score at each of its boundaries."""
    reach = frame_count(3 * HYPOTHESIS_SPREAD)
    bell = np.exp(-0.5 * (np.arange(-reach, reach + 1) / FRAME_RATE / HYPOTHESIS_SPREAD) ** 2)
    contours = np.zeros((frames, len(MODULES)), np.float32)
    for contour, module in zip(contours.T, MODULES, strict=True):
        boundaries = hypotheses.get(module, ())
        places = np.minimum(to_frames([boundary.time for boundary in boundaries]), frames - 1)
        contour[places] = [boundary.score for boundary in boundaries]
        contour[:] = convolve(contour, bell)
    return contours


def combination_inputs(hearing: Hearing, contours: Floats) -> Floats:
    landmarks = (hearing.landmarks.word_start, hearing.landmarks.syllable_start)
    return np.column_stack([contours, *map(log_odds, landmarks)]).astype(np.float32)


def combine(hearing: Hearing, hypotheses: Hypotheses, network: Network) -> list[Boundary]:
    """The peaks of the joint probability, between each phrase's first vowel and its last."""
    inputs = combination_inputs(hearing, hypothesis_contours(hypotheses, len(hearing.features)))
    probability = smooth(logistic(network(inputs)[:, 0]), 5)
    tops = prominent_peaks(probability, _DIP)
    tops = tops[probability[tops] > THRESHOLD]
    nuclei = hearing.syllables[:, 1]
    kept: list[int] = []
    for first, last in np.searchsorted(nuclei, hearing.phrases):
        inside = np.searchsorted(tops, at(nuclei, np.array([first, last - 1])))
        for top in tops[inside[0] : inside[1]].tolist():
            if not kept or top - kept[-1] >= frame_count(SHORTEST_WORD):
                kept.append(top)
            elif probability[top] > probability[kept[-1]]:
                kept[-1] = top
    return [Boundary(top / FRAME_RATE, "word", float(probability[top])) for top in kept]
