"""Spoil clean speech in known ways, to train on and to measure with."""

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.prosody.phones import vowel_morae
from shabdseema.prosody.signal.audio import SAMPLE_RATE
from shabdseema.prosody.signal.contours import FRAME_RATE, at, to_frames
from shabdseema.prosody.signal.features import HOP_SAMPLES, Features, extract_features
from shabdseema.training.speech.corpus import Clip

TELEPHONE_BAND_HZ = (300, 3400)
_FILTER_ORDER = 6
_STRETCH = (0.78, 1.15)
_TEMPO = (0.9, 1.4)
_PHONE_SPREAD = 0.15
_DRAWL_SHARE, _DRAWL = 0.15, (1.3, 2.6)
_SNR_DB = (0, 20)
_TELEPHONE_SHARE, _NOISE_SHARE = 0.2, 0.3


def add_noise(samples: Floats, snr_db: float, rng: np.random.Generator, tilt: float = 0) -> Floats:
    """Add noise at a ratio taken over the whole clip. It is white, or with a `tilt` of 1, pink."""
    noise = rng.standard_normal(len(samples))
    if tilt:
        hz = np.fft.rfftfreq(len(samples), 1 / SAMPLE_RATE)
        noise = np.fft.irfft(np.fft.rfft(noise) * (hz + 50) ** (-tilt / 2), len(samples))
    gain = samples.std() / noise.std() / 10 ** (snr_db / 20)
    return np.asarray(samples + gain * noise, np.float32)


def telephone_band(samples: Floats) -> Floats:
    """Filter with a Butterworth response, and no delay."""
    low, high = TELEPHONE_BAND_HZ
    hz = np.maximum(np.fft.rfftfreq(len(samples), 1 / SAMPLE_RATE), 1)
    loss = (1 + (low / hz) ** (2 * _FILTER_ORDER)) * (1 + (hz / high) ** (2 * _FILTER_ORDER))
    return np.fft.irfft(np.fft.rfft(samples) / loss, len(samples)).astype(np.float32)


def stretch(samples: Floats, factor: float) -> Floats:
    """Play `factor` times as long, which scales the pitch and the vocal tract too."""
    length = max(round(len(samples) * factor), 2)
    return np.fft.irfft(np.fft.rfft(samples), length).astype(np.float32)


def vary(samples: Floats, features: Features, rng: np.random.Generator) -> Features:
    """The same speech as another voice in another room might give it."""
    stretched = varied = stretch(samples, rng.uniform(*_STRETCH))
    if rng.random() < _TELEPHONE_SHARE:
        varied = telephone_band(varied)
    if rng.random() < _NOISE_SHARE:
        varied = add_noise(varied, rng.uniform(*_SNR_DB), rng, tilt=int(rng.integers(2)))
    if varied is not stretched:
        return extract_features(varied)
    # Tracking the pitch takes most of the time, and stretching alone changes it in a known way.
    factor = len(varied) / len(samples)
    frames = np.rint(np.arange(len(varied) // HOP_SAMPLES + 1) / factor).astype(np.intp)
    return extract_features(
        varied, (at(features.f0, frames) / factor, at(features.voicing, frames))
    )


def change_tempo(clip: Clip, features: Features, rng: np.random.Generator) -> tuple[Clip, Features]:
    """The same voice at another pace, drawing out some of its vowels."""
    edges = np.array([0, *(phone.start for phone in clip.phones), features.duration])
    edges = np.maximum.accumulate(edges)
    is_vowel = np.array([False, *(vowel_morae(phone.label) > 0 for phone in clip.phones)])
    drawled = is_vowel & (rng.random(len(is_vowel)) < _DRAWL_SHARE)
    factors = rng.uniform(*_TEMPO) * rng.lognormal(0, _PHONE_SPREAD, len(is_vowel))
    factors[drawled] *= rng.uniform(*_DRAWL, drawled.sum())
    moved = np.cumsum([0, *(np.diff(edges) * factors)])
    frames = to_frames(np.interp(np.arange(0, moved[-1], 1 / FRAME_RATE), moved, edges))
    contours = (features.f0, features.voicing, features.energy, features.lp1, features.peak_sum)
    return (
        clip.retimed(lambda time: float(np.interp(time, edges, moved))),
        Features(float(moved[-1]), *(at(it, frames) for it in (*contours, features.bands))),
    )
