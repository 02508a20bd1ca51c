"""The differences of spelling that no measure counts."""

import unicodedata

import regex

_IGNORED = regex.compile(
    r"""
    # Romanisations spell sounds with a colon (a:) and a full stop (.D), which must stay.
    (?: (?<=[aeiou]~?) : | \. (?=[DNn]) ) (*SKIP)(*FAIL)
    | [\p{Punctuation}|\p{Format}\N{DEVANAGARI SIGN NUKTA}]
    """,
    regex.VERBOSE,
)


def normalise(text: str) -> str:
    """`text` in NFD with single spaces, less punctuation, joiners and nukta, and with ँ as ं."""
    kept = _IGNORED.sub("", unicodedata.normalize("NFD", text))
    return " ".join(kept.replace("ँ", "ं").split())
