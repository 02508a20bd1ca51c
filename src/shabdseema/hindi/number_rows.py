"""Find the rows of number words in a text, each with its neighbours."""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from shabdseema.hindi.letters import ANY_LETTER
from shabdseema.hindi.numbers import Number
from shabdseema.hindi.numerals import (
    AMOUNTS,
    TWO,
    contexts,
    is_scale,
    ordinal_ending,
    quantity,
    read_word,
)

# Hyphens and slashes are inside words, so that दो-चार is no number word.
_WORD = re.compile(
    rf"(?:[\w{ANY_LETTER}\u200c\u200d\ufffd/\u2010-\u2013-]|(?<=\d)[.,:](?=\d)|(?<=\w)['’](?=\w))+"
)
_JOINER = re.compile("[\u200c\u200d]")
_LONGEST_ROW = 40
_LONGEST_IDIOM = 3
_LONGEST_LINK = 4
_NEIGHBOURS = 3
_NO_NUMBER = Number("", Fraction())


class _Gap(IntEnum):
    SPACE = 0
    PAUSE = 1
    LINE = 2
    COMMA = 3
    STOP = 4


class Row(NamedTuple):
    """Number words side by side, and their offsets in the text.

    `earlier` and `later` are the words beside them in the phrase, the nearest first, and then "".
    `next_end` is the end of the next word, unless a pause parts them. `link` is the words that
    join the row to the one before, as in दो से तीन: none for a comma, and None if they are apart.
    """

    words: Sequence[str]
    numbers: Sequence[Number]
    spans: Sequence[tuple[int, int]]
    earlier: Sequence[str]
    later: Sequence[str]
    previous_start: int
    next_end: int | None
    link: Sequence[str] | None
    is_in_doubt: bool

    @property
    def before(self) -> str:
        return self.earlier[0]

    @property
    def after(self) -> str:
        return self.later[0]


def find_rows(text: str, breaks: Container[int] = ()) -> list[Row]:
    """`breaks` are the offsets of words that follow a pause. A new line counts as one too."""
    return list(_Words(text, breaks).rows())


@lru_cache(maxsize=1 << 14)
def plain_word(written: str) -> tuple[str, Number]:
    """The word as the tables list it, and its meaning, whose kind is "" if it is no number."""
    word = unicodedata.normalize("NFC", _JOINER.sub("", written)).lower()
    return word, read_word(word) or _NO_NUMBER


