"""Weigh the four detectors' hypotheses together."""

from collections.abc import Mapping, Sequence

import numpy as np

from shabdseema.arrays import Doubles, Floats, log_odds, logistic
from shabdseema.models.network import Network
from shabdseema.prosody.signal.contours import (
    FRAME_RATE,
    Frames,
    at,
    convolve,
    frame_count,
    to_frames,
)
from shabdseema.prosody.signal.landmarks import LEAST_PROBABILITY
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech
from shabdseema.utterance import Boundary

MODULES = ("accent", "pitch-energy", "mora", "syllables")
HYPOTHESIS_SPREAD = 0.03
THRESHOLD = 0.47

Hypotheses = Mapping[str, Sequence[Boundary]]
"""The boundaries that each of MODULES proposes. Those of `accent` are all joins, with scores."""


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


def combination_inputs(speech: SegmentedSpeech, hypotheses: Hypotheses) -> tuple[Doubles, Floats]:
    """For the stretch between each two nuclei of a phrase, a boundary's time and the evidence."""
    marks, nuclei = speech.landmarks, speech.syllables[:, 1]
    joined = speech.syllables[1:, 0] == speech.syllables[:-1, 2]
    if not joined.any():
        return np.empty(0), np.empty((0, 0), np.float32)

    def between(operation: np.ufunc, contour: Doubles) -> Doubles:
        return np.asarray(operation.reduceat(contour, nuclei)[:-1])

    weights = marks.word_start**2 + 1e-9
    times = between(np.add, weights * np.arange(len(weights))) / between(np.add, weights)
    accent, pitch_energy, mora = (_best_scores(hypotheses[name], nuclei) for name in MODULES[:3])
    word_odds = log_odds(between(np.maximum, marks.word_start), LEAST_PROBABILITY)
    columns = [
        log_odds(accent, LEAST_PROBABILITY),
        pitch_energy,
        mora,
        between(np.maximum, marks.syllable_start),
        marks.vowel_centre[np.column_stack([nuclei[:-1], nuclei[1:]])],
        at(word_odds, np.arange(len(word_odds))[:, None] + np.array([-1, 0, 1])),
        np.log(np.clip(between(np.add, marks.word_start), 0.05, 50)),
    ]
    return times[joined] / FRAME_RATE, np.column_stack(columns)[joined].astype(np.float32)


def combine(speech: SegmentedSpeech, hypotheses: Hypotheses, network: Network) -> list[Boundary]:
    times, inputs = combination_inputs(speech, hypotheses)
    if not len(times):
        return []
    scored = zip(
        times.tolist(), logistic(network(inputs)[:, 0].astype(np.float64)).tolist(), strict=True
    )
    return [Boundary(time, "word", score) for time, score in scored if score > THRESHOLD]


def _best_scores(boundaries: Sequence[Boundary], nuclei: Frames) -> Doubles:
    """The highest score between each two nuclei, or 0."""
    best = np.zeros(len(nuclei) + 1)
    places = np.searchsorted(nuclei / FRAME_RATE, [boundary.time for boundary in boundaries])
    np.maximum.at(best, places, [boundary.score for boundary in boundaries])
    return best[1:-1]
