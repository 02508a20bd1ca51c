"""Restore the letters that U+FFFD, ⁇ and <unk> stand for inside a word.

Every word of the lexicon that fits is scored by the language model, between its neighbours.
SentencePiece writes ⁇ with a space on each side, so there the word's edges are chosen as well.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice, product
from math import exp
from typing import NamedTuple

from shabdseema.cleanup.edits import Edit
from shabdseema.cleanup.word_costs import WILDCARD, Entry, WordCosts, codes_of
from shabdseema.hindi.alphabets import LETTERS
from shabdseema.hindi.letters import ANY_LETTER, CHANDRABINDU, LOST_LETTER, NUKTA, WITH_NUKTA
from shabdseema.hindi.numbers import negation_words, number_words
from shabdseema.lm.word_model import UNKNOWN_TOKEN

_LETTER = f"[{ANY_LETTER}\u200c\u200d]"
_MARK = re.compile(f"( (?=⁇))?((?:{LOST_LETTER})+)((?<=⁇) )?")
_STRETCH = re.compile(f"(?<!{_LETTER}){_LETTER}*+(?:{_MARK.pattern}{_LETTER}*+){{1,3}}")
_NEIGHBOUR = re.compile(rf"(?:[\w{ANY_LETTER}]|{LOST_LETTER})+|[।?!.\n]")
_LETTER_WITH_NUKTA = re.compile(f".{NUKTA}?")
_REACH = 80  # characters in which the two words on either side are looked for
_LONGEST_STRETCH = 80
_MOST_CANDIDATES = 24

# Costs are in nats.
_STRAY_COST = 6.0  # the mark stands for nothing
_EXTRA_LETTER_COST = 3.0
_COMMON_LETTER_COST = 7.0  # an unknown token stands for a letter that most vocabularies have
_OFTEN_MISSING = f"ँःॅॉऑऍऋङञ{NUKTA}"
_LEAST_SURE_MEANING = 0.9
"""A number or a negation is neither guessed nor guessed away at lower odds."""


class _Mark(NamedTuple):
    """A run of marks, and whether a reading removes the space on each side of it."""

    start: int
    text: str
    joins_left: bool
    joins_right: bool


class _Hypothesis(NamedTuple):
    """Some words, the edits that give them, and the cost of those edits."""

    words: tuple[Entry, ...]
    edits: tuple[Edit, ...] = ()
    cost: float = 0.0


_Word = list[str | _Mark]
"""Runs of letters at the even places, and marks between them."""


def lost_letters(text: str, costs: WordCosts) -> Iterator[Edit]:
    """A mark stays if it is a word of its own, or if no word fits."""
    for stretch in _STRETCH.finditer(text):
        start, end = stretch.span()
        if end - start > _LONGEST_STRETCH or not (readings := list(_readings(stretch, costs))):
            continue
        before = _NEIGHBOUR.findall(text, max(start - _REACH, 0), start)[-2:]
        after = _NEIGHBOUR.findall(text[end : end + _REACH] + "\n")[:2]
        left, right = ([costs.entry(word) for word in side] for side in (before, after))
        totals = [each.cost + costs.of_entries([*left, *each.words, *right]) for each in readings]
        least = min(totals)
        best, weights = readings[totals.index(least)], [exp(least - total) for total in totals]
        agreeing = (
            w for w, r in zip(weights, readings, strict=True) if _meaning(r) == _meaning(best)
        )
        # An unknown word beside the mark may well be the rest of the same word.
        is_known = all(word.codes or _MARK.fullmatch(word.spelling) for word in best.words)
        if is_known and sum(agreeing) >= _LEAST_SURE_MEANING * sum(weights):
            yield from (edit._replace(probability=1 / sum(weights)) for edit in best.edits)


def _meaning(reading: _Hypothesis) -> list[object]:
    words = (unicodedata.normalize("NFC", entry.spelling) for entry in reading.words)
    return list(filter(None, (number_words().get(w) or w in negation_words() for w in words)))


def _readings(stretch: re.Match[str], costs: WordCosts) -> Iterator[_Hypothesis]:
    for words in _divisions(stretch):
        choices = [_word_readings(word, costs) for word in words]
        most = int(_MOST_CANDIDATES ** (1 / max(sum(len(each) > 1 for each in choices), 1)))
        for chosen in product(*(each[:most] for each in choices)):
            yield _Hypothesis(
                tuple(entry for reading in chosen for entry in reading.words),
                tuple(edit for reading in chosen for edit in reading.edits),
                sum(reading.cost for reading in chosen),
            )


def _divisions(stretch: re.Match[str]) -> Iterator[list[_Word]]:
    """Each way to cut a stretch into words, by keeping or removing the spaces beside its marks."""
    text, marks = stretch.string, list(_MARK.finditer(stretch.string, *stretch.span()))
    edges = [stretch.start(), *(edge for mark in marks for edge in mark.span()), stretch.end()]
    runs = [text[start:end] for start, end in zip(edges[::2], edges[1::2], strict=True)]
    sides = [
        [False] if not mark[group] else [True, False] if run else [True]
        for mark, left, right in zip(marks, runs, runs[1:], strict=False)
        for group, run in ((1, left), (3, right))
    ]
    for kept in product(*sides):
        words: list[_Word] = [[runs[0]]]
        for mark, run, left, right in zip(marks, runs[1:], kept[::2], kept[1::2], strict=True):
            joins = bool(mark[1]) and not left, bool(mark[3]) and not right
            words += [[""]] if left else []
            words[-1].append(_Mark(mark.start(2), mark[2], *joins))
            words[-1].append("" if right else run)
            words += [[run]] if right else []
        yield [word for word in words if word != [""]]


def _word_readings(word: _Word, costs: WordCosts) -> list[_Hypothesis]:
    runs = [part for part in word if isinstance(part, str)]
    marks = [part for part in word if isinstance(part, _Mark)]
    if not marks:
        return [_Hypothesis((costs.entry(runs[0]),))]
    if not any(runs):
        return [_Hypothesis((Entry(marks[0].text, UNKNOWN_TOKEN, 0.0),))]
    known = [codes_of(run) for run in runs]
    readings: list[_Hypothesis] = []
    for lengths in product(*(range(_most_letters(mark) + 1) for mark in marks)):
        if sum(lengths) <= max(sum(map(len, known)), 1):
            holes = zip(lengths, known[1:], strict=True)
            pattern = known[0] + b"".join(WILDCARD * length + codes for length, codes in holes)
            found = (_filled(entry, runs, marks, lengths) for entry in costs.matches(pattern))
            readings += islice(filter(None, found), 4 * _MOST_CANDIDATES)
    return sorted(readings, key=lambda reading: reading.cost + costs.alone(reading.words[0]))


def _most_letters(mark: _Mark) -> int:
    """A letter's three bytes give one to three U+FFFD, and one ⁇ may stand for several letters."""
    return min(len(mark.text), 3) if "\ufffd" in mark.text else 2


