"""A result as timed formats write it: what stands between its spaces, punctuation included."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token, time_at

UNKNOWN_MARK = "*"
_WRITTEN_WORD = re.compile(r"\S+")


@dataclass(frozen=True, slots=True)
class WrittenWord:
    """`text` stands for `source[start:end]`."""

    text: str
    start: int
    end: int
    words: tuple[Word, ...]


@dataclass(frozen=True, slots=True)
class TimedWord:
    """`tokens` are the indices of the tokens that the word was made from, one at least."""

    text: str
    start_time: float
    end_time: float
    confidence: float | None
    tokens: range


def written_words(result: Segmentation) -> Iterator[WrittenWord]:
    placed = _place_words(result)
    upcoming = next(placed, None)
    reached = 0
    for match in _WRITTEN_WORD.finditer(result.text):
        inside = []
        while upcoming and upcoming[0] < match.end():
            inside.append(upcoming)
            upcoming = next(placed, None)
        limit = upcoming[1].start if upcoming else len(result.source)
        if inside:
            (first_at, first), (last_at, last) = inside[0], inside[-1]
            start = max(first.start - (first_at - match.start()), reached)
            end = last.end + match.end() - (last_at + len(last.text))
        else:
            start = max(result.source.find(match[0], reached, limit), reached)
            end = start + len(match[0])
        reached = max(min(end, limit), start)
        yield WrittenWord(match[0], start, reached, tuple(word for _, word in inside))


def are_timed(tokens: Sequence[Token]) -> bool:
    return bool(tokens) and all(token.start_time is not None for token in tokens)


def timed_words(result: Segmentation, tokens: Sequence[Token]) -> Iterator[TimedWord]:
    """A word that starts or ends with a token does so at that token's time."""
    for written in written_words(result):
        covered = covering(tokens, written)
        first, last = tokens[covered[0]], tokens[covered[-1]]
        start, end = time_at(first, written.start), time_at(last, written.end)
        if written.words and written.start > first.start:
            start = written.words[0].start_time or start
        if written.words and written.end < last.end:
            end = written.words[-1].end_time or end
        confidence = min((word.confidence for word in written.words), default=None)
        yield TimedWord(written.text, start, max(start, end), confidence, covered)


def covering(tokens: Sequence[Token], written: WrittenWord) -> range:
    """The tokens that a word overlaps, or else the nearest."""
    first = min(bisect_right(tokens, written.start, key=lambda token: token.end), len(tokens) - 1)
    return range(first, max(bisect_left(tokens, written.end, key=lambda t: t.start), first + 1))


def mark_unknown(result: Segmentation) -> Segmentation:
    """The same result, with a mark before each word that is not in the lexicon."""
    cuts = [0, *(at for at, word in _place_words(result) if not word.known), len(result.text)]
    text = UNKNOWN_MARK.join(result.text[start:end] for start, end in pairwise(cuts))
    words = tuple(
        word if word.known else replace(word, text=UNKNOWN_MARK + word.text)
        for word in result.words
    )
    return replace(result, text=text, words=words)


def _place_words(result: Segmentation) -> Iterator[tuple[int, Word]]:
    """Each word with its offset in the result's text."""
    reached = 0
    for word in result.words:
        at = max(result.text.find(word.text, reached), reached)
        reached = at + len(word.text)
        yield at, word
