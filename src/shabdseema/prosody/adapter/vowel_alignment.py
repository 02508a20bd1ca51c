"""Guess the times of an untimed string, by aligning its vowels with the syllable nuclei."""

from itertools import pairwise

import numpy as np

from shabdseema.arrays import Codes, Doubles
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.prosody.adapter.timed_sounds import TimedSounds
from shabdseema.prosody.signal.contours import FRAME_RATE, Frames, smooth
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech

MOVES = ((1, 1), (2, 1), (1, 2), (3, 1), (1, 3))
"""How many vowels and nuclei one step of the alignment may pass."""
SKIP_COST = 2.0
DURATION_COST = 4.0
VOICING_COST = 1.5
GREATEST_MISMATCH = 1.6
"""If the counts of vowels and nuclei differ by a larger factor, this is not the text's audio."""
BAND = 150
"""The path stays within this many nuclei of the diagonal, so memory grows only with length."""
_WEIGHTS = 1 + 0.5 * PHONEMES.mask(["aː", "iː", "uː", "eː", "ɛː", "oː", "ɔː"])
_WEIGHTS[PHONEMES.mask(["ə", "ɪ", "ʊ", "r", "ɽ", "ɦ", "j", "ʋ"])] = 0.7
_IS_VOICELESS = PHONEMES.mask(
    ["k", "kʰ", "t͡ʃ", "t͡ʃʰ", "ʈ", "ʈʰ", "t̪", "t̪ʰ", "p", "pʰ", "ʃ", "ʂ", "s", "q", "x", "f"]
)


def estimate_times(places: Frames, phonemes: Codes, speech: SegmentedSpeech) -> TimedSounds | None:
    """None if the string and the recording cannot be the same speech."""
    vowels = np.flatnonzero(PHONEMES.is_vowel[phonemes])
    counts = sorted([len(vowels), len(speech.syllables)])
    if counts[0] < 2 or counts[1] > GREATEST_MISMATCH * counts[0] + 2:
        return None
    edges = np.concatenate([[0], np.cumsum(_WEIGHTS[phonemes])])
    middles = ((edges[:-1] + edges[1:]) / 2)[vowels]
    # Time with the pauses cut out, so that a pause does not stretch the sounds around it.
    spoken = np.concatenate([np.arange(start, end) for start, end in speech.phrases])
    nuclei = np.searchsorted(spoken, speech.syllables[:, 1]).astype(float)
    voicing = smooth(speech.features.voicing, 3)
    breaks = [1 - voicing[a:b].min() for a, b in pairwise(speech.syllables[:, 1])]
    pairs = _align(
        np.column_stack([middles / edges[-1], np.cumsum(_IS_VOICELESS[phonemes])[vowels]]),
        np.column_stack([nuclei / len(spoken), np.cumsum([0, *breaks])]),
    )
    known = np.concatenate([[0], middles[pairs[:, 0]], edges[-1:]])
    frames = np.interp(edges, known, [0, *nuclei[pairs[:, 1]], len(spoken) - 1])
    times = np.interp(frames, np.arange(len(spoken)), spoken) / FRAME_RATE
    return TimedSounds.mended(places, phonemes, times[:-1], times[1:])


def _align(vowels: Doubles, nuclei: Doubles) -> Frames:
    """The cheapest (vowel, nucleus) pairs. A row is a position and the voicing breaks so far."""
    width = min(2 * BAND, len(nuclei))
    firsts = np.clip(np.searchsorted(nuclei[:, 0], vowels[:, 0]) - BAND, 0, len(nuclei) - width)
    costs = np.empty((len(vowels), width), np.float32)
    moves = np.empty((len(vowels), width), np.int8)
    for vowel, first in enumerate(firsts):
        columns = first + np.arange(width)
        options = np.full((len(MOVES) + 1, width), np.inf)
        options[-1] = 2 * SKIP_COST * (vowel + columns)
        for move, (vowels_passed, nuclei_passed) in enumerate(MOVES):
            if vowel < vowels_passed:
                continue
            previous = columns - nuclei_passed - firsts[vowel - vowels_passed]
            valid = (previous >= 0) & (previous < width)
            written = vowels[vowel] - vowels[vowel - vowels_passed]
            heard = nuclei[columns[valid]] - nuclei[columns[valid] - nuclei_passed]
            options[move, valid] = (
                costs[vowel - vowels_passed, previous[valid]]
                + SKIP_COST * (vowels_passed + nuclei_passed - 2)
                + DURATION_COST * np.log(heard[:, 0] / written[0]) ** 2
                + VOICING_COST * np.abs(np.minimum(heard[:, 1], 1) - min(written[1], 1))
            )
        costs[vowel], moves[vowel] = options.min(axis=0), options.argmin(axis=0)
    left_over = (len(vowels) - np.arange(len(vowels)) + len(nuclei) - firsts)[:, None]
    totals = costs + 2 * SKIP_COST * (left_over - np.arange(width))
    vowel, column = divmod(int(totals.argmin()), width)
    path = [(vowel, column + int(firsts[vowel]))]
    while (move := moves[path[-1][0], path[-1][1] - firsts[path[-1][0]]]) < len(MOVES):
        path.append((path[-1][0] - MOVES[move][0], path[-1][1] - MOVES[move][1]))
    return np.array(path[::-1])
