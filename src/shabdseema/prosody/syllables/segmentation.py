"""Cut phrases into syllables (Janakiraman, Chaitanya Kumar and Murthy).

Every function gives a row of frames for each syllable: its start, its nucleus and its end.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shabdseema.arrays import Bools
from shabdseema.models.network import Network
from shabdseema.prosody.signal.contours import FRAME_RATE, Contour, Frames, prominent_peaks, smooth
from shabdseema.prosody.signal.features import BAND_CENTRES_HZ, VOWEL_BAND_HZ, Features
from shabdseema.prosody.signal.landmarks import CENTRE_SPREAD, Landmarks, find_landmarks
from shabdseema.prosody.signal.phrases import find_phrases
from shabdseema.prosody.syllables.group_delay import group_delay, group_delay_cuts
from shabdseema.prosody.syllables.vowel_onsets import vowel_onsets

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
