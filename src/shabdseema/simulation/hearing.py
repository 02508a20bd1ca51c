"""What an engine is given and what it gives back.

It is given a row of codes in which every word is followed by GAP or by EDGE.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

from shabdseema.arrays import Codes, Ints
from shabdseema.hindi.alphabets import LINE_END, PUNCTUATION, Alphabet
from shabdseema.simulation.dice import Dice, Indices

GAP = PUNCTUATION
"""A space between two Hindi words, which an engine may lose or invent."""
EDGE = LINE_END
"""The end of a line, or matter that is passed through. An engine leaves it alone."""


class Rule(IntEnum):
    """Which rule of the phonetic engine changed a phoneme."""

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
class Hearing:
    """The noisy `codes`, the clean symbol that each came from, and each clean symbol's `Rule`."""

    codes: Codes
    origins: Ints
    rules: Codes


class Engine(Protocol):
    @property
    def alphabet(self) -> Alphabet: ...

    def hear(self, codes: Codes, lines: Indices, dice: Dice) -> Hearing:
        """Mishear `codes`, where symbol `i` is in line `lines[i]`, and each line has a die."""
