"""A second opinion on an engine's phones: a small network scores each phoneme at each frame."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Codes, Floats, logistic
from shabdseema.models.network import Network
from shabdseema.prosody.signal.contours import Frames, at
from shabdseema.prosody.signal.features import MEL_BANDS, Features

OFFSETS = np.array([-15, -11, -8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 11, 15])
CLASSIFIER_INPUTS = len(OFFSETS) * (MEL_BANDS + 1)
_RANGE_DB = 40.0
_LAGS = np.arange(-6, 7)
"""Engines put their spikes earlier or later in a phone, so these shifts in frames are tried."""
_LEAST_PROBABILITY = np.float32(1e-4)
_BLOCK_FRAMES = 4096


class PhoneScores(NamedTuple):
    """[symbol, phoneme]: log-probabilities at each symbol's frame, and at best in the gap before.

    `agreement` is the mean log-likelihood ratio of the written symbols. It is about 2 for speech
    that the engine heard well, and negative for the wrong recording.
    """

    at_symbol: Floats
    in_gap: Floats
    agreement: float


@dataclass(frozen=True, eq=False)
class PhoneClassifier:
    """`log_priors` has each phoneme's share of the training frames."""

    network: Network
    log_priors: Floats

    def scores(self, spectrum: Floats, written: Codes, frames: Frames) -> PhoneScores:
        """`frames` has the frame of each written phoneme, in order."""
        reach = _LAGS[-1] + 1
        span = np.arange(frames[0] - reach, frames[-1] + reach + 1)
        blocks = np.split(span, range(_BLOCK_FRAMES, len(span), _BLOCK_FRAMES))
        odds = np.concatenate([self.network(classifier_inputs(spectrum, it)) for it in blocks])
        scores = np.log(logistic(odds) + _LEAST_PROBABILITY)
        rows = frames - span[0]
        fits = scores[rows + _LAGS[:, None], written].mean(axis=1)
        rows = rows + _LAGS[fits.argmax()]
        at_symbol = (scores[rows - 1] + scores[rows] + scores[rows + 1]) / 3
        in_gap = np.maximum(np.maximum.reduceat(scores, np.append(0, rows))[:-1], scores[rows])
        return PhoneScores(at_symbol, in_gap, float(fits.max() - self.log_priors[written].mean()))


def normalised_spectrum(features: Features) -> Floats:
    """Each mel band in tens of dB from its own level in loud speech, and then the voicing."""
    loud = features.bands[features.voiced] if features.voiced.any() else features.bands
    bands = np.maximum(features.bands - np.percentile(loud, 80, axis=0), -_RANGE_DB) / 10
    return np.column_stack([bands, features.voicing]).astype(np.float32)


def classifier_inputs(spectrum: Floats, frames: Frames) -> Floats:
    return at(spectrum, frames[:, None] + OFFSETS).reshape(len(frames), -1)
