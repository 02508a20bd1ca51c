"""The styles in which engines and phonemisers write IPA. Each line's is judged on its own.

The patterns in this package are left for `re` to compile when a line first needs them.
"""

import re
from functools import cache

from shabdseema.hindi.alphabets import NASALISED
from shabdseema.text.characters import characters_between
from shabdseema.text.ipa import epitran, espeak
from shabdseema.text.ipa.marks import (
    DENTAL,
    INNER_DOT,
    PAUSE,
    TIES,
    VOWELS,
    has_spaced_phones,
    padded,
)
from shabdseema.text.rewriting import ANY, FILLER, Rewrite, Rewriter

_DIGITS = "0123456789"

_TONE = rf"([{VOWELS}][ː.{DENTAL}{NASALISED}nŋmɡr]{{0,2}})([0-6]{{1,3}})(?![\d.,]?\d)"
_VOWEL_RUN = f"[{VOWELS}]+"

_SILENCE = r"(?<!\S)(?:sil|spn?|SIL|SPN?)(?!\S)|‖"
_NO_PHONE = r"[A-Z0-9@]|://|www\."
_ASCII_WORD = r"(?<!\S)[!-~]{2,}+(?![^\s।])"
_LENGTH_COLON = "[aeiou]:(?!//|$)"
_MOST_CHARACTERS_IN_A_SYLLABLE = 15  # on average; dots that are further apart end sentences

_SPLIT_MARK = f" [{TIES}] ?|[{TIES}] | (?=[ʰʱː{NASALISED}{DENTAL}])"
_SPLIT_AFFRICATE = "(?<=t) (?=ʃ)|(?<=d) (?=ʒ)"
_WHOLE_AFFRICATE = f"[cɟʧʤʌ]|[td][{TIES}]?[ʃʒ]"

_DIPHTHONG = f"eɪ|oʊ|e[{TIES}]ɪ|[oə][{TIES}]ʊ"
_PLAIN_E_OR_O = f"e(?![ɪː:{TIES}])|o(?![ʊː:{TIES}])"
_ENGLISH_SIGN = "[ɹɚɝðθ]"


@cache
def ipa_rewriter() -> Rewriter:
    capitals = characters_between("A", "Z")
    return Rewriter(
        espeak.SEPARATORS,
        espeak.LANGUAGE_FLAGS,
        Rewrite(_ignore_tone_digits, ((f"{VOWELS}ː.{DENTAL}{NASALISED}nŋmɡr", _DIGITS),)),
        espeak.ASCII_NAMES,
        Rewrite(_read_silences, (("iI", "lL"), ("sS", "pP"), (ANY, "‖"))),
        Rewrite(_keep_foreign_words, ((ANY, f"{capitals}{_DIGITS}@"), (":w", "/w"))),
        espeak.FLAPS,
        Rewrite(_ignore_syllable_dots, ((ANY, "."),)),
        espeak.DOUBLED_ASPIRATES,
        Rewrite(_join_split_phones, ((" ", f"ʰʱː{NASALISED}{DENTAL}{TIES}ʃʒ"), (TIES, " "))),
        Rewrite(_read_diphthongs, ((f"eo{TIES}", "ɪʊ"),)),
        epitran.WORD_ENDS,
    )


def _ignore_tone_digits(line: str) -> str:
    """Among joined phones a digit may be a number, so it is a tone only if most vowels have one."""
    tones = len(re.findall(_TONE, line))
    if has_spaced_phones(line) or 2 * tones > max(len(re.findall(_VOWEL_RUN, line)), 2):
        return re.sub(_TONE, lambda found: padded(found[1], found), line)
    return line


def _read_silences(line: str) -> str:
    if line in ("sp", "spn"):  # On its own, it may be the start of a word.
        return line
    return re.sub(_SILENCE, lambda found: padded(PAUSE, found), line)


def _keep_foreign_words(line: str) -> str:
    """The lower-case letters of iPhone, 5kg or an address are not phones."""

    def in_capitals(word: re.Match[str]) -> str:
        is_foreign = re.search(_NO_PHONE, word[0]) and not re.search(_LENGTH_COLON, word[0])
        return re.sub("[a-z]", "X", word[0]) if is_foreign else word[0]

    return re.sub(_ASCII_WORD, in_capitals, line)


def _ignore_syllable_dots(line: str) -> str:
    """Dictionaries put dots between syllables."""
    has_syllables = len(re.findall(INNER_DOT, line)) * _MOST_CHARACTERS_IN_A_SYLLABLE >= len(line)
    return re.sub(INNER_DOT, FILLER, line) if has_syllables else line


def _join_split_phones(line: str) -> str:
    """Some engines put a space after every letter, or after every code point."""
    if not has_spaced_phones(line):
        return line
    if ("t ʃ" in line or "d ʒ" in line) and not re.search(_WHOLE_AFFRICATE, line):
        line = re.sub(_SPLIT_AFFRICATE, FILLER, line)
    return re.sub(_SPLIT_MARK, lambda found: padded("", found), line)


def _read_diphthongs(line: str) -> str:
    """English eɪ and oʊ are Hindi eː and oː. With plain e and o about, they may be two words."""
    if (
        len(re.findall(_PLAIN_E_OR_O, line)) < len(re.findall(_DIPHTHONG, line))
        or re.search(_ENGLISH_SIGN, line)
        or has_spaced_phones(line)
    ):
        return re.sub(
            _DIPHTHONG, lambda found: padded("eː" if "e" in found[0] else "oː", found), line
        )
    return line
