"""Learned contours: how likely each frame is to be a vowel's centre or the start of a unit."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Doubles, Floats, logistic
from shabdseema.models.network import Network
from shabdseema.prosody.signal.contours import Frames, at, smooth
from shabdseema.prosody.signal.features import Features

SPECTRUM_OFFSETS = np.array([-26, -18, -12, -8, -5, -3, -1, 1, 3, 5, 8, 12, 18, 26])
PROSODY_OFFSETS = np.array([-45, -36, -29, -23, -18, -14, -10, -7, -4, -2, 0])
PROSODY_OFFSETS = np.concatenate([PROSODY_OFFSETS, -PROSODY_OFFSETS[-2::-1]])
CENTRE_SPREAD, SYLLABLE_SPREAD, WORD_SPREAD = 0.02, 0.02, 0.035
"""Each landmark is taught as a bell with this standard deviation, in seconds."""
LEAST_PROBABILITY = 0.002
"""Later networks take no landmark to be surer than this."""
BAND_GROUP = 2
BAND_RANGE_DB = 35.0
_CHANGE_FRAMES = 2
_BLOCK_FRAMES = 4096


@dataclass(frozen=True, eq=False)
class Landmarks:
    """A probability for each frame."""

    vowel: Doubles
    vowel_centre: Doubles
    syllable_start: Doubles
    word_start: Doubles


class FrameView:
    """What the network sees around a frame, with the voice and the channel taken out."""

    def __init__(self, features: Features) -> None:
        self.spectrum = relative_spectrum(features)
        self.tones = features.semitones.astype(np.float32)
        loudness = np.maximum(smooth(features.band_energy(250, 3500), 3), -100)
        if features.voiced.any():
            loudness -= np.percentile(loudness[features.voiced], 80)
        self.levels = np.column_stack(
            [
                np.maximum(loudness, -BAND_RANGE_DB) / 10,
                features.voicing,
                np.sqrt(smooth(features.peak_sum, 3)),
                _spectral_change(features),
            ]
        ).astype(np.float32)

    def rows(self, frames: Frames) -> Floats:
        near, wide = frames[:, None] + SPECTRUM_OFFSETS, frames[:, None] + PROSODY_OFFSETS
        here = at(self.tones, frames)[:, None]
        return np.column_stack(
            [
                at(self.spectrum, near).reshape(len(frames), -1),
                at(self.levels, wide).reshape(len(frames), -1),
                np.tanh((at(self.tones, wide) - here) / 4),
                np.tanh(here / 6),
            ]
        )


def relative_spectrum(features: Features) -> Floats:
    """Broad bands, in tens of dB from each one's own level in loud speech."""
    grouped = features.bands.reshape(len(features), -1, BAND_GROUP).mean(axis=2)
    grouped = np.column_stack([smooth(band, 3).astype(np.float32) for band in grouped.T])
    if features.voiced.any():
        grouped -= np.percentile(grouped[features.voiced], 80, axis=0)
    return np.asarray(np.maximum(grouped, -BAND_RANGE_DB) / 10, np.float32)


def _spectral_change(features: Features) -> Floats:
    """How far the spectrum's shape moves across each frame, whatever its level does."""
    frames = np.arange(len(features))
    bands = np.column_stack([smooth(band, 5).astype(np.float32) for band in features.bands.T])
    bands = np.maximum(bands, bands.max(axis=1, keepdims=True) - BAND_RANGE_DB)
    change = at(bands, frames + _CHANGE_FRAMES) - at(bands, frames - _CHANGE_FRAMES)
    return np.asarray(np.log1p(change.std(axis=1)))


def find_landmarks(features: Features, network: Network) -> Landmarks:
    view = FrameView(features)
    blocks = np.split(np.arange(len(features)), range(_BLOCK_FRAMES, len(features), _BLOCK_FRAMES))
    log_odds = np.concatenate([network(view.rows(frames)) for frames in blocks], dtype=float)
    return Landmarks(*(smooth(logistic(column), 3) for column in log_odds.T))
