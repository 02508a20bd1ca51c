"""What comes out: words that point back into the caller's string."""

from dataclasses import dataclass, field

from shabdseema.pickles import growing


@growing()
@dataclass(frozen=True, slots=True)
class Evidence:
    """Why a word starts where it does: each source's log-odds for the gap before it.

    `fired` names the clues that put a boundary there. `refused` names the clues at its start or
    inside it that verification threw out, each with the lexical clue that did so.
    `scores` has each weighted score of the word that is not 0, by name, as a cost in nats.
    """

    clues: float = 0.0
    scorer: float = 0.0
    space: float = 0.0
    prosody: float = 0.0
    fired: tuple[str, ...] = ()
    refused: tuple[tuple[str, str], ...] = ()
    scores: tuple[tuple[str, float], ...] = field(default=(), compare=False)


@growing()
@dataclass(frozen=True, slots=True)
class Word:
    """A word that stands for `source[start:end]`. Punctuation is in no word.

    `confidence` is the probability that the word and both its edges are right. `known` is false
    for a word that is not in the lexicon; numbers and Latin words count as known.
    `times_estimated` is true if the engine gave no time for one of the word's edges.
    `after` is what stands between it and the next word in the result's text: spaces and marks.
    `reason` names the step that wrote it, if one after the search did, such as "number".
    """

    text: str
    start: int
    end: int
    confidence: float
    known: bool
    repaired: bool = False
    start_time: float | None = None
    end_time: float | None = None
    evidence: Evidence | None = None
    times_estimated: bool = False
    after: str = field(default="", compare=False, repr=False)
    speaker: str | None = field(default=None, compare=False, repr=False)
    reason: str | None = field(default=None, compare=False, repr=False)


@growing()
@dataclass(frozen=True, slots=True)
class Alternative:
    """One reading of a whole line, with its probability."""

    text: str
    probability: float


@growing()
@dataclass(frozen=True, slots=True)
class Segmentation:
    """The result for one line. `subsentences` are (start, end) offsets that tile `source`."""

    text: str
    source: str
    words: tuple[Word, ...]
    subsentences: tuple[tuple[int, int], ...]
    id: str | None = None
    notation: str = "devanagari"
    error_level: float = 0.0
    alternatives: tuple[Alternative, ...] = ()

    def __str__(self) -> str:
        return self.text
