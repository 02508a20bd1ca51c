"""Estimate the syllable rate, and look up the window scale for it (Janakiraman et al.)."""

from bisect import bisect_right

import numpy as np

from shabdseema.prosody.signal.contours import FRAME_RATE, Contour, Frames, decibels, smooth
from shabdseema.prosody.signal.features import Features
from shabdseema.prosody.syllables.vowel_onsets import vowel_onsets

RATE_LIMITS = (1.30, 2.00, 2.70, 3.30, 3.93, 4.50, 4.85, 5.95, 6.08, 6.80, 7.50)
WINDOW_SCALES = (13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2)
"""The paper's Table I: the scale for each band of syllables a second."""
LOWER_THRESHOLD_DB, UPPER_THRESHOLD_DB = -3.0, -2.0
"""Both are relative to the average energy of the speech."""
LOW_PASS_HZ = (0, 500)
BAND_PASS_HZ = (500, 1500)


def window_scale(rate: float) -> int:
    return WINDOW_SCALES[bisect_right(RATE_LIMITS, rate)]


def energy_rate(features: Features, phrases: Frames) -> float:
    """From the rises through both thresholds, in the whole signal and in two filtered ones.

    Each misses the weak syllables, so the highest count is taken.
    """
    speech = np.concatenate([np.arange(start, end) for start, end in phrases])
    bands = (features.band_energy(*LOW_PASS_HZ), features.band_energy(*BAND_PASS_HZ))
    counts = [_rises(smooth(energy, 3)[speech]) for energy in (features.energy, *bands)]
    return float(max(counts)) / _seconds(phrases)


def onset_rate(features: Features, phrases: Frames) -> float:
    return len(vowel_onsets(features)) / _seconds(phrases)


def _rises(energy_db: Contour) -> int:
    relative = energy_db - decibels(np.mean(10 ** (energy_db / 10), keepdims=True))
    decided = (relative < LOWER_THRESHOLD_DB) | (relative > UPPER_THRESHOLD_DB)
    is_high = (relative[decided] > UPPER_THRESHOLD_DB).astype(int)
    return int((np.diff(is_high, prepend=0) > 0).sum())


def _seconds(phrases: Frames) -> float:
    return float(np.diff(phrases).sum()) / FRAME_RATE
