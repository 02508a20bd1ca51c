"""Estimate when the words of an untimed text are said in its recording."""

from collections.abc import Sequence

import numpy as np

from shabdseema.arrays import Codes, Doubles
from shabdseema.hindi.alphabets import PHONEMES
from shabdseema.hindi.pronunciation import pronounce
from shabdseema.prosody.adapter.timed_sounds import sounds
from shabdseema.prosody.adapter.vowel_alignment import estimate_times
from shabdseema.prosody.signal.contours import FRAME_RATE
from shabdseema.prosody.syllables.segmentation import SegmentedSpeech
from shabdseema.text.notations import NOTATIONS
from shabdseema.text.reading import read

_ANY_SYLLABLE = np.frombuffer(PHONEMES.encode(["n", "aː"]), np.uint8)
_LETTERS_IN_A_SYLLABLE = 3


def estimate_word_times(
    words: Sequence[tuple[str, str]], speech: SegmentedSpeech
) -> Doubles | None:
    """The start and end of each (word, notation), or None if this cannot be their recording."""
    spoken = [_phonemes(*word) for word in words]
    phonemes = np.concatenate(spoken)
    timed = estimate_times(np.arange(len(phonemes)), phonemes, speech)
    if timed is None:
        return None
    afters = np.cumsum([len(word) for word in spoken])
    joins = timed.starts[afters[:-1]]
    ends, starts = np.append(joins, timed.ends[-1]), np.append(timed.starts[0], joins)
    # A pause falls between words, so the nearest join moves to it.
    for opens, closes in (speech.phrases.ravel()[1:-1] / FRAME_RATE).reshape(-1, 2):
        if len(joins):
            nearest = np.maximum(opens - joins, joins - closes).argmin()
            if starts[nearest] < opens and closes < ends[nearest + 1]:
                ends[nearest], starts[nearest + 1] = opens, closes
    return np.column_stack([starts, np.minimum(ends, speech.features.duration)]).round(3)


def _phonemes(word: str, notation: str) -> Codes:
    """A number or a foreign word is given syllables by its length."""
    phonemes = np.frombuffer(pronounce(word), np.uint8)
    if not len(phonemes) and notation in NOTATIONS:
        _, phonemes = sounds(read(word, notation))
    phonemes = phonemes[~PHONEMES.is_dependent[phonemes]]
    digits = sum(map(str.isdigit, word))
    syllables = 2 * digits + (len(word) - digits) // _LETTERS_IN_A_SYLLABLE
    return phonemes if len(phonemes) else np.tile(_ANY_SYLLABLE, max(syllables, 1))
