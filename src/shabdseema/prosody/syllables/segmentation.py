"""Cut phrases into syllables (Janakiraman, Chaitanya Kumar and Murthy).

Cuts lie at the peaks of a minimum-phase group delay function, whose window follows the syllable
rate, and vowel onset points mend them. A segmentation has a row of frames for each syllable:
its start, its nucleus and its end.
"""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Bools, Doubles
from shabdseema.models.network import Network
from shabdseema.prosody.signal.contours import (
    FRAME_RATE,
    Contour,
    Frames,
    at,
    convolve,
    decibels,
    peaks,
    prominent_peaks,
    smooth,
)
from shabdseema.prosody.signal.features import BAND_CENTRES_HZ, VOWEL_BAND_HZ, Features
from shabdseema.prosody.signal.landmarks import CENTRE_SPREAD, Landmarks, find_landmarks
from shabdseema.prosody.signal.phrases import find_phrases

FIXED_SCALE = 8
FINE_SCALE = 4
"""The window scale that cuts too often, for vowel evidence to mend."""
ONSET_LEAD_FRAMES = 2
"""An onset this near before a cut belongs to the segment after it."""
LEAST_VOWEL = 0.53
"""A segment in which fewer vowels than this are expected is merged away."""
LOUD_DB, APART_DB = -12.0, 18.0
STEADY_DB = 2.5
_CANDIDATE_DIP, _CANDIDATE_HEIGHT = 0.12, 0.05
_CLOSEST_FRAMES = 4
_STEADY_RANGE_DB = 30.0

RATE_LIMITS = (1.30, 2.00, 2.70, 3.30, 3.93, 4.50, 4.85, 5.95, 6.08, 6.80, 7.50)
WINDOW_SCALES = (13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2)
"""The paper's Table I: the scale for each band of syllables a second."""
LOWER_THRESHOLD_DB, UPPER_THRESHOLD_DB = -3.0, -2.0
"""Both are relative to the average energy of the speech."""
LOW_PASS_HZ = (0, 500)
BAND_PASS_HZ = (500, 1500)

ROOT = 0.01
"""The energy is raised to this power before it is inverted, which keeps the phase minimal."""
ENERGY_FLOOR_DB = -45.0
_TAPERED = 0.2

SLOPE_SIGMA_FRAMES = 2.5
COMPRESSION = 0.6
EVIDENCE_THRESHOLD = 0.05
VOICED_WITHIN_FRAMES = 3


@dataclass(frozen=True, eq=False)
class SegmentedSpeech:
    """`phrases` has rows of (start, end) frames, and `syllables` rows of (start, nucleus, end)."""

    features: Features
    landmarks: Landmarks
    phrases: Frames
    syllables: Frames


def segment_speech(features: Features, network: Network) -> SegmentedSpeech:
    landmarks, phrases = find_landmarks(features, network), find_phrases(features)
    return SegmentedSpeech(
        features, landmarks, phrases, with_landmarks(features, phrases, landmarks)
    )


def at_scale(features: Features, phrases: Frames, window_scale: int) -> Frames:
    """Group delay alone."""
    energy = features.band_energy(*VOWEL_BAND_HZ)
    edges = ([s, *(s + group_delay_cuts(energy[s:e], window_scale)), e] for s, e in phrases)
    return _with_loudest_frames(edges, energy)


def with_onsets(features: Features, phrases: Frames) -> Frames:
    """Fine group delay cuts, merged and re-split until each segment has one vowel onset."""
    energy = features.band_energy(*VOWEL_BAND_HZ)
    all_onsets = vowel_onsets(features) + ONSET_LEAD_FRAMES
    edges = []
    for start, end in phrases:
        onsets = all_onsets[(all_onsets >= start) & (all_onsets < end)] - start
        delay = group_delay(energy[start:end], FINE_SCALE)
        cuts = group_delay_cuts(energy[start:end], FINE_SCALE)
        between = [_cut_between(*pair, cuts, delay) for pair in pairwise(onsets)]
        edges.append([start, *(start + cut for cut in between), end])
    return _with_loudest_frames(edges, energy)


