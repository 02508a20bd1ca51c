"""Phonemes to Devanagari, for words that the lexicon does not hold."""

import re

from shabdseema.script.sounds import CONSONANTS, STOPS, VOWEL_SIGNS, sounds_of_phonemes


def spell(phonemes: bytes) -> str:
    """The likeliest Devanagari spelling."""
    sounds = re.sub(f"(?<=.)[ङञन](?=[{STOPS}])|ँ", "ं", sounds_of_phonemes(phonemes))
    sounds = re.sub(f"(?<=[{CONSONANTS}])(?=[{CONSONANTS}])", "्", sounds)
    return re.sub(f"(?<=[{CONSONANTS}])[अ-औ]", lambda vowel: VOWEL_SIGNS.get(vowel[0], ""), sounds)
