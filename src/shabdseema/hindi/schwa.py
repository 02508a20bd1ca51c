"""Schwa deletion, on the working form of `sounds`.

The inherent vowel is silent at the end of a word, and, working from right to left, between a vowel
and consonant on one side and a consonant and vowel on the other.
"""

import re
from functools import cache

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.sounds import CONSONANT as C
from shabdseema.hindi.sounds import INHERENT, sounds_of_letters
from shabdseema.hindi.sounds import VOWEL as V

JOIN = "+"

# Patterns run from left to right, so these two are written for the reversed word.
_FINAL_REVERSED = re.compile(f"^{INHERENT}(?=.+{V}{C}*$)", re.MULTILINE)
_MEDIAL_REVERSED = re.compile(f"({V}{C}){INHERENT}(?={C}[ंँ]?{V})")
_BEFORE_JOIN = re.compile(f"({V}[ंँ]?{C}(?:(?![यर]){C})?){INHERENT}(?=\\{JOIN})")
# The first half of a rhyming word such as खटखटाना or हड़बड़ी, but not of a participle: पकड़कर.
_ECHO = re.compile(f"^{C}a({C})a(?={C}a\\1(?!aरa$|ए$))", re.MULTILINE)


def delete_schwas(sounds: str) -> str:
    """Apply the bare rule, which knows nothing of the word's parts."""
    if INHERENT not in sounds:
        return sounds
    return _MEDIAL_REVERSED.sub(_first_group, _FINAL_REVERSED.sub("", sounds[::-1]))[::-1]


def delete_schwas_by_part(sounds: str) -> str:
    """Apply the rule inside each of the word's parts."""
    prefix, stem = _joins()
    parted = stem.sub(_mark_join, prefix.sub(_mark_join, _ECHO.sub(_mark_join, sounds)))
    if JOIN not in parted:
        return delete_schwas(sounds)
    return delete_schwas(_BEFORE_JOIN.sub(_first_group, parted)).replace(JOIN, "")


def _first_group(match: re.Match[str]) -> str:
    return match[1]


def _mark_join(match: re.Match[str]) -> str:
    return match[0] + JOIN


@cache
def _joins() -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Patterns that end where a prefix ends, and where a compound's last stem begins."""
    parts: dict[str, list[str]] = {"prefix": [], "stem": []}
    for kind, forms in lexicon_rows("morphemes.tsv", columns=2):
        parts[kind] += map(sounds_of_letters, forms.split())
    prefixes = "|".join(parts["prefix"])
    stems = "|".join(stem.removesuffix(INHERENT) for stem in parts["stem"])
    return (
        re.compile(f"^अ?(?:{prefixes})(?={C}a{C}{V}ं?{C})", re.MULTILINE),
        re.compile(f"(?:[आईऊएओं]|{V}[ंँ]?{C}{{1,4}}{V})(?=(?:{stems}))"),
    )
