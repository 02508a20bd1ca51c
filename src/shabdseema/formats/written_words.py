"""A result as timed formats write it: what stands between its spaces, punctuation included."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token, Utterance, time_spans

REVIEW_MARK = UNKNOWN_MARK = "*"
_WRITTEN_WORD = re.compile(r"\S+")


@dataclass(frozen=True, slots=True)
class WrittenWord:
    """`text` stands for `source[start:end]`."""

    text: str
    start: int
    end: int
    words: tuple[Word, ...]
    continues: bool = False


@dataclass(frozen=True, slots=True)
class TimedWord:
    """`tokens` are the indices of the tokens that the word was made from, one at least.

    `heard` is its stretch of the source. It `continues` a word that has spaces in it.
    """

    text: str
    start_time: float
    end_time: float
    estimated: bool
    confidence: float | None
    tokens: range
    speaker: str | None = None
    heard: str = ""
    continues: bool = False
    ends_utterance: bool = False


def written_words(result: Segmentation) -> Iterator[WrittenWord]:
    """A word with spaces in it, such as a glossary's phrase, is written as several."""
    source = result.source
    placed = (part for at, word in place_words(result) for part in _parts(at, word, source))
    upcoming = next(placed, None)
    reached = 0
    for match in _WRITTEN_WORD.finditer(result.text):
        inside = []
        while upcoming and upcoming[0] < match.end():
            inside.append(upcoming)
            upcoming = next(placed, None)
        limit = upcoming[1].start if upcoming else len(source)
        if inside:
            (first_at, first, _), (last_at, last, _) = inside[0], inside[-1]
            # The marks around a word may be our own, and then the source has none to match.
            opening = source[max(first.start - (first_at - match.start()), reached) : first.start]
            closing = source[last.end : last.end + match.end() - (last_at + len(last.text))]
            start = first.start - _unspaced_length(opening[::-1])
            end = last.end + _unspaced_length(closing)
        else:
            start = source.find(match[0], reached, limit)
            end = start + len(match[0]) if start >= 0 else reached
        start = max(start, reached)
        reached = max(min(end, limit), start)
        words = tuple(word for _, word, _ in inside)
        yield WrittenWord(match[0], start, reached, words, bool(inside) and inside[0][2])


def _unspaced_length(text: str) -> int:
    return match.end() if (match := _WRITTEN_WORD.match(text)) else 0


def _parts(at: int, word: Word, source: str) -> Iterator[tuple[int, Word, bool]]:
    """Each part's offset in the text, the part as a word, and whether it follows another.

    The parts stand for as many spoken words, or else share the source by their lengths.
    """
    if " " not in word.text:
        yield at, word, False
        return
    parts = list(_WRITTEN_WORD.finditer(word.text))
    spans = [each.span() for each in _WRITTEN_WORD.finditer(source, word.start, word.end)]
    lengths = list(accumulate((len(part[0]) for part in parts), initial=0))
    shares = [length / max(lengths[-1], 1) for length in lengths]
    if len(spans) != len(parts):
        spans = list(pairwise(word.start + round(s * (word.end - word.start)) for s in shares))
    times: Sequence[float | None] = [None] * len(shares)
    if word.start_time is not None and word.end_time is not None:
        times = [word.start_time + share * (word.end_time - word.start_time) for share in shares]
    for index, (part, (start, end)) in enumerate(zip(parts, spans, strict=True)):
        piece = replace(word, text=part[0], start=start, end=end, times_estimated=True)
        piece = replace(piece, start_time=times[index], end_time=times[index + 1])
        yield at + part.start(), piece, index > 0


def are_timed(tokens: Sequence[Token]) -> bool:
    return bool(tokens) and all(token.start_time is not None for token in tokens)


def timed_words(result: Segmentation, utterance: Utterance) -> Iterator[TimedWord]:
    """Words are timed by the utterance's tokens, or by the frames that they were found in."""
    written = list(written_words(result))
    tokens = utterance.tokens or (Token(0, len(utterance.text)),)
    spans = time_spans(tokens, [(each.start, each.end) for each in written])
    for each, (start, end, estimated) in zip(written, spans, strict=True):
        is_combined = any(word.reason == "combined" for word in each.words)
        if (utterance.posteriors is not None or is_combined) and each.words:
            first, last = each.words[0], each.words[-1]
            if first.start_time is not None and last.end_time is not None:
                start, end = first.start_time, last.end_time
                estimated = first.times_estimated or last.times_estimated
        confidence = min((word.confidence for word in each.words), default=None)
        own, heard = covering(tokens, each), result.source[each.start : each.end]
        speaker = tokens[own[0]].speaker or (each.words[0].speaker if each.words else None)
        place = each.continues, each is written[-1]
        yield TimedWord(each.text, start, end, estimated, confidence, own, speaker, heard, *place)


def share_a_token(word: TimedWord, following: TimedWord) -> bool:
    """If they do, the time between them is an estimate."""
    return word.estimated and word.tokens[-1] >= following.tokens[0]


def covering(tokens: Sequence[Token], written: WrittenWord) -> range:
    """The tokens that a word overlaps, or else the nearest."""
    first = min(bisect_right(tokens, written.start, key=lambda token: token.end), len(tokens) - 1)
    return range(first, max(bisect_left(tokens, written.end, key=lambda t: t.start), first + 1))


def mark_words(result: Segmentation, is_marked: Callable[[Word], bool]) -> Segmentation:
    """The same result, with a mark before each of those words."""
    cuts = [0, *(at for at, word in place_words(result) if is_marked(word)), len(result.text)]
    text = REVIEW_MARK.join(result.text[start:end] for start, end in pairwise(cuts))
    words = tuple(
        replace(word, text=REVIEW_MARK + word.text) if is_marked(word) else word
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
