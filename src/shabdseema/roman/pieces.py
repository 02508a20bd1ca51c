"""Cut a line into typed words, and all that is not to be converted."""

import re
import unicodedata
from functools import cache

from shabdseema.hindi.letters import ANY_LETTER

_LATIN = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ"
_TYPED = rf"[{_LATIN}][{_LATIN}\u0300-\u036f]{{0,2000}}+"
_ENDINGS = (
    "com|org|net|in|gov|edu|io|co|ai|app|me|tv|ly|info|dev|pdf|txt|docx?|xlsx?|jpe?g|png|html?"
)
_ADDRESS = (
    r"(?:[A-Za-z]{2,9}://|(?i:www)\.|[@#](?=\w))\S*[\w/]"
    r"|(?<![\w.+-])[A-Za-z0-9][\w.+-]*+@[\w.-]*\w"
    rf"|(?<![\w.-])(?:[A-Za-z0-9-]++\.)+(?:{_ENDINGS})\b(?:/\S*[\w/])?"
    r"|(?<!\S)(?:[A-Za-z]:\\|~?/)\w\S*\w"
)
# 5G, 10th, mp3 and snake_case, but not words that a number has run into.
_CODE = (
    r"(?=[A-Za-z]*+[0-9_])(?![0-9]*+\b)"
    r"(?:(?:[A-Za-z]{0,3}[0-9]++)++[A-Za-z]{0,3}\b|[A-Z0-9]++\b|[A-Za-z0-9]*+_\w++)"
)
_NO_SHORT_FORM = r"(?<!\b[A-Z])(?i:(?<!\b[dm]r)(?<!\bmrs)(?<!\bsmt)(?<!\bprof))"
_TAG = r"</?[A-Za-z|][^\s<>]*>|\[[A-Za-z_]+\]|&[a-z]+;"
PIECE = re.compile(
    r"(?P<ordinal>\b[0-9]++[vw](?:aa?|ee?|i)n?(?![\w@]))"
    rf"|(?P<foreign>{_TAG}|{_ADDRESS}|(?<![{_LATIN}0-9])(?a:{_CODE})|(?<=[0-9] )[ap]m\b)"
    rf"|(?P<typed>{_TYPED}(?:['’]{_TYPED}){{0,3}}+)"
    rf"|(?P<devanagari>[{ANY_LETTER}][{ANY_LETTER}\u200c\u200d]*+)"
    r"|(?P<number>\d++(?:[.,:]\d++)*+)"
    rf"|(?P<stop>{_NO_SHORT_FORM}\.++|[?!।॥|]++)"
    r"|(?P<bracket>[()])"
    r"|(?P<mark>[^\w\s]|_)"
    r"|(?P<other>\w)"
)
"""A match's `lastgroup` is its kind. Only spaces are in no match."""
Piece = re.Match[str]
_ORDINAL_ENDINGS = {"a": "वाँ", "aa": "वाँ", "e": "वें", "ee": "वीं", "i": "वीं"}


def ordinal(typed: str) -> str:
    """20वीं for 20vin."""
    digits, ending = re.split("[vw]", typed)
    return digits + _ORDINAL_ENDINGS[ending.removesuffix("n")]


def plain_letters(typed: str) -> bytes:
    """From a to z: in lower case, with no diacritics or apostrophes."""
    if typed.isascii():
        return typed.lower().replace("'", "").encode()
    return "".join(map(_plain_letter, typed)).encode()


def letter_offsets(typed: str) -> list[int]:
    """Where each of the plain letters stands, and then the word's length."""
    return [*(at for at, letter in enumerate(typed) if _plain_letter(letter)), len(typed)]


@cache
def _plain_letter(letter: str) -> str:
    base = unicodedata.normalize("NFD", letter)[0].lower()
    return base if "a" <= base <= "z" else ""
