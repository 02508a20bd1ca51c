"""Find the number words of a text that a writer would put in digits.

A row of number words is converted whole or not at all, and stays in words if it is in doubt.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from shabdseema.files.lexicons import lexicon_rows
from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.hindi.numbers import Number, number_words
from shabdseema.hindi.numerals import digit_string, in_digits, quantity
from shabdseema.hindi.variants import spelling_variants

# Hyphens and slashes are inside words, so that दो-चार is no number word.
_WORD = rf"[\w{ANY_LETTER}\u200c\u200d\ufffd/\u2010-\u2013-]+"
_JOINER = re.compile("[\u200c\u200d]")
_PHRASE = re.compile(f"{_WORD}(?: {_WORD})*")
_AMOUNTS = ("cardinal", "scale", "fraction", "offset", "english")
_HYPHEN = re.compile("[\u2010-\u2013/-]")
_ONE, _TWO = Number("cardinal", Fraction(1)), Number("cardinal", Fraction(2))
_PLURAL_ENDINGS = ("ों", "याँ", "यां")
_FIRST = "पहल"  # पहले also means "before".
_COPULAS = ("है", "था")
_LONGEST_ROW = 40
_LONGEST_IDIOM = 3


class Count(NamedTuple):
    """`text[start:end]` is a number, which is written as `digits`."""

    start: int
    end: int
    digits: str


class _Row(NamedTuple):
    """Number words side by side, with their neighbours in the phrase, or "" at its edges."""

    words: Sequence[str]
    before: str
    after: str
    is_labelled: bool  # नंबर दो, or नंबर है दो
    opens_range: bool  # दो से तीन


def find_counts(text: str, breaks: Container[int] = ()) -> list[Count]:
    """The numbers in order. `breaks` are the offsets of words that must not join the one before."""
    counts: list[Count] = []
    for phrase in _PHRASE.finditer(text):
        words = unicodedata.normalize("NFC", _JOINER.sub("", phrase[0])).split(" ")
        if number_words().keys().isdisjoint(words):
            continue
        starts = [phrase.start()]
        for word in phrase[0].split(" "):
            starts.append(starts[-1] + len(word) + 1)
        cuts = {index for index, start in enumerate(starts) if start in breaks}
        found = sorted(_counts(words, cuts))
        counts += (Count(starts[first], starts[end] - 1, digits) for first, end, digits in found)
    return counts


def _counts(words: Sequence[str], cuts: Container[int]) -> Iterator[tuple[int, int, str]]:
    """Each number's first word, the word after its last, and its digits, from the right."""
    contexts, padded = _contexts(), [*words, "", ""]  # The padding serves both ends.
    next_count = None
    for first, end in reversed(list(_rows(words, cuts))):
        before, after = padded[first - 1], padded[end]
        label = padded[first - 2] if before in _COPULAS else before
        opens_range = after in contexts["range"] and next_count == end + 1
        row = _Row(words[first:end], before, after, label in contexts["label"], opens_range)
        if not _is_idiom(words, first, end) and (digits := _digits(row)):
            next_count = first
            yield first, end, digits


def _rows(words: Sequence[str], cuts: Container[int]) -> Iterator[tuple[int, int]]:
    """The first word of each row of number words, and the word after its last."""
    contexts = _contexts()
    kinds = [*map(_kind, words), None]
    first = None
    for index, word in enumerate([*words, ""]):
        is_member = kinds[index] in _AMOUNTS
        if kinds[index] == "point":  # पाँच पॉइंट alone are five points.
            is_member = first is not None and kinds[index + 1] in _AMOUNTS
        elif word in contexts["repeat"]:
            is_member = kinds[index + 1] in _AMOUNTS
        elif first is None and index and words[index - 1] in contexts["verb"]:
            # भेज दो पाँच सौ. Before a scale it may be either, which `_digits` sees.
            is_member &= number_words().get(word) != _TWO or kinds[index + 1] == "scale"
        if first is not None and not is_member:
            yield from _cut(words, first, index, cuts)
            first = None
        elif first is None and is_member:
            first = index


def _cut(
    words: Sequence[str], first: int, end: int, cuts: Container[int]
) -> Iterator[tuple[int, int]]:
    """पाँच सौ … बीस may be one number or two, so it is left out."""
    inner = [index for index in range(first + 1, end) if index in cuts]
    row = [number_words()[word] for word in words[first:end][:_LONGEST_ROW]]
    if not inner or quantity(row) is None:
        yield from pairwise([first, *inner, end])


