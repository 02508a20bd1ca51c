"""Timed phones in any language, as far as the detectors need to know them."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import regex

from shabdseema.errors import InputError

PAUSE_LABELS = frozenset({"", "sil", "sp", "spn", "pau", "silb", "sile", "h#", "<eps>", "<sil>"})
LONGEST_JOIN = 0.05
"""Phones further apart than this many seconds have a pause between them."""
_VOWEL_LETTERS = "aeiouəɪʊɛɔæɑɒɐʌɜɝɚɨʉɯɤøœɵɘʏ"
_DEVANAGARI_VOWEL = regex.compile("[ऄ-औा-ौ]")
_LONG = regex.compile(r"[ː:\N{COMBINING MACRON}आईऊएऐओऔाीूेैोौ]|aa|ii|uu|ai|au")
_POSITION_SUFFIX = regex.compile(r"_[BIES]$")


@dataclass(frozen=True, slots=True)
class Phone:
    """A phone in IPA, ARPAbet or a romanisation, and its times in seconds."""

    label: str
    start: float
    end: float


def spoken_phones(phones: Iterable[Phone]) -> tuple[Phone, ...]:
    """In time order, and without the pauses."""
    spoken = [phone for phone in phones if not _is_pause(phone.label)]
    for phone in spoken:
        if not (math.isfinite(phone.start + phone.end) and phone.start <= phone.end):
            raise InputError(f"{phone.label!r} runs from {phone.start} to {phone.end}; mend it")
    return tuple(sorted(spoken, key=lambda phone: phone.start))


def _is_pause(label: str) -> bool:
    return _POSITION_SUFFIX.sub("", label.strip()).lower() in PAUSE_LABELS


@lru_cache(maxsize=1024)
def vowel_morae(label: str) -> int:
    """2 for a long vowel, 1 for a short one, 0 for any other phone."""
    letters = unicodedata.normalize("NFD", label.strip().lower())
    if not letters or not (letters[0] in _VOWEL_LETTERS or _DEVANAGARI_VOWEL.search(letters)):
        return 0
    return 2 if _LONG.search(letters) else 1


def syllable_starts(phones: Sequence[Phone]) -> list[float]:
    """A start for each vowel: at the consonant that leads into it, if there is one."""
    return [
        before.start
        if before and not vowel_morae(before.label) and phone.start - before.end < LONGEST_JOIN
        else phone.start
        for before, phone in zip([None, *phones], phones, strict=False)
        if vowel_morae(phone.label)
    ]
