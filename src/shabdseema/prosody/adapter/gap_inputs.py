"""Describe each gap between timed sounds to the adapter's networks, a row for each gap.

Sounds enter by their kind alone, and only next to the gap, to keep words from being learnt.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Doubles, Floats, log_odds
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.prosody.adapter.timed_sounds import TimedSounds
from shabdseema.prosody.signal.contours import Contour, Frames, at, to_frames
from shabdseema.prosody.signal.landmarks import LEAST_PROBABILITY, FrameView
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech
from shabdseema.utterance import Boundary

_KINDS = (
    "ə ɪ ʊ",
    "aː iː uː eː ɛː oː ɔː",
    "ɪ iː ʊ uː",
    "k kʰ t͡ʃ t͡ʃʰ ʈ ʈʰ t̪ t̪ʰ p pʰ q",
    "ɡ ɡʱ d͡ʒ d͡ʒʱ ɖ ɖʱ d̪ d̪ʱ b bʱ",
    "kʰ t͡ʃʰ ʈʰ t̪ʰ pʰ ɡʱ d͡ʒʱ ɖʱ d̪ʱ bʱ ɽʱ ɦ",
    "t͡ʃ t͡ʃʰ d͡ʒ d͡ʒʱ ʃ ʂ s z f x ɣ ɦ",
    "ŋ ɲ ɳ n m",
    "j r l ʋ ɽ ɽʱ",
)
TIME_INPUTS, SIGNAL_INPUTS, HYPOTHESIS_INPUTS, SPACING_INPUTS = 33, 102, 2, 44
"""The number of columns that each of these gives."""
_KIND_TABLE = np.column_stack([PHONEMES.mask(kind.split()) for kind in _KINDS])
_NEXT_TO, _NEAR, _AROUND = np.arange(-1, 1), np.arange(-2, 2), np.arange(-3, 3)
_FRAME_OFFSETS = np.array([-8, -4, -2, 0, 2, 4, 8])
_DURATION_RANGE = (0.015, 0.6)
_PAUSE_SCALES = np.array([0.03, 0.15, 0.6])
_TOUCHING = 0.004
_HYPOTHESIS_ERROR = 0.025
_OUT_OF_REACH = 0.02
_SUREST_HYPOTHESIS = 0.05


@dataclass(frozen=True, eq=False)
class AcousticContours:
    """A recording as the adapter uses it. `boundaries` has a column for each source."""

    levels: Floats
    tones: Floats
    boundaries: Floats

    @classmethod
    def of(cls, speech: SegmentedSpeech, contours: Floats) -> "AcousticContours":
        view, marks = FrameView(speech.features), speech.landmarks
        starts = [log_odds(marks.word_start, LEAST_PROBABILITY) / 4, marks.syllable_start]
        return cls(
            np.column_stack([view.levels, marks.vowel]).astype(np.float32),
            view.tones,
            np.column_stack([contours, *starts]).astype(np.float32),
        )


def gap_inputs(timed: TimedSounds, contours: AcousticContours | None) -> Floats:
    times = time_inputs(timed)
    return times if contours is None else np.hstack([times, signal_inputs(timed, contours)])


def spacing_inputs(timed: TimedSounds) -> Floats:
    """Kinds of sound, and the times from start to start against those of like pairs.

    Some engines put a vowel's spike right after its consonant's, and some do not. Comparing each
    pair of vowel and consonant with its like in the same utterance takes that bias out.
    """
    gaps = np.arange(1, len(timed))[:, None]
    spacings = _relative(np.diff(timed.starts))
    is_vowel = PHONEMES.is_vowel[timed.phonemes]
    pairs = np.diff(is_vowel.astype(int)) + 1
    usual = np.bincount(pairs, spacings) / (np.bincount(pairs) + 1)
    return _side_by_side(
        at(_KIND_TABLE[timed.phonemes], gaps + _NEAR),
        at(spacings - usual[pairs], gaps - 1 + np.arange(-2, 3)),
        at(np.diff(timed.phonemes) == 0, gaps - 1 + np.arange(-1, 2)),
    )


def time_inputs(timed: TimedSounds) -> Floats:
    """Kinds of sound, durations against the speaker's own, pauses, and the style of the times."""
    gaps = np.arange(1, len(timed))[:, None]
    lengths = timed.ends - timed.starts
    spacings = np.append(np.diff(timed.starts), lengths[-1])
    pauses = np.append(0, timed.starts[1:] - timed.ends[:-1])
    usual = max(float(np.median(spacings)), _DURATION_RANGE[0])
    style = [
        (np.abs(pauses) < _TOUCHING).mean(),
        (pauses < -_TOUCHING).mean(),
        min(np.median(lengths) / usual, 2),
        np.std(_relative(lengths)),
    ]
    return _side_by_side(
        at(_KIND_TABLE[timed.phonemes], gaps + _NEXT_TO),
        at(_relative(lengths), gaps + _NEAR),
        at(_relative(spacings), gaps + _NEAR),
        np.tanh(pauses[1:, None] / _PAUSE_SCALES),
        np.tile(np.array(style), (len(gaps), 1)),
    )


