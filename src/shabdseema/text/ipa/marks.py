"""IPA's classes of characters, and what the rewrites of its styles share."""

import re

from shabdseema.text.rewriting import FILLER

PAUSE = "|"
"""What silences, word separators and language flags are rewritten as."""

VOWELS = "aeiouyæøœɐɑɒɔəɘɚɛɜɝɞɤɨɪɯɵʉʊʌʏãẽĩõũ"
TIES = "\u035c\u0361\N{ZERO WIDTH JOINER}"
DENTAL, BREATHY, VOICELESS, SYLLABIC = "\u032a\u0324\u0325\u0329"

LETTER = f"(?<![{TIES}])[^\\W\\d_ʰ-˿]"
_MOST_LETTERS_IN_A_PHONE = 1.5  # on average; tʃ and aɪ have two

INNER_DOT = r"(?<=[^\s\d.X])\.(?=[^\W\dX]|[ˈˌ])"


def are_single_phones(pieces: list[str]) -> bool:
    most = _MOST_LETTERS_IN_A_PHONE * len(pieces)
    return len(pieces) > 1 and len(re.findall(LETTER, " ".join(pieces))) < most


def has_spaced_phones(line: str) -> bool:
    return are_single_phones(line.split())


def padded(text: str, found: re.Match[str]) -> str:
    return text.ljust(len(found[0]), FILLER)
