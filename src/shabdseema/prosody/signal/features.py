"""The one pass over the signal that every detector shares."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from shabdseema.arrays import Bools, Doubles, Floats
from shabdseema.errors import InputError
from shabdseema.prosody.signal.audio import SAMPLE_RATE
from shabdseema.prosody.signal.contours import FRAME_RATE, decibels, median_smooth, runs, smooth
from shabdseema.prosody.signal.pitch import mend_octaves, track_pitch

HOP_SAMPLES = SAMPLE_RATE // FRAME_RATE
WINDOW_SAMPLES = 400
"""A 25 ms Hamming window, as in Rajendran and Yegnanarayana (1996)."""
SPECTRAL_PEAKS = 10
PEAK_DFT_SIZE = 256
MEL_BANDS = 20
VOWEL_BAND_HZ = (300, 2500)
LEVEL_PERCENTILE = 97
FLOOR_PERCENTILE = 10
AUDIBLE_DB = (-35.0, -12.0)
"""The least and greatest level at which sound stands clear of the background."""
ABOVE_FLOOR_DB = 5.0
_TIME_SLACK = 0.5
_RUMBLE_HZ = 60
_FFT_SIZE = 512
_BLOCK_FRAMES = 1024

_HZ = np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE)
_MEL_EDGES = 700 * np.expm1(np.linspace(np.log1p(80 / 700), np.log1p(7600 / 700), MEL_BANDS + 2))
BAND_CENTRES_HZ = _MEL_EDGES[1:-1]
_MEL_FILTERS = np.column_stack(
    [np.interp(_HZ, _MEL_EDGES[band : band + 3], [0, 1, 0]) for band in range(MEL_BANDS)]
).astype(np.float32)
_WINDOW = (np.hamming(WINDOW_SAMPLES) / np.hamming(WINDOW_SAMPLES).sum()).astype(np.float32)


@dataclass(frozen=True, eq=False)
class Features:
    """Contours with a value for each frame. Levels are in dB, and loud speech is at 0.

    `f0` is in Hz, and 0 where the probability of `voicing` is low. `lp1` is the first-order linear
    prediction coefficient: near -1 in vowels, and higher in fricatives. `peak_sum` is the summed
    amplitude of the largest spectral peaks. `bands` has a column for each mel band.
    """

    duration: float
    f0: Floats
    voicing: Floats
    energy: Floats
    lp1: Floats
    peak_sum: Floats
    bands: Floats

    def __len__(self) -> int:
        return len(self.f0)

    @cached_property
    def voiced(self) -> Bools:
        return self.f0 > 0

    @cached_property
    def semitones(self) -> Doubles:
        """F0 from the speaker's median, drawn straight across the unvoiced stretches."""
        known = np.flatnonzero(self.voiced)
        if not len(known):
            return np.zeros(len(self))
        tones = median_smooth(12 * np.log2(self.f0[known]), 5)
        return np.asarray(np.interp(np.arange(len(self)), known, tones - np.median(tones)))

    def band_energy(self, low_hz: float, high_hz: float) -> Floats:
        inside = (low_hz <= BAND_CENTRES_HZ) & (high_hz > BAND_CENTRES_HZ)
        return decibels((10 ** (self.bands[:, inside] / 10)).sum(axis=1))


def extract_features(samples: Floats, pitch: tuple[Floats, Floats] | None = None) -> Features:
    """Analyse mono samples at SAMPLE_RATE, in blocks. `pitch` is F0 and voicing, if known."""
    f0, voicing = pitch or track_pitch(samples)
    energy, lp1, peak_sum = np.empty((3, len(f0)), np.float32)
    bands = np.empty((len(f0), MEL_BANDS), np.float32)
    for first in range(0, len(f0), _BLOCK_FRAMES):
        block = slice(first, min(first + _BLOCK_FRAMES, len(f0)))
        frames = _frames(samples, block)
        power = np.abs(np.fft.rfft(frames * _WINDOW, _FFT_SIZE)) ** 2
        power[:, _HZ < _RUMBLE_HZ] = 0
        total = power.sum(axis=1)
        energy[block] = decibels(total)
        # The autocorrelation at a lag of one sample, from the power spectrum.
        lp1[block] = -(power @ np.cos(2 * np.pi * _HZ / SAMPLE_RATE)) / (total + 1e-20)
        bands[block] = decibels(power @ _MEL_FILTERS)
        peak_sum[block] = _sum_of_peaks(frames)

    level = float(np.percentile(energy[f0 > 0], LEVEL_PERCENTILE)) if f0.any() else 0.0
    energy -= level
    bands -= level
    peak_sum /= 10 ** (level / 20)
    _drop_hum(f0, voicing, energy)
    mend_octaves(f0)
    return Features(len(samples) / SAMPLE_RATE, f0, voicing, energy, lp1, peak_sum, bands)


def check_times_fit(
    latest: float, duration: float, path: str | PathLike[str] | None = None
) -> None:
    if latest > duration + _TIME_SLACK:
        raise InputError(
            f"the times run to {latest:.2f} s, but the recording ends at {duration:.2f} s;"
            " give the whole of the recording that they refer to",
            path,
        )


def audible_level(energy: Floats) -> float:
    floor = np.percentile(smooth(energy, 5), FLOOR_PERCENTILE)
    return float(np.clip(floor + ABOVE_FLOOR_DB, *AUDIBLE_DB))


def _drop_hum(f0: Floats, voicing: Floats, energy: Floats) -> None:
    """Mains hum is periodic too, but it never rises above the background."""
    threshold, smoothed = audible_level(energy), smooth(energy, 5)
    for start, end in runs(f0 > 0):
        if smoothed[start:end].max() < threshold:
            f0[start:end] = voicing[start:end] = 0


def _frames(samples: Floats, block: slice) -> Floats:
    half = WINDOW_SAMPLES // 2
    start, end = block.start * HOP_SAMPLES - half, (block.stop - 1) * HOP_SAMPLES + half
    piece = np.pad(samples[max(start, 0) : end], (max(-start, 0), max(end - len(samples), 0)))
    frames = sliding_window_view(piece, WINDOW_SAMPLES)[::HOP_SAMPLES]
    return np.asarray(frames - frames.mean(axis=1, keepdims=True))


def _sum_of_peaks(frames: Floats) -> Floats:
    """Averaged over three places in the frame, since so short a DFT sees single pitch pulses."""
    step = (WINDOW_SAMPLES - PEAK_DFT_SIZE) // 2
    window = np.hamming(PEAK_DFT_SIZE).astype(np.float32)
    pieces = sliding_window_view(frames, PEAK_DFT_SIZE, axis=1)[:, ::step]
    magnitude = np.abs(np.fft.rfft(pieces * (window / window.sum())))
    slope = np.diff(magnitude)
    heights = magnitude[..., 1:-1] * ((slope[..., :-1] > 0) & (slope[..., 1:] <= 0))
    return np.asarray(np.sort(heights)[..., -SPECTRAL_PEAKS:].sum(axis=2).mean(axis=1), np.float32)
