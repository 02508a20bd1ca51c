"""Tell impossible spellings, and spellings that writers and recognisers confuse."""

import re
import unicodedata

_CONSONANT = "[क-ह]़?"
_WELL_FORMED = re.compile(f"(?:(?:{_CONSONANT}्)*{_CONSONANT}[ा-ौ]?[ँं]?ः?|[अ-औ][ँं]?ः?)+्?")
# Vowel length and height, sibilants, aspiration, ण and ब, and signs that are easily left out.
_CONFUSED = str.maketrans("ीूईऊैौऐऔॉऑशषणबखघछझठढथधफभ", "िुइउेोएओाआससनवकगचजटडतदपव", "़्ँंः")


def is_well_formed(word: str) -> bool:
    """Whether it is a row of Devanagari syllables, with every sign on a letter that can bear it."""
    return _WELL_FORMED.fullmatch(unicodedata.normalize("NFD", word)) is not None


def confusion_key(word: str) -> str:
    """What a word in NFD has in common with its usual misspellings."""
    return word.translate(_CONFUSED)
