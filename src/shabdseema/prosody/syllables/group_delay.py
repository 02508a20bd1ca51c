"""Cut speech at the peaks of a minimum-phase group delay function (Janakiraman et al.)."""

import numpy as np

from shabdseema.arrays import Doubles
from shabdseema.prosody.signal.contours import Contour, Frames, peaks

ROOT = 0.01
"""The energy is raised to this power before it is inverted, which keeps the phase minimal."""
ENERGY_FLOOR_DB = -45.0
_TAPERED = 0.2


def group_delay(energy_db: Contour, window_scale: float) -> Doubles:
    """The function whose positive peaks lie at the energy's valleys.

    The inverted energy is read as a magnitude spectrum. The causal part of its root cepstrum is cut
    to 1/`window_scale` of the contour's length, so a larger scale resolves less.
    """
    if len(energy_db) < 2:
        return np.zeros(len(energy_db))
    inverted = 10 ** (-ROOT * np.maximum(energy_db, ENERGY_FLOOR_DB).astype(np.float64) / 10)
    cepstrum = np.fft.irfft(inverted)
    quefrency = np.arange(max(round(len(energy_db) / window_scale), 2))
    causal = cepstrum[: len(quefrency)] * _lifter(len(quefrency))
    spectrum = np.fft.rfft(causal, len(cepstrum))
    return np.asarray((np.fft.rfft(quefrency * causal, len(cepstrum)) / spectrum).real)


def group_delay_cuts(energy_db: Contour, window_scale: float) -> Frames:
    delay = group_delay(energy_db, window_scale)
    tops = peaks(delay)
    return tops[delay[tops] > 0]


def _lifter(length: int) -> Doubles:
    """Flat, then tapered: an abrupt end would ring, and put false peaks in long vowels."""
    return np.sin(np.pi / 2 * np.minimum((1 - np.arange(length) / length) / _TAPERED, 1)) ** 2
