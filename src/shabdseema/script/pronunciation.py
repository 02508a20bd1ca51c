"""Devanagari words to phonemes."""

import re

from shabdseema.script.sounds import (
    CONSONANTS,
    STOPS,
    VOWELS,
    phonemes_of_sounds,
    sounds_of_letters,
)

_V, _C = f"[{VOWELS}]", f"[{CONSONANTS}]"
_FINAL_SCHWA = re.compile(f"({_V}.+)a$")
_MEDIAL_SCHWA_BACKWARDS = re.compile(f"({_V}{_C})a(?={_C}ँ?{_V})")
_BEFORE_LABIAL = re.compile("ं(?=[पफबभम])")
_BEFORE_OTHER = re.compile(f"ं(?=[{STOPS}नसश])")


def pronounce(word: str) -> bytes:
    """The main pronunciation of a Devanagari word."""
    return pronunciations(word)[0][0]


def pronunciations(word: str) -> list[tuple[bytes, float]]:
    """The main pronunciation, with weight 1, and then the variants."""
    sounds = sounds_of_letters(word).replace("ः", "ह")
    sounds = _BEFORE_OTHER.sub("न", _BEFORE_LABIAL.sub("म", sounds)).replace("ं", "ँ")
    sounds = _MEDIAL_SCHWA_BACKWARDS.sub(r"\1", _FINAL_SCHWA.sub(r"\1", sounds)[::-1])[::-1]
    return [(phonemes_of_sounds(sounds.replace("ऑ", "आ")), 1.0)]
