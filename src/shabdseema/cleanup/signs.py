"""Mend rows of Devanagari signs that no word has.

Such a row is often a typing slip, but a CTC recogniser also leaves one where it drops a letter:
लोों for लोगों. So only a plain case is mended before decoding, and whatever remains is mended after.
"""

import re
from collections.abc import Iterator

from shabdseema.cleanup.edits import Edit
from shabdseema.cleanup.word_costs import WordCosts
from shabdseema.hindi.letters import (
    ANY_CONSONANT,
    ANY_LETTER,
    ANY_VOWEL_SIGN,
    NUKTA,
    TYPED_IN_PARTS,
    VIRAMA,
    WITH_NUKTA,
)
from shabdseema.text.characters import characters_between
from shabdseema.text.rewriting import Cue

_VOWEL_SIGN, _NASAL = f"[{ANY_VOWEL_SIGN}]", "[ँं]"
_TYPED_IN_PARTS = re.compile("|".join(TYPED_IN_PARTS))
_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        # Old fonts build श from its half form and a stem.
        (f"(?<=[खगघचजझञणतथधनपबभमयलवशषस]){VIRAMA}ा", ""),
        (rf"({_VOWEL_SIGN}{_NASAL}|[{ANY_VOWEL_SIGN}ँंः{NUKTA}{VIRAMA}])\1+", r"\1"),
        (f"{_NASAL}{{2,}}", "ँ"),
        (f"(?<=[{WITH_NUKTA}])([{ANY_VOWEL_SIGN}ँं{VIRAMA}]+){NUKTA}", rf"{NUKTA}\1"),
        (f"(?<=[{ANY_VOWEL_SIGN}ँं{VIRAMA}]){NUKTA}", ""),
        (f"({_NASAL})({_VOWEL_SIGN})", r"\2\1"),
    )
]
_SIGNS = characters_between("ा", "ौ") + VIRAMA
CUES: list[Cue] = [
    (_SIGNS, _SIGNS + NUKTA),
    ("ँं", _SIGNS + "ँं" + NUKTA),
    (NUKTA + " ", NUKTA),
    ("ः", "ः"),
    ("ॅ" + VIRAMA, "ंइ"),
    (characters_between("अ", "औ"), _SIGNS),
    ("\n \"'(-‘“,।", "ि"),
]
"""The pairs of characters that show where this module may have work."""
_ILL_FORMED = re.compile("|".join(f"[{re.escape(first)}][{second}]" for first, second in CUES))
_BARE_I = f"ि(?<![{ANY_CONSONANT}{NUKTA}]ि)"

_SYLLABLE = re.compile(f"(?:र{VIRAMA}इ|[अ-औ{ANY_CONSONANT}])[{ANY_VOWEL_SIGN}ँंः{NUKTA}{VIRAMA}]*")
_CLUSTER = f"(?:[{ANY_CONSONANT}]{NUKTA}?{VIRAMA}){{0,3}}[{ANY_CONSONANT}]{NUKTA}?"
_EARLY_I = re.compile(f"({_BARE_I}ं?)({_CLUSTER})(?![{ANY_VOWEL_SIGN}{VIRAMA}{NUKTA}])")
_STRAY_NUKTA = re.compile(f"(?<= ){NUKTA}+")
_WORD = re.compile(f"[{ANY_LETTER}]+")


def ill_formed_signs(text: str, costs: WordCosts) -> Iterator[Edit]:
    """Doubled signs, signs out of order and vowels typed in parts, where a common word results."""
    for word in _WORD.finditer(text):
        if (mended := with_signs_mended(word[0])) != word[0] and costs.is_common(mended):
            for syllable in _SYLLABLE.finditer(text, *word.span()):
                if (letters := _mended(syllable)) != syllable[0]:
                    yield Edit(*syllable.span(), letters, 1.0)


def stray_nuktas(text: str) -> Iterator[Edit]:
    """One that has lost its consonant would otherwise join the word before it."""
    return (Edit(*found.span()) for found in _STRAY_NUKTA.finditer(text))


def with_signs_mended(text: str) -> str:
    return _SYLLABLE.sub(_mended, text) if _ILL_FORMED.search(text) else text


def _mended(found: re.Match[str]) -> str:
    syllable = found[0]
    before = None
    while syllable != before:
        before = syllable
        for pattern, replacement in _RULES:
            syllable = pattern.sub(replacement, syllable)
        syllable = _TYPED_IN_PARTS.sub(lambda parts: TYPED_IN_PARTS[parts[0]], syllable)
    return syllable


def early_i_signs(text: str, costs: WordCosts) -> Iterator[Edit]:
    """ि is drawn before its consonant, and is sometimes typed there: िकताब.

    It may also be cut off from the consonant before it, as in क िताब, so the words decide.
    """
    previous = None
    for word in _WORD.finditer(text):
        early = list(_EARLY_I.finditer(text, *word.span()))
        is_whole = not text.endswith(("\ufffd", ">", "]", "⁇ "), 0, word.start())
        if (
            early
            and is_whole
            and len(word[0]) > 2
            and costs.is_common(mended := _EARLY_I.sub(r"\2\1", word[0]))
        ):
            left = previous[0] if previous and previous.end() + 1 == word.start() else ""
            may_join = left and early[0].start() == word.start() and costs.knows(left + word[0])
            if not may_join or costs.of_words([left, mended]) < costs.of_words([left + word[0]]):
                yield from (Edit(*sign.span(), sign[2] + sign[1], 1.0) for sign in early)
        previous = word
