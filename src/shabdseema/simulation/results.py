"""What the simulator gives back."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Edit:
    """The symbol `said` came out as `heard`, which may be no symbol or several.

    Both are IPA phonemes or Devanagari letters, whichever the engine hears. `said` is symbol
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
    """

    text: str
    source: str
    boundaries: tuple[int, ...]
    edits: tuple[Edit, ...]
    symbols: int

    def __str__(self) -> str:
        return self.text
