"""Small operations on contours: rows of values, one for each 10 ms frame."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from shabdseema.arrays import Bools, Doubles, Floats

FRAME_RATE = 100
"""Frames a second. Frame `i` is centred on the time `i / FRAME_RATE`."""

Frames = NDArray[np.intp]
Contour = NDArray[np.floating[Any]]


def to_frames(seconds: ArrayLike) -> Frames:
    return np.asarray(np.rint(np.multiply(seconds, FRAME_RATE)), np.intp)


def frame_count(seconds: float) -> int:
    return round(seconds * FRAME_RATE)


def decibels(power: Contour) -> Floats:
    return (10 * np.log10(np.maximum(power, 1e-12))).astype(np.float32)


def runs(mask: Bools) -> Frames:
    """The (start, end) of each stretch of true values, one a row."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def median_smooth(contour: Contour, points: int) -> Floats:
    windows = sliding_window_view(np.pad(contour, points // 2, mode="symmetric"), points)
    return np.asarray(np.median(windows, axis=1), np.float32)


def convolve(contour: Contour, weights: Contour) -> Doubles:
    """Convolve with an odd number of weights, holding the contour level beyond its ends."""
    padded = np.pad(contour.astype(np.float64), len(weights) // 2, mode="edge")
    return np.asarray(np.convolve(padded, weights, mode="valid"), np.float64)


def smooth(contour: Contour, points: int) -> Doubles:
    window = np.hanning(points + 2)[1:-1]
    return convolve(contour, window / window.sum())


def peaks(contour: Contour) -> Frames:
    """The inner local maxima. A flat top counts once, at its middle."""
    changes = np.flatnonzero(np.diff(contour))
    rising = contour[changes + 1] > contour[changes]
    tops = np.flatnonzero(rising[:-1] & ~rising[1:])
    return (changes[tops] + 1 + changes[tops + 1]) // 2


def prominent_peaks(contour: Contour, dip: float) -> Frames:
    """The peaks, where two count as one (the higher) unless the contour falls `dip` between."""
    kept: list[int] = []
    for peak in peaks(contour).tolist():
        if not kept or contour[kept[-1] : peak].min() <= contour[[kept[-1], peak]].min() - dip:
            kept.append(peak)
        elif contour[peak] > contour[kept[-1]]:
            kept[-1] = peak
    return np.array(kept, np.intp)


def at(contour: NDArray[Any], frames: Frames) -> NDArray[Any]:
    """The values at `frames`, holding the contour level beyond its ends."""
    return contour[np.clip(frames, 0, len(contour) - 1)]