def _kind(word: str) -> str | None:
    number = number_words().get(word)
    return number.kind if number else None


def _is_idiom(words: Sequence[str], first: int, end: int) -> bool:
    """Whether an idiom holds the whole row."""
    return any(
        "_".join(words[start:stop]) in _contexts()["idiom"]
        for start in range(max(end - _LONGEST_IDIOM, 0), first + 1)
        for stop in range(end, start + _LONGEST_IDIOM + 1)
    )


def _digits(row: _Row) -> str | None:
    numbers = [number_words()[word] for word in row.words]
    if len(numbers) > _LONGEST_ROW or _is_part_of_more(row, numbers):
        return None
    if numbers[0] == _TWO and row.before in _contexts()["verb"]:
        return None
    if len(numbers) > 1 and (digits := digit_string(numbers)):
        return digits if _is_code(digits, row) else None
    if row.is_labelled and len(numbers) > 2 and all(kind == "cardinal" for kind, _ in numbers):
        return "".join(str(number.value) for number in numbers)  # a phone number, said in pairs
    value = quantity(numbers)
    if value is None or not _is_count(row, numbers):
        return None
    if row.after in _contexts()["clock"] and value.denominator in (2, 4):
        return f"{int(value) or 12}:{int(value % 1 * 60)}"
    return in_digits(value)


def _is_part_of_more(row: _Row, numbers: Sequence[Number]) -> bool:
    """5 लाख, कई हज़ार, दो-तीन सौ and एक सौ पचासवीं would be wrong with only the row in digits."""
    if numbers[0].kind == "scale" and row.before in _contexts()["vague"]:
        return True
    if row.before[-1:].isdigit() or row.after[:1].isdigit():
        return True
    before, after = _HYPHEN.split(row.before), _HYPHEN.split(row.after)
    if (len(before) > 1 and _kind(before[-1]) in _AMOUNTS) or (
        len(after) > 1 and _kind(after[0]) in _AMOUNTS
    ):
        return True
    if _kind(row.after) != "ordinal" or row.after.startswith(_FIRST):
        return False
    return numbers[-1].kind == "scale" or number_words()[row.after].value >= 100


def _is_code(digits: str, row: _Row) -> bool:
    """Whether digits said one by one are no range (दो चार, दो तीन चार) or rate (दो दो चार चार)."""
    if digits.startswith("0") or len(digits) > 4:
        return True
    if len(digits) == 2:
        return False
    is_rising = digits == "".join(sorted(digits))
    is_loose = is_rising and (len(digits) == 3 or digits[::2] == digits[1::2])
    return row.is_labelled or not is_loose


def _is_count(row: _Row, numbers: Sequence[Number]) -> bool:
    contexts = _contexts()
    if row.after in contexts["unit"]:
        return True
    ends_clause = not row.after or row.after in contexts["clause"]
    is_counted = row.after in contexts["noun"] or row.after.endswith(_PLURAL_ENDINGS)
    ends_noun_phrase = ends_clause or row.after in contexts["postposition"]
    if len(numbers) > 1:
        if numbers[0] == _ONE and row.words[-1] in contexts["adjective"]:  # एक अरब व्यापारी
            return is_counted or ends_noun_phrase
        # मुझे पाँच सौ दो may ask for 500.
        may_be_verb = numbers[-1] == _TWO and numbers[-2].kind == "scale" and ends_clause
        return row.is_labelled or not may_be_verb
    if numbers[0] == _ONE or row.words[0] in contexts["ambiguous"]:
        is_label = row.before in contexts["label"] and ends_noun_phrase
        return numbers[0].kind == "cardinal" and (is_label or row.opens_range)
    if numbers[0] == _TWO:
        opens_noun_phrase = not row.before or row.before in contexts["determiner"]
        is_label = row.before in contexts["label"] and row.after in contexts["postposition"]
        return is_counted or is_label or row.opens_range or (opens_noun_phrase and not ends_clause)
    return True


@cache
def _contexts() -> Mapping[str, set[str]]:
    contexts = defaultdict(set)
    for role, listed in lexicon_rows("number-contexts.tsv", columns=2):
        contexts[role].update(spelling_variants(listed))
    return contexts
