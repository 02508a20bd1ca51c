"""A working form for sound rules: one character for each sound, so that rules are patterns.

A consonant is its bare letter and a vowel is its independent letter, so कमला is कaमaलआ. The
inherent vowel, which may fall silent, is `a`; a schwa that must be heard is अ.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import partial

from shabdseema.hindi.alphabets import LINE_END, NASALISED, PHONEMES
from shabdseema.hindi.letters import (
    CHANDRABINDU,
    NUKTA,
    PRONOUNCED_AS_ONE,
    RARE_LETTERS,
    VIRAMA,
    VOWEL_SIGNS,
    WITH_NUKTA,
)

Rule = Callable[[str], str]

INHERENT = "a"

# Unicode normalisation splits these letters, so they are named by code point.
QA, KHHA, GHHA, ZA, RRA, RRHA, FA = map(chr, range(0x958, 0x95F))

VOWELS = "aअआइईउऊएऐओऔऑ"
STOPS = "कखगघचछजझटठडढतथदधपफबभ"
CONSONANTS = f"{STOPS}ङञणनमयरलवशषसह{QA}{KHHA}{GHHA}{ZA}{RRA}{RRHA}{FA}"
VOWEL, CONSONANT = f"[{VOWELS}]", f"[{CONSONANTS}]"

PHONEME_OF = dict(
    zip(
        VOWELS + CONSONANTS + CHANDRABINDU,
        "ə ə aː ɪ iː ʊ uː eː ɛː oː ɔː ɔː "
        "k kʰ ɡ ɡʱ t͡ʃ t͡ʃʰ d͡ʒ d͡ʒʱ ʈ ʈʰ ɖ ɖʱ t̪ t̪ʰ d̪ d̪ʱ p pʰ b bʱ "
        f"ŋ ɲ ɳ n m j r l ʋ ʃ ʂ s ɦ q x ɣ z ɽ ɽʱ f {NASALISED}".split(),
        strict=True,
    )
)


def _translation(changes: Mapping[str, str]) -> list[str]:
    """For `str.translate`, which is much faster with a table that lists every letter."""
    return [changes.get(letter, letter) for letter in map(chr, range(0x980))]


_TO_CODES = str.maketrans({sound: PHONEMES.code[name] for sound, name in PHONEME_OF.items()})
_TO_CODES[ord("\n")] = LINE_END
_FROM_CODES = dict.fromkeys(range(256), "") | {
    PHONEMES.code[name]: sound for sound, name in PHONEME_OF.items() if sound not in "aऑ"
}

_DOTTED_SOUNDS = dict(zip(WITH_NUKTA, (QA, KHHA, GHHA, ZA, ZA, RRA, RRHA, FA), strict=True))
# Letters that have no sound of their own.
_SOUNDED_AS = _translation(
    RARE_LETTERS | {"ऍ": "ऐ", "ॲ": "ऐ", "ॅ": "ै", "ॐ": "ओम्", "ऌ": "लि", "ॡ": "ली", "ॢ": "्लि", "ॣ": "्ली"}
)
_SIGNS_TO_VOWELS = _translation({sign: vowel for vowel, sign in VOWEL_SIGNS.items()} | {VIRAMA: ""})
_SIGNS = "".join(VOWEL_SIGNS.values())
_SILENT = re.compile(f"[^{VOWELS[1:]}ऋ{CONSONANTS}{_SIGNS}ंँः{VIRAMA}{NUKTA}\n]")
_DOTTED = re.compile(f"([{''.join(_DOTTED_SOUNDS)}])([{_SIGNS}]?){NUKTA}")
_TYPING_SLIP = re.compile("|".join(PRONOUNCED_AS_ONE))
_EARLY_NASAL = re.compile(f"([ंँ])([{_SIGNS}])")
_AFTER_BARE_CONSONANT = re.compile(f"(?<=[{CONSONANTS}])(?![{_SIGNS}{VIRAMA}])")
_STRAY_SIGN = re.compile(f"(?<![{VOWELS}])[ंँः]")


def rule(pattern: str, replacement: str) -> Rule:
    return partial(re.compile(pattern, re.MULTILINE).sub, replacement)


def chain(*rules: Rule) -> Rule:
    """One rule that applies `rules` in order."""

    def apply(sounds: str) -> str:
        for step in rules:
            sounds = step(sounds)
        return sounds

    return apply


def only_with(trigger: str, *rules: Rule) -> Rule:
    """A chain that words without `trigger` skip, which saves most of the time."""
    triggered, apply = re.compile(trigger).search, chain(*rules)
    return lambda sounds: apply(sounds) if triggered(sounds) else sounds


def composed_letters(word: str) -> str:
    """The word with one character for each letter, typing slips mended, and all else dropped."""
    return _composed_lines(word.replace("\n", ""))


def _composed_lines(words: str) -> str:
    words = _TYPING_SLIP.sub(lambda slip: PRONOUNCED_AS_ONE[slip[0]], words)
    words = _SILENT.sub("", unicodedata.normalize("NFD", words).translate(_SOUNDED_AS))
    if NUKTA in words:
        words = _DOTTED.sub(lambda letter: _DOTTED_SOUNDS[letter[1]] + letter[2], words)
        words = words.replace(NUKTA, "")
    if _EARLY_NASAL.search(words):
        words = _EARLY_NASAL.sub(r"\2\1", words)
    return words


def sounds_of_letters(word: str) -> str:
    """Every sound that the letters stand for."""
    return sounds_of_lines(word.replace("\n", ""))


def sounds_of_lines(words: str) -> str:
    """The same for a word on each line. The rules of the standard accent work on such lines."""
    sounds = _AFTER_BARE_CONSONANT.sub(INHERENT, _composed_lines(words)).translate(_SIGNS_TO_VOWELS)
    return _STRAY_SIGN.sub("", sounds.replace("ऋ", "रइ").replace("जञ", "गय"))


def sounds_of_phonemes(phonemes: bytes) -> str:
    return phonemes.decode("latin-1").translate(_FROM_CODES)


def phonemes_of_sounds(sounds: str) -> bytes:
    return sounds.translate(_TO_CODES).encode("latin-1")
