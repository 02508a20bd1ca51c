"""Abbreviations and initials, whose dot is no full stop: डॉ., ए.पी.जे., किमी."""

import re
import unicodedata
from functools import cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.hindi.variants import spelling_variants

ABBREVIATION_SIGN = "\N{DEVANAGARI ABBREVIATION SIGN}"
_LETTER = re.compile("[A-Zअ-ह]़?")
_DOTTED = re.compile(rf"(?:[A-Za-z]{{1,2}}\.|[{ANY_LETTER}]{{1,7}}\.){{2,}}")
_OPENING_MARKS = "\"'‘“([-–—"
_KINDS = ("title", "closing", "word")


def is_abbreviation(word: str, previous: str = "", following: str = "") -> bool:
    """Whether the dot that ends `word` shortens it. Words are given with their marks.

    जी. and आई. are also the last words of sentences, so they count only beside another short
    form, or after a number if they are units.
    """
    if not word.endswith("."):
        return word.endswith(ABBREVIATION_SIGN)
    stem = _stem(word)
    if stem not in _listed("word"):
        return _is_short_form(word)
    if stem in _listed("closing") and previous[-1:].isdigit():
        return True
    return _is_short_form(previous) or _is_short_form(following)


def binds_forward(word: str, previous: str = "", following: str = "") -> bool:
    """Whether `word` is a title or an initial, after which no sentence or subtitle ends."""
    return is_abbreviation(word, previous, following) and _stem(word) not in _listed("closing")


def _is_short_form(word: str) -> bool:
    if not word.endswith("."):
        return False
    stem = _stem(word)
    return bool(
        any(stem in _listed(kind) for kind in _KINDS)
        or _LETTER.fullmatch(stem)
        or _DOTTED.fullmatch(word.lstrip(_OPENING_MARKS))
    )


def _stem(word: str) -> str:
    return unicodedata.normalize("NFC", word.lstrip(_OPENING_MARKS)[:-1])


@cache
def _listed(wanted: str) -> frozenset[str]:
    rows = lexicon_rows("abbreviations.tsv", columns=2)
    for row in rows:
        if row.cells[0] not in _KINDS:
            raise row.error("the kind is title, closing or word")
    cells = [listed for kind, listed in rows if kind == wanted]
    if wanted == "title":
        cells += [name for _, name in lexicon_rows("latin-letters.tsv", columns=2)]
    return frozenset(spelling_variants(" ".join(cells)))
