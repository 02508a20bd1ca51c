"""What a simulated engine is given, and what it gives back.

It is given a row of codes in which every word is followed by GAP or by EDGE.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from shabdseema.arrays import Codes, Ints
from shabdseema.hindi.alphabets import LINE_END, PUNCTUATION, Alphabet
from shabdseema.simulation.randomness import Indices, RandomStreams

GAP = PUNCTUATION
"""A space between two Hindi words, which an engine may lose or invent."""
EDGE = LINE_END
"""The end of a line, or punctuation, a number or a foreign word. An engine leaves it alone."""


class ErrorRule(IntEnum):
    """Which rule of the paper's engine changed a phoneme."""

    NONE = 0
    SUBSTITUTION = 1
    LONG_STOP = 2
    CLUSTER = 3
    TRILL = 4
    SEMIVOWEL = 5
    DIPHTHONG = 6

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass(frozen=True, slots=True)
class EngineOutput:
    """The noisy `codes`, the clean symbol that each came from, and each clean symbol's rule."""

    codes: Codes
    origins: Ints
    rules: Codes


class Engine(Protocol):
    @property
    def alphabet(self) -> Alphabet: ...

    def recognise(self, codes: Codes, lines: Indices, streams: RandomStreams) -> EngineOutput:
        """Add errors to `codes`. Symbol `i` is in line `lines[i]`, and each line has a stream."""
