"""Number words and negations: the words whose change turns a sentence's meaning."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from shabdseema.lexicon_files import lexicon_rows

_NASAL_BEFORE = {"[क-घ]": "ङ", "[च-झ]": "ञन", "[ट-ढ]": "णन", "[त-ध]": "न", "[प-भ]": "म"}
_RESPELLINGS = [
    ("\N{DEVANAGARI SIGN NUKTA}", ""),
    ("ँ", "ं"),
    *((f"ं(?={stop})", f"{nasal}्") for stop, nasals in _NASAL_BEFORE.items() for nasal in nasals),
]


class Number(NamedTuple):
    """What a number word means. The kinds are described in `lexicons/numbers.tsv`."""

    kind: str
    value: Fraction


@cache
def number_words() -> Mapping[str, Number]:
    """Every valid spelling of a number word, in NFC. Spellings of one number have equal values."""
    words: dict[str, Number] = {}
    endings: list[str] = []
    for kind, value, listed in lexicon_rows("numbers.tsv", columns=3):
        if kind == "ordinal-ending":
            endings += _spellings(listed)
        else:
            words |= dict.fromkeys(_spellings(listed), Number(kind, Fraction(value)))
    ordinals = {
        word + ending: Number("ordinal", number.value)
        for word, number in words.items()
        if number.kind in ("cardinal", "scale")
        for ending in endings
    }
    return words | ordinals


@cache
def negation_words() -> frozenset[str]:
    """Every valid spelling of a negation, in NFC."""
    rows = lexicon_rows("negations.tsv", columns=2)
    return frozenset(word for _, listed in rows for word in _spellings(listed))


def _spellings(listed: str) -> list[str]:
    """The listed words, and then their variants in nukta and nasal signs."""
    text = unicodedata.normalize("NFC", listed)
    for pattern, replacement in _RESPELLINGS:
        if (respelt := re.sub(pattern, replacement, text)) != text:
            text += f" {respelt}"
    return list(dict.fromkeys(text.split()))