def with_landmarks(features: Features, phrases: Frames, landmarks: Landmarks) -> Frames:
    """The same merging and re-splitting, with learned vowel evidence in place of the onsets."""
    energy = features.band_energy(*VOWEL_BAND_HZ)
    rows = [np.empty((0, 3), np.intp)]
    for start, end in phrases:
        cuts = group_delay_cuts(energy[start:end], FINE_SCALE)
        centre, opening = landmarks.vowel_centre[start:end], landmarks.syllable_start[start:end]
        rows.append(start + _around_vowels(centre, opening, cuts, features.bands[start:end]))
    return np.concatenate(rows)


def _around_vowels(centre: Contour, opening: Contour, cuts: Frames, bands: Contour) -> Frames:
    """Start with too many nuclei, and drop the weakest until each segment holds a vowel."""
    smoothed = smooth(centre, 3)
    level = bands[:, VOWEL_BAND_HZ[1] > BAND_CENTRES_HZ].max(axis=1)
    nuclei = _candidates(smoothed, level)
    is_new = [not _is_steady(bands[first : second + 1]) for first, second in pairwise(nuclei)]
    nuclei = nuclei[[True, *is_new]]
    merit = opening - smoothed
    between = [_cut_between(first, second, cuts, merit) for first, second in pairwise(nuclei)]
    edges = np.array([0, *between, len(centre)])
    one_vowel = CENTRE_SPREAD * FRAME_RATE * np.sqrt(2 * np.pi)
    vowels_before = np.concatenate([[0], np.cumsum(centre)]) / one_vowel
    while len(nuclei) > 1:
        expected = np.diff(vowels_before[edges])
        expected[_stands_apart(level, nuclei, edges)] = 1
        if expected.min() >= LEAST_VOWEL:
            break
        weakest = int(expected.argmin())
        nuclei, edges = np.delete(nuclei, weakest), np.delete(edges, max(weakest, 1))
        edges[-1] = len(centre)
        if 0 < weakest < len(nuclei):
            edges[weakest] = _cut_between(nuclei[weakest - 1], nuclei[weakest], cuts, merit)
    return np.column_stack([edges[:-1], nuclei, edges[1:]])


def _candidates(centre: Contour, level: Contour) -> Frames:
    """The peaks of the vowel evidence, and its best frame between each two deep valleys."""
    tops = prominent_peaks(centre, _CANDIDATE_DIP)
    valleys = [0, *prominent_peaks(-level, APART_DB), len(level)]
    best = np.array([start + centre[start:end].argmax() for start, end in pairwise(valleys)])
    nuclei = np.union1d(tops[centre[tops] > _CANDIDATE_HEIGHT], best)
    return nuclei.compress(np.diff(nuclei, prepend=-_CLOSEST_FRAMES) >= _CLOSEST_FRAMES)


def _stands_apart(level: Contour, nuclei: Frames, edges: Frames) -> Bools:
    """A loud sound between two silences is a syllable, however unlike a vowel it is."""
    dips = np.concatenate([[-np.inf], np.minimum.reduceat(level, nuclei)[:-1], [-np.inf]])
    loudest = np.maximum.reduceat(level, edges[:-1])
    return np.asarray((loudest > LOUD_DB) & (loudest - np.maximum(dips[:-1], dips[1:]) > APART_DB))


def _is_steady(bands: Contour) -> bool:
    """Whether this is one sound held, with neither a dip nor a change of quality."""
    level = bands.max(axis=1)
    shape = np.maximum(bands - level[:, None], -_STEADY_RANGE_DB)
    dip = min(level[0], level[-1]) - level.min()
    return bool(dip < STEADY_DB and (shape - shape[0]).std(axis=1).max() < STEADY_DB)


def _cut_between(first: int, second: int, cuts: Frames, merit: Contour) -> int:
    """The best of the group delay cuts between two vowels, or failing any, the best frame."""
    options = cuts[np.searchsorted(cuts, first + 2) : np.searchsorted(cuts, second - 1)]
    if not len(options):
        options = np.arange(first + 1, second)
    return int(options[merit[options].argmax()])


def _with_loudest_frames(edges: Iterable[list[int]], energy: Contour) -> Frames:
    rows = [(s, s + energy[s:e].argmax(), e) for phrase in edges for s, e in pairwise(phrase)]
    return np.array(rows, np.intp).reshape(-1, 3)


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
