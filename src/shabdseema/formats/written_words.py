"""A result as timed formats write it: what stands between its spaces, punctuation included."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token, Utterance, time_spans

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
    estimated: bool
    confidence: float | None
    tokens: range


def written_words(result: Segmentation) -> Iterator[WrittenWord]:
    placed = place_words(result)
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


def timed_words(result: Segmentation, utterance: Utterance) -> Iterator[TimedWord]:
    """Words are timed by the utterance's tokens, or by the frames that they were found in."""
    written = list(written_words(result))
    tokens = utterance.tokens or (Token(0, len(utterance.text)),)
    spans = time_spans(tokens, [(each.start, each.end) for each in written])
    for each, (start, end, estimated) in zip(written, spans, strict=True):
        if utterance.posteriors is not None and each.words:
            first, last = each.words[0], each.words[-1]
            if first.start_time is not None and last.end_time is not None:
                start, end = first.start_time, last.end_time
                estimated = first.times_estimated or last.times_estimated
        confidence = min((word.confidence for word in each.words), default=None)
        yield TimedWord(each.text, start, end, estimated, confidence, covering(tokens, each))


def share_a_token(word: TimedWord, following: TimedWord) -> bool:
    """If they do, the time between them is an estimate."""
    return word.estimated and word.tokens[-1] >= following.tokens[0]


def covering(tokens: Sequence[Token], written: WrittenWord) -> range:
    """The tokens that a word overlaps, or else the nearest."""
    first = min(bisect_right(tokens, written.start, key=lambda token: token.end), len(tokens) - 1)
    return range(first, max(bisect_left(tokens, written.end, key=lambda t: t.start), first + 1))


def mark_unknown(result: Segmentation) -> Segmentation:
    """The same result, with a mark before each word that is not in the lexicon."""
    cuts = [0, *(at for at, word in place_words(result) if not word.known), len(result.text)]
    text = UNKNOWN_MARK.join(result.text[start:end] for start, end in pairwise(cuts))
    words = tuple(
        word if word.known else replace(word, text=UNKNOWN_MARK + word.text)
        for word in result.words
    )
    return replace(result, text=text, words=words)


def place_words(result: Segmentation) -> Iterator[tuple[int, Word]]:
    """Each word with its offset in the result's text."""
    reached = 0
    for word in result.words:
        at = max(result.text.find(word.text, reached), reached)
        reached = at + len(word.text)
        yield at, word
