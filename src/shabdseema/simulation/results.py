"""What the simulator gives back."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Edit:
    """The symbol `said` came out as `heard`, which may be no symbol or several.

    Both are IPA phonemes or Devanagari letters, whichever the engine works in. `said` is symbol
    number `position` of the word `source[source_start:source_end]`, or the space after that word,
    and the word came out as `text[start:end]`.
    """

    rule: str
    said: str
    heard: str
    position: int
    source_start: int
    source_end: int
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Simulation:
    """One noisy line.

    `boundaries` are the offsets in `text` at which the source's second and later words begin.
    `symbols` is how many phonemes or letters were said, which is what error rates are shares of.
    `word_spans` has each Hindi word's start and end in `source`, and then in `text`.
    """

    text: str
    source: str
    boundaries: tuple[int, ...]
    edits: tuple[Edit, ...]
    symbols: int
    word_spans: tuple[tuple[int, int, int, int], ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        return self.text