def signal_inputs(timed: TimedSounds, signal: AcousticContours) -> Floats:
    """F0, loudness and spectral change around the gap, and the detectors' hypotheses there."""
    gaps = np.arange(1, len(timed))[:, None]
    starts, ends = to_frames(timed.starts), to_frames(timed.ends)
    edges = np.append(starts[:1], to_frames(timed.gap_times))
    around = edges[1:, None] + _FRAME_OFFSETS
    tones = _means(signal.tones[:, None], starts, ends)[:, 0]
    slopes = at(signal.tones, ends) - at(signal.tones, starts)
    here = at(signal.tones, edges[1:, None])
    vowels = _vowels_around(timed)
    levels = _means(signal.levels, starts, ends)
    return _side_by_side(
        at(signal.boundaries, edges[1:, None] + np.array([-4, 0, 4])),
        at(at(signal.boundaries[:, -2], edges), gaps + np.array([-2, -1, 1, 2])),
        at(signal.levels, around),
        at(levels, gaps + _NEAR),
        np.tanh((at(signal.tones, around) - here) / 2),
        np.tanh((at(tones, gaps + _AROUND) - here) / 3),
        np.tanh(np.diff(tones[vowels]) / 3),
        np.tanh(slopes[vowels] / 3),
        np.diff(levels[vowels, 0]),
        np.tanh(here / 6),
        np.full(len(gaps), _agreement(timed, levels[:, -1])),
    )


def hypothesis_inputs(timed: TimedSounds, boundaries: Sequence[Boundary]) -> Floats:
    """How much of a hypothesis falls to each gap, alone and times the hypothesis's log-odds."""
    opens = np.minimum(timed.ends[:-1], timed.starts[1:])
    closes = timed.starts[1:]
    times = np.array([boundary.time for boundary in boundaries], float)[:, None]
    scores = np.array([boundary.score for boundary in boundaries])[:, None]
    gaps = np.searchsorted(closes, times) + _AROUND
    distances = np.maximum(np.maximum(at(opens, gaps) - times, times - at(closes, gaps)), 0)
    nearness = np.exp(-distances / _HYPOTHESIS_ERROR) * ((gaps >= 0) & (gaps < len(closes)))
    shares = nearness / (nearness.sum(axis=1, keepdims=True) + _OUT_OF_REACH)
    places = np.clip(gaps, 0, len(closes) - 1).ravel()
    total, weighted = (
        np.bincount(places, amounts.ravel(), len(closes))
        for amounts in (shares, shares * log_odds(scores, _SUREST_HYPOTHESIS))
    )
    # Several hypotheses at one gap are one opinion, not several.
    return _side_by_side(np.minimum(total, 1), weighted / np.maximum(total, 1))


def _agreement(timed: TimedSounds, vowel_shares: Doubles) -> float:
    """Whether the string's vowels sound like vowels: about 0 for the wrong times or recording."""
    expected = PHONEMES.is_vowel[timed.phonemes]
    spread = float(expected.std() * vowel_shares.std())
    return float(np.mean((expected - expected.mean()) * vowel_shares) / max(spread, 1e-3))


def _relative(durations: Doubles) -> Doubles:
    logs = np.log(np.clip(durations, *_DURATION_RANGE))
    return np.asarray(logs - logs.mean())


def _vowels_around(timed: TimedSounds) -> Frames:
    """The two vowels before each gap, and the two after."""
    vowels = np.flatnonzero(PHONEMES.is_vowel[timed.phonemes])
    if not len(vowels):
        vowels = np.arange(len(timed))
    return at(vowels, np.searchsorted(vowels, np.arange(1, len(timed)))[:, None] + _NEAR)


def _means(contours: Contour, starts: Frames, ends: Frames) -> Doubles:
    starts = np.clip(starts, 0, len(contours) - 1)
    ends = np.clip(ends, starts + 1, len(contours))
    sums = np.cumsum(np.pad(contours, ((1, 0), (0, 0))), axis=0, dtype=np.float64)
    return np.asarray((sums[ends] - sums[starts]) / (ends - starts)[:, None])


def _side_by_side(*blocks: np.ndarray) -> Floats:
    return np.hstack([block.reshape(len(block), -1) for block in blocks], dtype=np.float32)
