"""Intonational phrases: the stretches of speech between long pauses."""

import numpy as np

from shabdseema.arrays import Bools
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames, frame_count, runs, smooth
from shabdseema.prosody.signal.features import ABOVE_FLOOR_DB, Features, audible_level
from shabdseema.utterance import Boundary

PHRASE_PAUSE = 0.3
"""Seconds of silence that end a phrase (Rajendran and Yegnanarayana, 1996)."""
SHORTEST_VOICING = 0.04
UNVOICED_MARGIN = 0.12
"""How far a phrase may reach beyond its voicing. Further out, sound is breath or echo."""
SILENCE_DB = -22.0
"""An unvoiced frame below this level counts towards a pause."""
LONGEST_ATTACK, LONGEST_DECAY = 0.08, 0.2


def find_phrases(features: Features) -> Frames:
    """The (start, end) frames of each phrase, one a row."""
    near_voicing = np.zeros(len(features), np.bool_)
    margin = frame_count(UNVOICED_MARGIN)
    for start, end in runs(features.voiced):
        if end - start >= frame_count(SHORTEST_VOICING):
            near_voicing[max(start - margin, 0) : end + margin] = True
    energy, audible = smooth(features.energy, 5), audible_level(features.energy)
    speech = near_voicing & (features.voiced | (energy >= max(audible, SILENCE_DB)))
    for start, end in runs(~speech):
        if start > 0 and end < len(speech) and end - start < frame_count(PHRASE_PAUSE):
            speech[start:end] = True
    # The faint beginning and the dying away of a phrase belong to it too.
    faint = energy >= audible - ABOVE_FLOOR_DB
    phrases = [
        (
            start - _leading(faint[max(start - frame_count(LONGEST_ATTACK), 0) : start][::-1]),
            end + _leading(faint[end : end + frame_count(LONGEST_DECAY)]),
        )
        for start, end in runs(speech)
        if features.voiced[start:end].any()
    ]
    return np.array(phrases, np.intp).reshape(-1, 2)


def _leading(mask: Bools) -> int:
    return int(np.logical_and.accumulate(mask).sum())


def phrase_boundaries(phrases: Frames) -> list[Boundary]:
    """One boundary in the middle of each pause."""
    middles = (phrases[:-1, 1] + phrases[1:, 0]) / 2 / FRAME_RATE
    return [Boundary(time, "phrase", 1.0) for time in middles.tolist()]


def by_phrase(units: Frames, phrases: Frames) -> list[Frames]:
    """Share rows of (start, middle, end) among the phrases that hold their middles."""
    return [units[first:last] for first, last in np.searchsorted(units[:, 1], phrases)]
