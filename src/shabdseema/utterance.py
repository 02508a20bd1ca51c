"""What goes in: a recogniser's text, with whatever else is known about it."""

from dataclasses import KW_ONLY, dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from shabdseema.posteriors import Posteriors


@dataclass(frozen=True, slots=True)
class Token:
    """One unit that the recogniser emitted (a phone, a character or a word): `text[start:end]`.

    Times are in seconds. `candidates` are the engine's guesses with their probabilities, best
    first, so the first is the token itself.
    """

    start: int
    end: int
    _: KW_ONLY
    start_time: float | None = None
    end_time: float | None = None
    candidates: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True, slots=True)
class Boundary:
    """A detector's hypothesis: a time in seconds, and a score from 0 to 1."""

    time: float
    kind: Literal["phrase", "word", "syllable"] = "word"
    score: float = 1.0


@dataclass(frozen=True, slots=True)
class Utterance:
    """A line of recogniser output.

    `tokens` are in text order and do not overlap in the text. `audio` is the recording that their
    times refer to, and `boundaries` are the hypotheses of the caller's own detector.
    `posteriors` are set when the text is their greedy decoding.
    """

    text: str
    _: KW_ONLY
    id: str | None = None
    tokens: tuple[Token, ...] = ()
    audio: str | PathLike[str] | None = None
    boundaries: tuple[Boundary, ...] = ()
    posteriors: "Posteriors | None" = field(default=None, repr=False, compare=False)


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
