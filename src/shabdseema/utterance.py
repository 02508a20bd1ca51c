"""What goes in: a recogniser's text, with whatever else is known about it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Literal, NamedTuple

from shabdseema.pickles import growing

if TYPE_CHECKING:
    from shabdseema.posteriors import Posteriors

PAUSE_SECONDS = 0.5
"""No word spans a gap this long. CTC spikes leave gaps of 0.3 s inside words, and rarely more."""


@growing()
@dataclass(frozen=True, slots=True)
class Token:
    """One unit that the recogniser emitted (a phone, a character or a word): `text[start:end]`.

    Times are in seconds. `candidates` are the engine's guesses with their probabilities, best
    first, so the first is the token itself. `times_estimated` marks times that it did not give.
    `confidence` is a cloud recogniser's own probability for a word, which decoding does not use.

    A word always begins at a token that has `starts_word`, another `speaker` than the token
    before it, or a pause of half a second before it.
    """

    start: int
    end: int
    _: KW_ONLY
    start_time: float | None = None
    end_time: float | None = None
    candidates: tuple[tuple[str, float], ...] = ()
    speaker: str | None = None
    starts_word: bool = False
    times_estimated: bool = False
    confidence: float | None = field(default=None, repr=False, compare=False)


@growing()
@dataclass(frozen=True, slots=True)
class Boundary:
    """A detector's hypothesis: a time in seconds, and a score from 0 to 1."""

    time: float
    kind: Literal["phrase", "word", "syllable"] = "word"
    score: float = 1.0


@growing()
@dataclass(frozen=True, slots=True)
class Utterance:
    """A line of recogniser output.

    `tokens` are in text order and do not overlap in the text. `audio` is the recording that their
    times refer to, and `boundaries` are the hypotheses of the caller's own detector.
    `posteriors` are set when the text is their greedy decoding. `no_speech` is the engine's own
    probability that nothing was said, and `log_probability` its mean for the tokens, as Whisper
    gives them.
    """

    text: str
    _: KW_ONLY
    id: str | None = None
    tokens: tuple[Token, ...] = ()
    audio: str | PathLike[str] | None = None
    boundaries: tuple[Boundary, ...] = ()
    posteriors: "Posteriors | None" = field(default=None, repr=False, compare=False)
    no_speech: float | None = field(default=None, repr=False, compare=False)
    log_probability: float | None = field(default=None, repr=False, compare=False)


class SpanTimes(NamedTuple):
    start_time: float
    end_time: float
    estimated: bool


def certain_word_starts(tokens: Sequence[Token]) -> Iterator[int]:
    """The offsets of the tokens that follow a pause or another speaker, or have `starts_word`."""
    reached, speaker = None, None
    for token in tokens:
        new_speaker = token.speaker not in (None, speaker) and speaker is not None
        if token.starts_word or new_speaker or is_pause(reached, token.start_time):
            yield token.start
        reached = token.end_time
        speaker = speaker if token.speaker is None else token.speaker


def is_pause(start: float | None, end: float | None) -> bool:
    return start is not None and end is not None and round(end - start, 6) >= PAUSE_SECONDS


def time_spans(tokens: Sequence[Token], spans: Sequence[tuple[int, int]]) -> Iterator[SpanTimes]:
    """The times of words, given timed tokens and the words' offsets in order.

    Words that share a token divide its time by their lengths and leave no gap, which would pass
    for a pause. A word that touches no token lies between its neighbours.
    """
    starts, ends = [token.start for token in tokens], [token.end for token in tokens]
    for index, (start, end) in enumerate(spans):
        first = tokens[min(bisect_right(ends, start), len(tokens) - 1)]
        last = tokens[max(bisect_left(starts, end) - 1, 0)]
        shares_first = start >= first.end or (index > 0 and spans[index - 1][1] > first.start)
        following = spans[index + 1][0] if index + 1 < len(spans) else last.end
        shares_last = following < last.end
        opening = time_at(first, start if shares_first else first.start)
        closing = time_at(last, following if shares_last else last.end)
        estimated = shares_first or shares_last or first.start >= end
        yield SpanTimes(
            min(opening, closing),
            max(opening, closing),
            estimated or first.times_estimated or last.times_estimated,
        )


def time_at(token: Token, offset: int) -> float:
    """The time of an offset in the text. Inside a token, time runs evenly over its characters."""
    start_time = token.start_time or 0.0
    end_time = start_time if token.end_time is None else token.end_time
    if offset <= token.start:
        return start_time
    if offset >= token.end:
        return end_time
    share = (offset - token.start) / (token.end - token.start)
    return round(start_time + share * (end_time - start_time), 6)
