"""Text as code points, and what kind of thing each one is."""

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


def code_points(text: str) -> CodePoints:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def text_of(points: CodePoints) -> str:
    return str(points.data, "utf-32-le", "surrogatepass")


@cache
def character_kinds() -> Codes:
    """The kind of each code point up to LAST_LISTED."""
    categories = list(map(unicodedata.category, map(chr, range(LAST_LISTED + 1))))
    kind_of = {
        category: _KIND_OF_CATEGORY.get(category, _KIND_OF_CLASS.get(category[0], OTHER))
        for category in set(categories)
    }
    kinds = np.array([kind_of[category] for category in categories], np.uint8)
    for characters, kind in _KIND_OF_CHARACTERS.items():
        kinds[code_points(characters)] = kind
    return kinds
