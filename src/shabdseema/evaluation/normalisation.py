"""The differences of spelling that no measure counts."""

import unicodedata

import regex

_SILENT = regex.compile(r"[\p{Format}\N{DEVANAGARI SIGN NUKTA}]")
_PUNCTUATION = regex.compile(r"[\p{Punctuation}|]")
# Romanisations spell sounds with a colon (a:) and a full stop (.D), which must stay.
_ROMAN_PUNCTUATION = regex.compile(
    rf"(?:(?<=[aeiou]~?):|\.(?=[DNn]))(*SKIP)(*FAIL)|{_PUNCTUATION.pattern}"
)
_DEVANAGARI = regex.compile(r"\p{Script=Devanagari}")


def normalise(text: str) -> str:
    """`text` in NFD, with punctuation read as a space, ँ as ं, and no joiners or nukta."""
    text = _SILENT.sub("", unicodedata.normalize("NFD", text)).replace("ँ", "ं")
    punctuation = _PUNCTUATION if _DEVANAGARI.search(text) else _ROMAN_PUNCTUATION
    return " ".join(punctuation.sub(" ", text).split())
