"""Text as code points, and the kind of each character: letter, mark, digit and so on."""

import unicodedata
from functools import cache

import numpy as np

from shabdseema.arrays import CodePoints, Codes

SPACE, NEWLINE, MARK, STRESS, LETTER, DIGIT, HINDI_DIGIT, STOP, OTHER = range(9)

LAST_LISTED = 0xFFFF
"""Tables end here. Its entry stands for all later code points, which are emoji and rare scripts."""

_KIND_OF_CATEGORY = {"Zs": SPACE, "Cf": MARK, "Sc": DIGIT, "So": LETTER, "Cn": LETTER}
_KIND_OF_CLASS = {"M": MARK, "L": LETTER, "N": DIGIT}
_KIND_OF_CHARACTERS = {
    "\n": NEWLINE,
    "ऽːˑʰʱʲʷˠˤⁿ‿": MARK,
    "ˈˌʔ": STRESS,
    "%°": DIGIT,
    "०१२३४५६७८९": HINDI_DIGIT,
    "।॥?!|": STOP,
}
# The rest of the table is Chinese and Korean letters, so start-up need not look them up.
_MIXED_BLOCKS = (range(0x3400), range(0xA490, 0xAC00), range(0xFB00, LAST_LISTED + 1))
_SURROGATES_AND_PRIVATE = slice(0xD800, 0xF900)

_IPA_MODIFIER_BLOCKS = (
    slice(0x2B0, 0x300),
    slice(0x1D2C, 0x1D6B),
    slice(0x1D9B, 0x1DC0),
    slice(0xA700, 0xA722),
)
_IPA_TONE_MARKS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻↑↓↗↘"
_IPA_BEFORE_A_PHONE = "ˈˌˀꜛꜜ"


def code_points(text: str) -> CodePoints:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def text_of(points: CodePoints) -> str:
    return str(points.data, "utf-32-le", "surrogatepass")


@cache
def character_kinds() -> Codes:
    """The kind of each code point up to LAST_LISTED."""
    kinds = np.full(LAST_LISTED + 1, LETTER, np.uint8)
    kinds[_SURROGATES_AND_PRIVATE] = OTHER
    for block in _MIXED_BLOCKS:
        categories = list(map(unicodedata.category, map(chr, block)))
        kind_of = {
            category: _KIND_OF_CATEGORY.get(category, _KIND_OF_CLASS.get(category[0], OTHER))
            for category in set(categories)
        }
        kinds[block.start : block.stop] = bytearray(map(kind_of.__getitem__, categories))
    for characters, kind in _KIND_OF_CHARACTERS.items():
        kinds[code_points(characters)] = kind
    return kinds


@cache
def ipa_character_kinds() -> Codes:
    """The same for a line of IPA, in which modifier letters and tone marks are diacritics."""
    kinds = character_kinds().copy()
    for block in _IPA_MODIFIER_BLOCKS:
        kinds[block] = MARK
    kinds[code_points(_IPA_TONE_MARKS)] = MARK
    kinds[code_points(_IPA_BEFORE_A_PHONE)] = STRESS
    return kinds


def characters_between(first: str, last: str) -> str:
    return "".join(map(chr, range(ord(first), ord(last) + 1)))