def _filled(
    entry: Entry, runs: Sequence[str], marks: Sequence[_Mark], lengths: Sequence[int]
) -> _Hypothesis | None:
    """The reading in which each mark stands for so many letters of this word."""
    letters = _LETTER_WITH_NUKTA.findall(unicodedata.normalize("NFD", entry.spelling))
    if len(letters) != len(entry.codes):
        letters = LETTERS.decode(entry.codes)
    edits: list[Edit] = []
    cost, place = 0.0, 0
    for mark, length, before, after in zip(marks, lengths, runs, runs[1:], strict=False):
        place += len(codes_of(before))
        lost = "".join(letters[place : place + length])
        if not length and before[-1:] + NUKTA in letters[place - 1 : place]:
            lost = NUKTA
        if after.startswith(NUKTA):
            lost = lost.removesuffix(NUKTA)
            if not (before + lost).endswith(tuple(WITH_NUKTA)):
                return None
        if "\ufffd" not in mark.text:
            if not lost and mark.joins_left != mark.joins_right and not (before and after):
                return None  # That would only drop a word that the recogniser did not know.
            # The lexicon does not keep the two nasal signs apart.
            if lost == "ं" and before.endswith(tuple("ाआुउूऊए")):
                lost = CHANDRABINDU
            cost += _COMMON_LETTER_COST * sum(c not in _OFTEN_MISSING for c in lost)
        cost += _EXTRA_LETTER_COST * max(length - 1, 0) if lost else _STRAY_COST
        edits += _edits(mark, lost)
        place += length
    return _Hypothesis((entry,), tuple(edits), cost)


def _edits(mark: _Mark, lost: str) -> Iterator[Edit]:
    """The spaces go apart from the mark, so that the letter takes the mark's own time."""
    end = mark.start + len(mark.text)
    if mark.joins_left:
        yield Edit(mark.start - 1, mark.start)
    yield Edit(mark.start, end, lost)
    if mark.joins_right:
        yield Edit(end, end + 1)
