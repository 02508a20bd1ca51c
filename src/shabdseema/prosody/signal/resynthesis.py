"""Speech with its sounds taken out: only the pitch contour and the energy envelope remain."""

from typing import Literal

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.prosody.signal.audio import SAMPLE_RATE
from shabdseema.prosody.signal.features import HOP_SAMPLES, Features, audible_level

Hold = Literal["pitch", "energy"]

OUTPUT_LEVEL = 0.12
"""The root mean square of loud speech in the result."""
_DAMPED_SINE_RMS = (1 / 3 - 1 / (8 * np.pi**2)) ** 0.5 / 2**0.5
_BLOCK_FRAMES = 4096


def prosody_only(features: Features, hold: Hold | None = None) -> Floats:
    """One damped sine for each pitch period, and white noise where there is no voicing.

    `hold` keeps the pitch or the energy constant, to hear what the other does alone.
    """
    f0 = features.f0
    if hold == "pitch" and features.voiced.any():
        f0 = np.where(features.voiced, np.median(f0[features.voiced]), f0)
    gain = OUTPUT_LEVEL * 10 ** (features.energy / 20)
    if hold == "energy":
        audible = features.energy > audible_level(features.energy)
        gain = np.where(audible, OUTPUT_LEVEL, 0).astype(np.float32)
    rng = np.random.default_rng(0)
    samples = np.empty(round(features.duration * SAMPLE_RATE), np.float32)
    frames, phase = np.arange(len(features)), np.zeros(1)
    for first in range(0, len(samples), _BLOCK_FRAMES * HOP_SAMPLES):
        block = samples[first : first + _BLOCK_FRAMES * HOP_SAMPLES]
        position = (first + np.arange(len(block))) / HOP_SAMPLES
        hz = f0[np.minimum(np.rint(position).astype(int), len(f0) - 1)]
        phase = (phase[-1] + np.cumsum(hz / SAMPLE_RATE, dtype=np.float64)) % 1
        voice = (1 - phase) * np.sin(2 * np.pi * phase) / _DAMPED_SINE_RMS
        source = np.where(hz > 0, voice, rng.standard_normal(len(block)))
        block[:] = np.clip(source * np.interp(position, frames, gain), -1, 1)
    return samples
