"""Syllable nuclei from hats in the energy contour (Rajendran and Yegnanarayana, 1996)."""

import numpy as np

from shabdseema.prosody.contours import Contour, Frames, median_smooth, peaks
from shabdseema.prosody.features import Features

MEDIAN_POINTS = 5
"""The paper's seven points of 6.4 ms, in our frames."""
HAT_DEPTH_DB = 1.0
FRICATIVE_LP1 = -0.5
FRICATIVE_SPLIT_HZ = 2500
FRICATIVE_RATIO_DB = 0.0
"""A frame with more energy above the split than below it is a fricative."""


def energy_hats(energy_db: Contour) -> Frames:
    """The (start, end) of the stretch around each peak that is within HAT_DEPTH_DB of it."""
    hats = []
    for peak in peaks(energy_db).tolist():
        start, end, brim = peak, peak + 1, energy_db[peak] - HAT_DEPTH_DB
        while start > 0 and brim <= energy_db[start - 1] <= energy_db[peak]:
            start -= 1
        while end < len(energy_db) and brim <= energy_db[end] <= energy_db[peak]:
            end += 1
        # A ripple on the side of a higher peak has no hat of its own.
        if energy_db[max(start - 1, 0) : end + 1].max() <= energy_db[peak]:
            hats.append((start, end))
    return np.unique(np.array(hats, np.intp).reshape(-1, 2), axis=0)


def hat_nuclei(features: Features) -> Frames:
    """The (start, middle, end) of each hat whose middle is voiced and is no fricative."""
    starts, ends = energy_hats(median_smooth(features.energy, MEDIAN_POINTS)).T
    middles = (starts + ends - 1) // 2
    low = features.band_energy(0, FRICATIVE_SPLIT_HZ)
    high = features.band_energy(FRICATIVE_SPLIT_HZ, np.inf)
    is_vowel = features.voiced & (features.lp1 < FRICATIVE_LP1) & (high - low < FRICATIVE_RATIO_DB)
    return np.column_stack([starts, middles, ends]).compress(is_vowel[middles], axis=0)
