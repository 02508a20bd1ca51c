"""Word boundaries from the F0 accents of syllables (Rajendran and Yegnanarayana, 1996).

F0 rises through a Hindi word, so a syllable that is no higher than the one before starts a word.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from shabdseema.arrays import Doubles, Floats, logistic
from shabdseema.models.network import Network
from shabdseema.prosody.signal.contours import FRAME_RATE, Contour, Frames, at, median_smooth, peaks
from shabdseema.prosody.signal.features import Features
from shabdseema.prosody.signal.phrases import by_phrase
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech
from shabdseema.utterance import Boundary

Label = Literal["L", "H", "h"]

BOUNDARY_RULES = frozenset({"HL", "hL", "LL", "Lh", "Hh"})
FUNCTION_WORD_RULES = frozenset({"LL", "Lh"})
"""The first syllable of these pairs is taken for a function word."""
REFINED_LEAST_RISE = 0.3
"""In semitones. A function word often stays level with the word before, and does not fall."""
THRESHOLD_WITH_RULE, THRESHOLD_AGAINST_RULES = 0.5, 0.72
NUCLEUS_REACH_FRAMES = 3
_QUIET_DB, _DEEPEST_DIP_DB = -18.0, -35.0
_LONGEST_QUIET_FRAMES = 20
_SCORE_SEMITONES = 2.0
MEDIAN_POINTS = 5
"""The paper's seven points of 6.4 ms, in our frames."""
HAT_DEPTH_DB = 1.0
FRICATIVE_LP1 = -0.5
FRICATIVE_SPLIT_HZ = 2500
FRICATIVE_RATIO_DB = 0.0
"""A frame with more energy above the split than below it is a fricative."""


@dataclass(frozen=True, slots=True)
class Accent:
    """A syllable nucleus: L is low, H is higher than the one before, and h is low but rising."""

    time: float
    label: Label
    function_word: bool = False


def label_accents(pitches: Doubles, slopes: Doubles, least_rise: float = 0.0) -> list[Label]:
    """Label one phrase's nuclei from the F0 at their middles and its slope within them."""
    is_high = np.diff(pitches, prepend=np.inf) > least_rise
    before_low = np.append(~is_high[1:], False)
    return [
        "H" if high else "h" if low_follows and slope > 0 else "L"
        for high, low_follows, slope in zip(is_high, before_low, slopes, strict=False)
    ]


def paper_accents(features: Features, phrases: Frames) -> tuple[list[Accent], list[Boundary]]:
    """Nuclei from energy hats, and each boundary at the energy's low between two of them."""
    accents, boundaries = [], []
    for hats in by_phrase(hat_nuclei(features), phrases):
        starts, middles, ends = hats.T
        pitches = 12 * np.log2(features.f0[middles], dtype=np.float64)
        slopes = at(features.semitones, ends) - at(features.semitones, starts - 1)
        cuts = [a + int(features.energy[a : b + 1].argmin()) for a, b in pairwise(middles)]
        labels = label_accents(pitches, slopes)
        accents += _accents(middles, labels)
        boundaries += _boundaries(labels, pitches, cuts)
    return accents, boundaries


def refined_accents(speech: SegmentedSpeech) -> list[Accent]:
    """The same labels on the syllable detector's nuclei, with a steadier F0."""
    accents = []
    for syllables in by_phrase(speech.syllables, speech.phrases):
        accents += _accents(syllables[:, 1], _refined_labels(speech.features, syllables))
    return accents


def scored_joins(speech: SegmentedSpeech, network: Network) -> list[Boundary]:
    """Every join of two syllables, with the probability that a word starts there.

    Alone, the rules cut up every word in which F0 tapers off, and miss a word that starts higher
    after a short pause. The network also knows the size of each step and the syllables' timing.
    """
    boundaries = []
    for syllables in by_phrase(speech.syllables, speech.phrases):
        if len(syllables) > 1:
            times = join_times(speech.features, syllables).tolist()
            odds = network(join_inputs(speech.features, syllables))[:, 0]
            scores = logistic(odds.astype(np.float64)).tolist()
            boundaries += [Boundary(t, "word", p) for t, p in zip(times, scores, strict=True)]
    return boundaries


