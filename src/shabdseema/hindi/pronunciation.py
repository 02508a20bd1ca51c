"""Devanagari words to phonemes, with the variants that speakers and engines give."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.accents import ACCENTS, standard
from shabdseema.hindi.alphabets import LINE_END, PHONEMES
from shabdseema.hindi.sounds import (
    FA,
    RRA,
    RRHA,
    VOWELS,
    ZA,
    Rule,
    chain,
    phonemes_of_sounds,
    rule,
    sounds_of_letters,
    sounds_of_lines,
)

# Sounds and clusters that the Persian, Arabic and English loans with z and f do not have.
_NATIVE = re.compile(f"[घछझठढधभणषञः{RRA}{RRHA}]|ज[जय]|^फ[इउऊ]र")

_glide_added = rule("(?<=[aअआइ])ए|(?<=[aअआओ])(?=ई)", "य\\g<0>")
_flapped = chain(rule(f"(?<=[{VOWELS}ँ])ड(?![डढर])", RRA), rule(f"(?<=[{VOWELS}ँ])ढ", RRHA))
_ALTERNATIONS: tuple[tuple[re.Pattern[str], Rule, float], ...] = (
    (re.compile(f"[{ZA}{FA}]"), chain(rule(ZA, "ज"), rule(FA, "फ")), 0.3),
    (re.compile("[aअआइओ][एई]"), _glide_added, 0.3),
    (re.compile(f"[{VOWELS}ँ][डढ]"), _flapped, 0.2),
    (re.compile("य[एई]"), rule("(?<=[aअआइओ])य(?=[एई])", ""), 0.5),
)
_NUKTA_LEFT_OUT = (("फ", FA, 0.6), ("ज", ZA, 0.15))


def pronounce(word: str, *, accent: str = "standard") -> bytes:
    """A Devanagari word's phonemes in one of `ACCENTS`. Other characters are silent."""
    return phonemes_of_sounds(ACCENTS[accent][0](sounds_of_letters(word)))


def pronounce_many(words: Sequence[str]) -> list[bytes]:
    """The main pronunciation of each word. Each rule runs once, which is several times faster."""
    lines = "\n".join([word.replace("\n", "") for word in words])
    phonemes = phonemes_of_sounds(standard(sounds_of_lines(lines)))
    return phonemes.split(bytes([LINE_END]))[: len(words)]


def pronunciations(word: str) -> list[tuple[bytes, float]]:
    """The main pronunciation, with weight 1, and then the variants, likeliest first.

    No two of them are the same after `PHONEMES.fold`.
    """
    distinct: dict[bytes, tuple[bytes, float]] = {}
    for sounds, weight in sorted(_variants(sounds_of_letters(word)), key=lambda pair: -pair[1]):
        phonemes = phonemes_of_sounds(sounds)
        distinct.setdefault(PHONEMES.folded(phonemes), (phonemes, weight))
    return list(distinct.values())


def _variants(written: str) -> Iterator[tuple[str, float]]:
    spoken: dict[str, float] = {}
    for accent, weight in ACCENTS.values():
        spoken.setdefault(accent(written), weight)
    yield from spoken.items()
    main = next(iter(spoken))
    for trigger, alternate, weight in _ALTERNATIONS:
        if trigger.search(main):
            yield alternate(main), weight
    for plain, dotted, weight in _NUKTA_LEFT_OUT:
        if plain in main and not _NATIVE.search(written):
            yield main.replace(plain, dotted), weight
    yield from _irregular().get(written, ())


@cache
def _irregular() -> dict[str, list[tuple[str, float]]]:
    variants: dict[str, list[tuple[str, float]]] = {}
    for row in lexicon_rows("irregular-words.tsv", columns=3):
        word, respelt, weight = row
        variant = standard(sounds_of_letters(respelt)), row.number(weight)
        variants.setdefault(sounds_of_letters(word), []).append(variant)
    return variants
