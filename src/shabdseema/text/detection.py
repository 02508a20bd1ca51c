"""Tell the notation of each line from its characters."""

import re
from functools import cache

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import CodePoints, Codes, Ints
from shabdseema.compiled import kernel
from shabdseema.text import characters
from shabdseema.text.notations import NOTATIONS
from shabdseema.text.phone_tables import is_arpabet

NO_LETTERS = len(NOTATIONS)
UNRECOGNISED = NO_LETTERS + 1
"""What `detect_notations` gives besides indices into NOTATIONS."""

_IGNORED, _DEVANAGARI, _IPA, _ISO, _PLAIN, _VOWEL, _COLON, _CARET, _OTHER = range(9)
_ASCII_MARK, _MARK_IN_WORD = 9, 10
_SIGNS = {
    characters.characters_between("ɐ", "ʯ") + "ŋðθᵻːʰʱˈˌ˥˦˧˨˩ẽĩũ\u0324\u032a\u0361": _IPA,
    "āīūēōṭḍṇṣśṛṁṃṅḥġ\u0304\u0323\u0325\u0307\u0310": _ISO,
    "aeiou": _VOWEL,
    ":": _COLON,
    "^": _CARET,
}
# An English line may quote an IPA or ISO word, but Hindi in them is dense with their signs.
_LEAST_SHARE_OF_SIGNS = 0.04
# A short line of spaced phones may happen to have no letter that only the IPA has.
_PLAIN_PHONES = re.compile(r"[\s|]*+(?:(?:r\.|[a-zæøœãõβχ])(?:[\s|]++|$)){3,}+")


def detect_notation(line: str) -> str | None:
    """None where there is no Hindi, or where Latin letters could be ITRANS, WX or English."""
    points = characters.code_points(line)
    found = int(detect_notations(points, np.array([0, len(points)], np.int32))[0])
    return NOTATIONS[found] if found < len(NOTATIONS) else None


def detect_notations(points: CodePoints, edges: Ints) -> Codes:
    """The notation of each of `points[edges[i]:edges[i + 1]]`."""
    counts = np.zeros((len(edges) - 1, _MARK_IN_WORD + 1), np.int32)
    _count_signs(points, edges, _signs(), counts)
    found = _judge(counts)
    for line in (found == UNRECOGNISED).nonzero()[0].tolist():
        text = characters.text_of(points[edges[line] : edges[line + 1]])
        if _PLAIN_PHONES.fullmatch(text):
            found[line] = NOTATIONS.index("ipa")
        elif is_arpabet(text):
            found[line] = NOTATIONS.index("arpabet")
    return found


@cache
def _signs() -> Codes:
    is_letter = characters.character_kinds() == characters.LETTER
    signs = np.where(is_letter, _OTHER, _IGNORED).astype(np.uint8)
    signs[:128][is_letter[:128]] = _PLAIN
    signs[0x900:0x980][is_letter[0x900:0x980]] = _DEVANAGARI
    signs[0x2000:0x2C00] = signs[characters.LAST_LISTED] = _IGNORED  # symbols and emoji
    for members, sign in _SIGNS.items():
        signs[characters.code_points(members)] = sign
    return signs


@kernel
def _count_signs(points: CodePoints, edges: Ints, signs: Codes, counts: Ints) -> None:
    for line in range(len(edges) - 1):
        before = _IGNORED
        for at in range(edges[line], edges[line + 1]):
            sign = signs[min(points[at], characters.LAST_LISTED)]
            counts[line, sign] += 1
            if sign == _DEVANAGARI:
                break
            if before == _ASCII_MARK and sign in (_PLAIN, _VOWEL):
                counts[line, _MARK_IN_WORD] += 1
            if (before == _VOWEL and sign == _COLON) or (before == _PLAIN and sign == _CARET):
                sign = _ASCII_MARK
                counts[line, sign] += 1
            before = sign


def _judge(counts: NDArray[np.int32]) -> Codes:
    sign = counts.T
    if sign[_DEVANAGARI].all():
        return np.full(len(counts), NOTATIONS.index("devanagari"), np.uint8)
    letters = sign[_IPA] + sign[_ISO] + sign[_PLAIN] + sign[_VOWEL] + sign[_OTHER]
    enough = np.maximum(_LEAST_SHARE_OF_SIGNS * letters, 1)
    # "Note: this" is English; a length mark inside a word, or several of them, is not.
    marked = (sign[_MARK_IN_WORD] > 0) | (sign[_ASCII_MARK] >= np.maximum(letters / 8, 2))
    found = np.where(letters > 0, UNRECOGNISED, NO_LETTERS).astype(np.uint8)
    found[sign[_ISO] >= enough] = NOTATIONS.index("iso")
    found[marked & (sign[_ASCII_MARK] >= 2 * enough - 1)] = NOTATIONS.index("ascii")
    found[(sign[_IPA] >= enough) & (sign[_IPA] >= sign[_ISO])] = NOTATIONS.index("ipa")
    found[sign[_DEVANAGARI] > 0] = NOTATIONS.index("devanagari")
    return found