def refined_boundaries(speech: SegmentedSpeech, network: Network) -> list[Boundary]:
    """The likely joins. One inside a rise, where no rule fires, has to be surer."""
    phrases = by_phrase(speech.syllables, speech.phrases)
    verdicts = [fired for rows in phrases for fired in _rule_fires(speech.features, rows)]
    return [
        join
        for join, fired in zip(scored_joins(speech, network), verdicts, strict=True)
        if join.score > (THRESHOLD_WITH_RULE if fired else THRESHOLD_AGAINST_RULES)
    ]


def join_inputs(features: Features, syllables: Frames) -> Floats:
    """A row for each join of a phrase's syllables: the rules' verdict, F0, timing and energy."""
    starts, nuclei, ends = syllables.T
    pitches, slopes = _pitches_and_slopes(features, syllables)
    joins = np.arange(1, len(syllables))[:, None]
    sides, around = joins + np.array([-1, 0]), joins + np.array([-1, 0, 1])
    lengths, spacings = np.log(ends - starts), np.log(np.diff(nuclei))
    columns = [
        _rule_fires(features, syllables),
        np.tanh(at(np.diff(pitches, prepend=pitches[0]), around) / 2),
        np.tanh(slopes[sides] / 2),
        np.tanh(pitches[sides] / 4),
        (lengths - lengths.mean())[sides],
        at(spacings - spacings.mean(), around - 1),
        [min(len(quiet), _LONGEST_QUIET_FRAMES) for quiet in _quiet_frames(features, nuclei)],
        [max(features.energy[a:b].min(), _DEEPEST_DIP_DB) for a, b in pairwise(nuclei)],
        np.maximum(features.energy[nuclei], _DEEPEST_DIP_DB)[sides],
        joins == np.array([1, len(joins)]),
    ]
    return np.column_stack([np.asarray(column, np.float32) for column in columns])


def join_times(features: Features, syllables: Frames) -> Doubles:
    """Where the next syllable starts, or the middle of a short pause before it."""
    pairs = zip(_quiet_frames(features, syllables[:, 1]), syllables[1:, 0], strict=True)
    frames = [np.median(quiet) if len(quiet) >= _LONGEST_QUIET_FRAMES else s for quiet, s in pairs]
    return np.asarray(np.divide(frames, FRAME_RATE), np.float64)


def _refined_labels(features: Features, syllables: Frames) -> list[Label]:
    return label_accents(*_pitches_and_slopes(features, syllables), REFINED_LEAST_RISE)


def _rule_fires(features: Features, syllables: Frames) -> list[bool]:
    pairs = pairwise(_refined_labels(features, syllables))
    return ["".join(pair) in BOUNDARY_RULES for pair in pairs]


def _pitches_and_slopes(features: Features, syllables: Frames) -> tuple[Doubles, Doubles]:
    """In semitones: the median around each nucleus, and the rise across it."""
    reach = np.arange(-NUCLEUS_REACH_FRAMES, NUCLEUS_REACH_FRAMES + 1)
    tones = at(features.semitones, syllables[:, 1:2] + reach)
    return np.median(tones, axis=1), tones @ reach / (reach @ reach) * len(reach)


def _quiet_frames(features: Features, nuclei: Frames) -> list[Frames]:
    return [
        a + np.flatnonzero((features.energy[a:b] < _QUIET_DB) & ~features.voiced[a:b])
        for a, b in pairwise(nuclei)
    ]


def _accents(nuclei: Frames, labels: Sequence[Label]) -> list[Accent]:
    return [
        Accent(frame / FRAME_RATE, label, "".join(labels[index : index + 2]) in FUNCTION_WORD_RULES)
        for index, (frame, label) in enumerate(zip(nuclei.tolist(), labels, strict=True))
    ]


def _boundaries(labels: Sequence[Label], pitches: Doubles, cuts: Sequence[int]) -> list[Boundary]:
    scores = logistic(-np.diff(pitches) / _SCORE_SEMITONES).tolist()
    return [
        Boundary(float(cut) / FRAME_RATE, "word", score)
        for pair, cut, score in zip(pairwise(labels), cuts, scores, strict=True)
        if "".join(pair) in BOUNDARY_RULES
    ]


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