class _Words:
    def __init__(self, text: str, breaks: Container[int]) -> None:
        found = list(_WORD.finditer(text))
        plain = [plain_word(match[0]) for match in found]
        # The padding serves both ends.
        self._words = [*(word for word, _ in plain), ""]
        self._numbers = [*(number for _, number in plain), _NO_NUMBER]
        self._spans = [match.span() for match in found]
        gaps = (_gap(text[a[1] : b[0]], b[0] in breaks) for a, b in pairwise(self._spans))
        self._gaps = [_Gap.STOP, *gaps, _Gap.STOP]
        """The gap before each word."""

    def rows(self) -> Iterator[Row]:
        reached = None
        for start, stop in self._runs():
            cuts = [at for at in range(start + 1, stop) if self._gaps[at] > _Gap.SPACE]
            is_in_doubt = stop - start > _LONGEST_ROW
            # पाँच सौ … बीस may be one number or two.
            for first, cut, end in zip([start, *cuts], cuts, [*cuts[1:], stop], strict=False):
                is_in_doubt = is_in_doubt or self._may_be_one(first, cut, end)
            for first, end in pairwise([start, *cuts, stop]):
                yield Row(
                    self._words[first:end],
                    self._numbers[first:end],
                    self._spans[first:end],
                    self._neighbours(range(first - 1, first - 1 - _NEIGHBOURS, -1), 1),
                    self._neighbours(range(end, end + _NEIGHBOURS), 0),
                    self._spans[first - 1][0],
                    self._spans[end][1] if self._gaps[end] == _Gap.SPACE else None,
                    None if reached is None else self._link(reached, first),
                    is_in_doubt or self._is_idiom(first, end),
                )
                reached = end

    def _runs(self) -> Iterator[tuple[int, int]]:
        """The first word of each run of number words, and the word after its last."""
        first = None
        for at, number in enumerate(self._numbers):
            if first is not None and (self._gaps[at] >= _Gap.COMMA or not self._goes_on(at)):
                yield first, at
                first = None
            if first is None and number.kind and self._begins(at):
                first = at

    def _begins(self, at: int) -> bool:
        number, following = self._numbers[at], self._following(at)
        if number == TWO and self._gaps[at] <= _Gap.PAUSE:
            # भेज दो पाँच सौ. Before a scale it may be either.
            return self._words[at - 1] not in contexts()["verb"] or is_scale(following)
        if self._words[at] in contexts()["repeat"]:
            return following.kind in AMOUNTS
        is_ordinal = number.kind == "ordinal" and bool(ordinal_ending(self._words[at]))
        return is_ordinal or number.kind in (*AMOUNTS, "english-ordinal")

    def _goes_on(self, at: int) -> bool:
        previous, (kind, value), following = *self._numbers[at - 1 : at + 1], self._following(at)
        if previous.kind.endswith("ordinal"):
            return False
        if kind == "ordinal":  # एक सौ पचासवीं, but तीन पाँचवीं के छात्र
            return bool(ordinal_ending(self._words[at])) and (is_scale(previous) or value >= 100)
        if kind == "english-ordinal":  # twenty first, but twenty second is mostly a time
            is_date = self._words[at + 1] in contexts()["month"]
            return previous.kind == "english" and (value != 2 or is_date)
        if kind == "and":
            return is_scale(previous) and following.kind == "english"
        if kind == "zero":
            return previous.value < 10 and following.kind in ("cardinal", "english", "zero")
        if kind == "whole":
            ahead = (number.kind for number in self._numbers[at + 1 : at + 6])
            return "over" in takewhile(bool, ahead) and following.kind in AMOUNTS
        if kind in ("point", "over") or self._words[at] in contexts()["repeat"]:
            return following.kind in (*AMOUNTS, "zero")  # पाँच पॉइंट alone are five points.
        return kind in AMOUNTS

    def _following(self, at: int) -> Number:
        is_near = at + 1 < len(self._gaps) and self._gaps[at + 1] < _Gap.COMMA
        return self._numbers[at + 1] if is_near else _NO_NUMBER

    def _may_be_one(self, first: int, cut: int, end: int) -> bool:
        are_amounts = all(number.kind in AMOUNTS for number in self._numbers[cut - 1 : cut + 1])
        is_joined = not are_amounts and self._words[cut] not in contexts()["repeat"]
        return is_joined or quantity(self._numbers[first:end]) is not None

    def _neighbours(self, outwards: range, side: int) -> list[str]:
        near = takewhile(lambda at: self._gaps[at + side] <= _Gap.PAUSE, outwards)
        return [*map(self._words.__getitem__, near), *[""] * _NEIGHBOURS]

    def _link(self, start: int, end: int) -> Sequence[str] | None:
        if end - start > _LONGEST_LINK or _Gap.STOP in self._gaps[start : end + 1]:
            return None
        words, roles = self._words[start:end], contexts()
        joins = not words or not roles["link"].isdisjoint(words)
        allowed = (roles["link"], roles["clock"], roles["daytime"])
        return words if joins and all(any(w in each for each in allowed) for w in words) else None

    def _is_idiom(self, first: int, end: int) -> bool:
        """Whether an idiom holds the whole row."""
        return any(
            "_".join(self._words[start:stop]) in contexts()["idiom"]
            for start in range(max(end - _LONGEST_IDIOM, 0), first + 1)
            for stop in range(end, start + _LONGEST_IDIOM + 1)
        )


def _gap(between: str, is_pause: bool) -> _Gap:
    if mark := between.strip():
        return _Gap.COMMA if mark == "," else _Gap.STOP
    return _Gap.LINE if "\n" in between else _Gap.PAUSE if is_pause else _Gap.SPACE
