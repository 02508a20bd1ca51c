"""Typing conventions of Devanagari and ISO 15919 that the scanner cannot read without context."""

import re
from functools import cache

from shabdseema.text.characters import characters_between
from shabdseema.text.rewriting import ANY, FILLER, Rewrite, Rewriter

_LETTER = "\u0900-\u0963"
_ORDINAL = re.compile(f"([0-9०-९])(व[ाीे][ँं]|(?:वी|[लरथठ][ाीे])(?![{_LETTER}]))")
# Inside a word, a visarga follows a few Sanskrit stems, and only before these consonants.
_TYPED_VISARGA = re.compile("(नि|दु|प्रात|अंत|अन्त|मन|अध):(?=[कखपफशषस])")
_APOSTROPHE = re.compile(f"(?<![{_LETTER}])([अ-ह][ा-ौ]?)['’](?=[अ-ह])")
_CAPITALISED = re.compile(r"(?<!\S)[^\W\da-z_][^\sA-Z]*+")


@cache
def devanagari_rewriter() -> Rewriter:
    """Keeps 10वीं, नि:शुल्क and डी’सूज़ा as one word each."""
    return Rewriter(
        Rewrite(_join_ordinals, (("0123456789०१२३४५६७८९", "वलरथठ"),)),
        Rewrite(lambda line: _TYPED_VISARGA.sub(r"\1ः", line), ((":", "कखपफशषस"),)),
        Rewrite(
            lambda line: _APOSTROPHE.sub(rf"\1{FILLER}", line),
            (("'’", characters_between("अ", "ह")),),
        ),
    )


@cache
def iso_rewriter() -> Rewriter:
    """Reads the capitals of Hindi names and of a sentence's first word."""
    latin = characters_between("A", "ɏ") + characters_between("Ḁ", "ỿ")
    capitals = "".join(filter(str.isupper, latin))
    return Rewriter(Rewrite(lambda line: _CAPITALISED.sub(_lower_case, line), ((ANY, capitals),)))


def _join_ordinals(line: str) -> str:
    return _ORDINAL.sub(lambda found: found[1] + FILLER * len(found[2]), line)


def _lower_case(word: re.Match[str]) -> str:
    """A capitalised word with no diacritic is more likely English, unless it opens the line."""
    is_hindi = len(word[0]) > 1 and (word.start() == 0 or not word[0].isascii())
    return word[0][0].lower()[0] + word[0][1:] if is_hindi else word[0]
