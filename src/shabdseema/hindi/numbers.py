"""Number words and negations: the words whose change turns a sentence's meaning."""

import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.variants import spelling_variants

_NO_JOINERS = dict.fromkeys((0x200C, 0x200D))


class Number(NamedTuple):
    """What a number word means. The kinds are described in `lexicons/numbers.tsv`."""

    kind: str
    value: Fraction


def number_named(word: str) -> Number | None:
    """What a number word means: a Hindi or an English one, in either script and any case."""
    return _spellings().get(unicodedata.normalize("NFC", word.translate(_NO_JOINERS)).lower())


@cache
def number_words() -> Mapping[str, Number]:
    """Every valid Devanagari spelling of a number word, in NFC."""
    return {word: number for word, number in _spellings().items() if not word.isascii()}


@cache
def _spellings() -> Mapping[str, Number]:
    words: dict[str, Number] = {}
    endings: list[str] = []
    for kind, value, listed in lexicon_rows("numbers.tsv", columns=3):
        if kind == "ordinal-ending":
            endings += spelling_variants(listed)
        else:
            words |= dict.fromkeys(spelling_variants(listed), Number(kind, Fraction(value)))
    ordinals = {
        word + ending: Number("ordinal", number.value)
        for word, number in words.items()
        if number.kind in ("cardinal", "scale") and not word.isascii()
        for ending in endings
    }
    return words | ordinals


@cache
def negation_words() -> frozenset[str]:
    """Every valid spelling of a negation, in NFC."""
    return frozenset().union(*negations())


@cache
def negations() -> list[frozenset[str]]:
    """The spellings of each meaning."""
    rows = lexicon_rows("negations.tsv", columns=2)
    return [frozenset(spelling_variants(listed)) for _, listed in rows]
