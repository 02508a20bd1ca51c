"""Vowel onset points, from the sum of the largest spectral peaks (Janakiraman et al.)."""

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.prosody.signal.contours import Frames, at, convolve, prominent_peaks
from shabdseema.prosody.signal.features import Features

SLOPE_SIGMA_FRAMES = 2.5
COMPRESSION = 0.6
EVIDENCE_THRESHOLD = 0.05
VOICED_WITHIN_FRAMES = 3


def onset_evidence(features: Features) -> Doubles:
    """The rise of the peak sum, through a Gaussian differentiator that gives 1 for a unit step."""
    reach = round(3 * SLOPE_SIGMA_FRAMES)
    lags = np.arange(-reach, reach + 1)
    slope = -lags * np.exp(-0.5 * (lags / SLOPE_SIGMA_FRAMES) ** 2)
    return convolve(features.peak_sum**COMPRESSION, slope / slope[:reach].sum())


def vowel_onsets(features: Features) -> Frames:
    evidence = onset_evidence(features)
    tops = prominent_peaks(evidence, EVIDENCE_THRESHOLD)
    voiced = at(features.voiced, tops + VOICED_WITHIN_FRAMES)
    return tops.compress(voiced & (evidence[tops] > EVIDENCE_THRESHOLD))
