"""Estimate a line's error level from the line alone, so that batching cannot change a result."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Codes, Floats
from shabdseema.boundaries.scorer import Scorer
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.models.store import Part
from shabdseema.odds import logistic
from shabdseema.text.symbols import Lines


@dataclass(frozen=True, slots=True)
class Gauge:
    """A scorer of wrong symbols, and a curve from a line's mean doubt to its error level."""

    scorer: Scorer
    doubts: list[float]
    levels: list[float]

    @classmethod
    def from_part(cls, part: Part) -> "Gauge":
        return cls(Scorer.from_part(part), part.settings["doubts"], part.settings["levels"])

    def to_part(self) -> Part:
        part = self.scorer.to_part()
        return Part({**part.settings, "doubts": self.doubts, "levels": self.levels}, part.arrays)

    def doubts_of(self, codes: Codes) -> Floats:
        """The probability that each symbol is wrong."""
        return logistic(self.scorer.odds(codes)) * (codes >= FIRST_NATIVE)

    def doubt(self, codes: Codes, lines: Lines) -> Floats:
        return lines.sum(self.doubts_of(codes)) / (lines.sum(codes >= FIRST_NATIVE) + 1)

    def level(self, codes: Codes, lines: Lines) -> Floats:
        return np.interp(self.doubt(codes, lines), self.doubts, self.levels).astype(np.float32)
