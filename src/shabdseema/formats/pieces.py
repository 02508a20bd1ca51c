"""A result as timed formats write it: the pieces between its spaces, punctuation included."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from shabdseema.segmentation import Segmentation, Word
from shabdseema.utterance import Token

UNKNOWN_MARK = "*"
_PIECE = re.compile(r"\S+")


@dataclass(frozen=True, slots=True)
class Piece:
    """`text` stands for `source[start:end]`."""

    text: str
    start: int
    end: int
    words: tuple[Word, ...]


@dataclass(frozen=True, slots=True)
class TimedPiece:
    """`tokens` are the indices of the tokens that the piece was made from, one at least."""

    text: str
    start_time: float
    end_time: float
    confidence: float | None
    tokens: range


def split_pieces(result: Segmentation) -> Iterator[Piece]:
    placed = _place_words(result)
    upcoming = next(placed, None)
    reached = 0
    for match in _PIECE.finditer(result.text):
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
        yield Piece(match[0], start, reached, tuple(word for _, word in inside))


def are_timed(tokens: Sequence[Token]) -> bool:
    return bool(tokens) and all(token.start_time is not None for token in tokens)


def time_pieces(result: Segmentation, tokens: Sequence[Token]) -> Iterator[TimedPiece]:
    """A piece that starts or ends with a token does so at that token's time."""
    for piece in split_pieces(result):
        covered = covering(tokens, piece)
        first, last = tokens[covered[0]], tokens[covered[-1]]
        start, end = _time_at(first, piece.start), _time_at(last, piece.end)
        if piece.words and piece.start > first.start:
            start = piece.words[0].start_time or start
        if piece.words and piece.end < last.end:
            end = piece.words[-1].end_time or end
        confidence = min((word.confidence for word in piece.words), default=None)
        yield TimedPiece(piece.text, start, max(start, end), confidence, covered)


def covering(tokens: Sequence[Token], piece: Piece) -> range:
    """The tokens that a piece overlaps, or else the nearest."""
    first = min(bisect_right(tokens, piece.start, key=lambda token: token.end), len(tokens) - 1)
    return range(first, max(bisect_left(tokens, piece.end, key=lambda t: t.start), first + 1))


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


def _time_at(token: Token, offset: int) -> float:
    start = token.start_time or 0.0
    end = start if token.end_time is None else token.end_time
    if offset >= token.end:
        return end
    return start + (end - start) * max(offset - token.start, 0) / (token.end - token.start)
