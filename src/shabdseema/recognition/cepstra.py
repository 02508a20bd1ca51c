"""The acoustic features of the HMMs: normalised mel cepstra, with their first two derivatives."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from shabdseema.arrays import Bools, Floats
from shabdseema.prosody.signal.contours import at
from shabdseema.prosody.signal.features import (
    BAND_CENTRES_HZ,
    MEL_BANDS,
    Features,
    audible_level,
)

COEFFICIENTS = 13
DIMENSIONS = 3 * COEFFICIENTS
WARPS = (0.82, 0.88, 0.94, 1.0, 1.06, 1.13, 1.2, 1.28)
"""The factors by which a speaker's formants may lie above the model's."""
_FLOOR_DB = -60.0
"""Below this level every recording's background looks the same."""
_QUIETEST_SPEECH_DB = -25.0
_DERIVATIVE_LAGS = (1, 2)
_MEAN_PRIOR_FRAMES, _VARIANCE_PRIOR_FRAMES = 40, 80


@dataclass(frozen=True, eq=False)
class Normaliser:
    """Takes the channel out of a recording: its speech gets about mean 0 and variance 1.

    The statistics of one short word would take out the word too, so they are drawn towards the
    `mean` and `variance` of the training speech.
    """

    mean: Floats
    variance: Floats

    @classmethod
    def fitted(cls, recordings: Iterable[Features]) -> "Normaliser":
        speech = np.concatenate([_raw_cepstra(it, 1.0)[speech_frames(it)] for it in recordings])
        return cls(speech.mean(axis=0), speech.var(axis=0).clip(min=1))

    def cepstra(self, features: Features, warp: float = 1.0) -> Floats:
        """A row for each frame."""
        frames = _raw_cepstra(features, warp)
        speech = frames[speech_frames(features)]
        mean = _drawn_towards(self.mean, _MEAN_PRIOR_FRAMES, speech)
        variance = _drawn_towards(self.variance, _VARIANCE_PRIOR_FRAMES, (speech - mean) ** 2)
        return np.asarray((frames - mean) / np.sqrt(variance), np.float32)


def speech_frames(features: Features) -> Bools:
    """The frames that are loud enough to describe the voice and channel. There is always one."""
    threshold = max(_QUIETEST_SPEECH_DB, audible_level(features.energy))
    return np.asarray(features.energy >= min(threshold, features.energy.max()))


def _drawn_towards(prior: Floats, prior_frames: int, rows: Floats) -> Floats:
    return np.asarray((rows.sum(axis=0) + prior_frames * prior) / (len(rows) + prior_frames))


def _raw_cepstra(features: Features, warp: float) -> Floats:
    bands = 10 * np.log10(10 ** (features.bands / 10) + np.float32(10 ** (_FLOOR_DB / 10)))
    static = bands @ _warped_cosines(warp)
    velocity = _derivative(static)
    return np.column_stack([static, velocity, _derivative(velocity)])


@cache
def _warped_cosines(warp: float) -> Floats:
    """Reads each band at `warp` times its frequency, and then takes the cosine transform."""
    warped = [np.interp(warp * BAND_CENTRES_HZ, BAND_CENTRES_HZ, one) for one in np.eye(MEL_BANDS)]
    angles = np.outer(np.arange(MEL_BANDS) + 0.5, np.arange(COEFFICIENTS)) * np.pi / MEL_BANDS
    return np.asarray(np.array(warped) @ np.cos(angles), np.float32)


def _derivative(rows: Floats) -> Floats:
    frames = np.arange(len(rows))
    slopes = [lag * (at(rows, frames + lag) - at(rows, frames - lag)) for lag in _DERIVATIVE_LAGS]
    return np.asarray(sum(slopes))
