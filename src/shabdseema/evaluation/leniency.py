"""Forgive spelling variants, Latin case, and digits against number words.

The output is rewritten in the reference's own words wherever it means the same. So the reference
keeps its length, and leniency adds no errors.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, lru_cache

from rapidfuzz.distance import Levenshtein

from shabdseema.evaluation.normalisation import normalise
from shabdseema.hindi.numbers import Number, number_words
from shabdseema.hindi.numerals import digit_string, in_digits, quantity
from shabdseema.hindi.variants import standard_key

_GROUPED = re.compile(r"(?<![\d,])\d{1,3}(?:,\d{2,3})*,\d{3}(?!\d)")
_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_KEPT_POINT = "\N{DOT OPERATOR}"
"""Stands for a decimal point while punctuation is removed."""
_DIGITS = re.compile(r"\d{1,14}(?:\.\d{1,14})?")
_ORDINAL = re.compile(r"(\d{1,14})(?:व[ाीे]ं?|[लरथठ][ाीे])")
_LONGEST_NUMBER = 20  # in words


def lenient_pair(reference: str, output: str) -> tuple[str, str]:
    """Both lines as they are scored, with no differences left that leniency forgives."""
    said, heard = _words(reference), _words(output)
    spellings = {_key(word): word for word in reversed(said)}
    said, heard = ([spellings.get(_key(word), word) for word in side] for side in (said, heard))
    return " ".join(said), " ".join(_with_numbers_of(said, heard))


def _words(line: str) -> list[str]:
    """2,50,000 and 2.5 stay one word each."""
    line = _POINT.sub(_KEPT_POINT, _GROUPED.sub(lambda number: number[0].replace(",", ""), line))
    return normalise(line).replace(_KEPT_POINT, ".").split()


@lru_cache(maxsize=1 << 16)
def _key(word: str) -> object:
    word = "".join(str(unicodedata.decimal(letter, letter)) for letter in word.casefold())
    if ordinal := _ORDINAL.fullmatch(word):
        return Number("ordinal", Fraction(ordinal[1])), word.rstrip("ं")[-1]
    number = _numbers().get(word)
    if number and number.kind == "cardinal":
        return number
    if number and number.kind == "ordinal":  # Its ending tells its gender and case.
        return number, word.rstrip("ं")[-1]
    return standard_key(word)


@cache
def _numbers() -> dict[str, Number]:
    return {normalise(word): number for word, number in number_words().items()}


def _with_numbers_of(said: Sequence[str], heard: list[str]) -> list[str]:
    """`heard`, with each number that the reference writes otherwise written its way."""
    forms: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)
    for start in range(len(said)):
        for end, value in _numbers_from(said, start):
            forms[value].add(tuple(said[start:end]))
    start, errors = 0, Levenshtein.distance(said, heard, score_hint=1) if forms else 0
    while errors and start < len(heard):
        rewritings = (
            [*heard[:start], *form, *heard[end:]]
            for end, value in _numbers_from(heard, start)
            for form in sorted(forms.get(value, ()))
            if list(form) != heard[start:end]
            and any(map(_DIGITS.match, [*form, *heard[start:end]]))
        )
        for words in list(rewritings):
            distance = Levenshtein.distance(said, words, score_cutoff=errors)
            if distance < errors:
                errors, heard = distance, words
        start += 1
    return heard


def _numbers_from(words: Sequence[str], start: int) -> Iterator[tuple[int, str]]:
    """The end and the digits of each number that begins at `start`."""
    row: list[Number] = []
    for end, word in enumerate(words[start : start + _LONGEST_NUMBER], start + 1):
        if _DIGITS.fullmatch(word):
            if word[1:2].isdigit() and not int(word[0]):  # 007 is no amount.
                yield from [] if row else [(end, str(_key(word)))]
                return
            row.append(Number("cardinal", Fraction(word)))
        elif word in _numbers():
            row.append(_numbers()[word])
        else:
            return
        if (value := quantity(row)) is not None:
            yield end, in_digits(value)
        elif code := digit_string(row):
            yield end, code
