"""Forgive variants, Latin case, loans' scripts, tags, and digits and symbols against words.

The output is rewritten in the reference's own words wherever it means the same. So the reference
keeps its length, and leniency adds no errors.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from itertools import takewhile

from rapidfuzz.distance import Levenshtein

from shabdseema.evaluation.normalisation import normalise
from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi import numerals
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.hindi.numbers import Number, number_words
from shabdseema.hindi.variants import standard_key

_TAG = re.compile(r"\[[^\[\]\d][^\[\]]{0,40}\]|<[/|]?[^\W\d][^<>]{0,40}>")
_DEVANAGARI = re.compile(f"[{ANY_LETTER}]+")
_GROUPED = re.compile(r"(?<![\d,])\d{1,3}(?:,\d{2,3})*,\d{3}(?!\d)")
_WHOLE_HOUR = re.compile(r"(?<=\d):00(?![\d:])")
_SYMBOL = re.compile(r"[%₹$€£]|\+(?=\d)")
_POINT = re.compile(r"(?<=\d)\.(?=\d)")
_KEPT_POINT, _KEPT_PERCENT = "\N{DOT OPERATOR}", "\N{COMMERCIAL MINUS SIGN}"
"""These stand in while punctuation is removed."""
_DIGITS = re.compile(r"\d{1,14}(?:\.\d{1,14})?")
_ORDINAL = re.compile(r"(\d{1,14})(?:व[ाीे]ं?|[लरथठ][ाीे])")
_CURRENCIES = ("₹", "$", "€", "£", "रु", "rs")
_LONGEST_NUMBER = 20  # in words
_MOST_FIELDS = 3  # of a date


def lenient_pair(reference: str, output: str) -> tuple[str, str]:
    """Both lines as they are scored, with no differences left that leniency forgives."""
    said, heard = _words(reference), _words(output)
    loans = _loans({*said, *heard})
    keys = {word: loans.get(_key(word), _key(word)) for word in (*said, *heard)}
    spellings = {keys[word]: word for word in reversed(said)}
    said, heard = ([spellings.get(keys[word], word) for word in side] for side in (said, heard))
    return " ".join(said), " ".join(_with_numbers_of(said, heard))


def _loans(words: set[str]) -> dict[object, object]:
    """For the key of each Devanagari word whose English spelling is there too, that one's key."""
    latin = {word.lower() for word in words if word.isascii() and word.isalpha()}
    if not (latin and (hindi := sorted(filter(_DEVANAGARI.fullmatch, words)))):
        return {}
    from shabdseema.pipeline.options import Options
    from shabdseema.pipeline.resources import Resources
    from shabdseema.roman.spelling import english_spellings

    spelt = english_spellings(hindi, Resources(Options()).roman())
    return {_key(word): _key(form) for word, form in spelt.items() if form in latin}


def _words(line: str) -> list[str]:
    """2,50,000 and 2.5 stay one word each, and a symbol is a word where it would be said."""
    line = _GROUPED.sub(lambda number: number[0].replace(",", ""), _TAG.sub(" ", line))
    line = _SYMBOL.sub(r" \g<0> ", _POINT.sub(_KEPT_POINT, _WHOLE_HOUR.sub("", line)))
    line = normalise(line.replace("%", _KEPT_PERCENT))
    words = line.replace(_KEPT_POINT, ".").replace(_KEPT_PERCENT, "%").split()
    for at in reversed(range(len(words) - 1)):  # ₹5 लाख is said 5 लाख रुपये.
        is_leading = not at or not _DIGITS.fullmatch(words[at - 1])
        if words[at].lower() in _CURRENCIES and is_leading and _DIGITS.fullmatch(words[at + 1]):
            following = (_number(word) for word in words[at + 2 : at + _LONGEST_NUMBER])
            scales = takewhile(lambda number: number and numerals.is_scale(number), following)
            words.insert(at + 1 + len(list(scales)), words.pop(at))
    return words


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


def _number(word: str) -> Number | None:
    return _numbers().get(word) or numerals.read_word(word.lower())


@cache
def _short_forms() -> dict[object, set[str]]:
    """The short forms that each word's key may be written as, its own included."""
    forms: defaultdict[object, set[str]] = defaultdict(set)
    for short, said in lexicon_rows("short-forms.tsv", columns=2):
        for word in (short, *said.split()):
            forms[standard_key(word)].add(short)
    return dict(forms)


def _is_short(word: str) -> bool:
    return word[0].isdigit() or word.lower() in _short_forms().get(_key(word), ())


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
            if list(form) != heard[start:end] and any(map(_is_short, [*form, *heard[start:end]]))
        )
        for words in list(rewritings):
            distance = Levenshtein.distance(said, words, score_cutoff=errors)
            if distance < errors:
                errors, heard = distance, words
        start += 1
    return heard


def _numbers_from(words: Sequence[str], start: int) -> Iterator[tuple[int, str]]:
    """The end of each number or short form that begins at `start`, and a way to write it."""
    yield from ((start + 1, short) for short in sorted(_short_forms().get(_key(words[start]), ())))
    if ordinal := _ORDINAL.fullmatch(words[start]):
        yield start + 1, f"{int(ordinal[1])}{words[start].rstrip('ं')[-1]}"
    fields = list(takewhile(str.isdecimal, words[start : start + _MOST_FIELDS]))
    for count in range(1, len(fields) + 1):  # 007, and 6:45 or 3/4 without their marks
        yield start + count, " ".join(str(_key(field)) for field in fields[:count])
    row: list[Number] = []
    for end, word in enumerate(words[start : start + _LONGEST_NUMBER], start + 1):
        if not (number := _number(word)):
            return
        row.append(number)
        yield from ((end, form) for form in _forms(row, word) if form)


def _forms(row: Sequence[Number], last_word: str) -> Iterator[str | None]:
    """Every way in which `correct` may write the row, whatever stands around it."""
    if row[-1].kind == "english-ordinal":
        yield numerals.in_digits([*row[:-1], row[-1]._replace(kind="english")])
    elif ordinal := numerals.ordinal(row, last_word):
        yield ordinal.removesuffix(numerals.ordinal_ending(last_word)) + last_word.rstrip("ं")[-1]
    elif (value := numerals.quantity(row)) is not None:
        yield f"{Decimal(value.numerator) / value.denominator:f}"
    elif all(number.kind != "digits" for number in row):
        is_code = len(row) > 2 or row[0].kind == "english"
        yield numerals.digit_groups(row) if is_code else numerals.digit_string(row)
    for written in (numerals.clock_time(row), numerals.fraction(row), numerals.date(row)):
        yield written and written.replace(":", " ").replace("/", " ")
