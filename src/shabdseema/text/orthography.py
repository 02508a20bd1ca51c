"""Typing conventions of Devanagari and ISO 15919 that the scanner cannot read without context."""

import re
from functools import cache

from shabdseema.hindi.letters import ANY_LETTER, LOST_LETTER
from shabdseema.text.characters import characters_between
from shabdseema.text.rewriting import ANY, FILLER, Rewrite, Rewriter

# An ordinal's ending, or the name of a Latin letter as in 5G and 3D.
_AFTER_DIGITS = f"([0-9०-९])(व[ाीे][ँं]|(?:[वबसडज]ी|[एई]|[लरथठ][ाीे])(?![{ANY_LETTER}]))"
# Inside a word, a visarga follows a few Sanskrit stems, and only before these consonants.
_TYPED_VISARGA = "(नि|दु|प्रात|अंत|अन्त|मन|अध):(?=[कखपफशषस])"
_APOSTROPHE = f"(?<![{ANY_LETTER}])([अ-ह][ा-ौ]?)['’](?=[अ-ह])"
_LETTERS_AND_MARKS = f"(?:[{ANY_LETTER}\u200c\u200d]|{LOST_LETTER})+"
_LOST_LETTER = f"(?:{LOST_LETTER})+"
_LOST_BYTES = "(?<=.)\ufffd+.?"
_LONGEST_WORD, _LONGEST_LONE_WORD = 20, 9  # in letters, among other words and as a whole line
_CAPITALISED = r"(?<!\S)[^\W\da-z_][^\sA-Z]*+"


@cache
def devanagari_rewriter() -> Rewriter:
    """Keeps 10वीं, 5जी, नि:शुल्क, डी’सूज़ा and सरक�र as one word each."""
    return Rewriter(
        Rewrite(_join_to_digits, (("0123456789०१२३४५६७८९", "वलरथठबसडजएई"),)),
        Rewrite(lambda line: re.sub(_TYPED_VISARGA, r"\1ः", line), ((":", "कखपफशषस"),)),
        Rewrite(
            lambda line: re.sub(_APOSTROPHE, rf"\1{FILLER}", line),
            (("'’", characters_between("अ", "ह")),),
        ),
        Rewrite(_join_lost_letters, ((ANY, "\ufffd⁇"), ("<[", "uU"))),
    )


@cache
def iso_rewriter() -> Rewriter:
    """Reads the capitals of Hindi names and of a sentence's first word."""
    latin = characters_between("A", "ɏ") + characters_between("Ḁ", "ỿ")
    capitals = "".join(filter(str.isupper, latin))
    return Rewriter(
        Rewrite(lambda line: re.sub(_CAPITALISED, _lower_case, line), ((ANY, capitals),))
    )


def _join_to_digits(line: str) -> str:
    return re.sub(_AFTER_DIGITS, lambda found: found[1] + FILLER * len(found[2]), line)


def _join_lost_letters(line: str) -> str:
    """A word with a lost letter is passed through whole, as a Latin word is."""
    longest = _LONGEST_WORD if " " in line.strip() else _LONGEST_LONE_WORD

    def joined(run: re.Match[str]) -> str:
        letters = len(re.sub(_LOST_LETTER, "", run[0]))
        if letters > longest:  # It is several words, which the decoder must still part.
            return re.sub(_LOST_BYTES, lambda lost: FILLER * len(lost[0]), run[0])
        return "X" * len(run[0]) if 0 < letters < len(run[0]) else run[0]

    return re.sub(_LETTERS_AND_MARKS, joined, line)


def _lower_case(word: re.Match[str]) -> str:
    """A capitalised word with no diacritic is more likely English, unless it opens the line."""
    is_hindi = len(word[0]) > 1 and (word.start() == 0 or not word[0].isascii())
    return word[0][0].lower()[0] + word[0][1:] if is_hindi else word[0]
