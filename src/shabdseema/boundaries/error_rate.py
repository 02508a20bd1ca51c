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
class ErrorRateEstimator:
    """A scorer of wrong symbols, and a curve from its mean over a line to the error rate."""

    scorer: Scorer
    means: list[float]
    levels: list[float]

    @classmethod
    def from_part(cls, part: Part) -> "ErrorRateEstimator":
        return cls(Scorer.from_part(part), part.settings["doubts"], part.settings["levels"])

    def to_part(self) -> Part:
        part = self.scorer.to_part()
        return Part({**part.settings, "doubts": self.means, "levels": self.levels}, part.arrays)

    def error_posteriors(self, codes: Codes) -> Floats:
        """The probability that each symbol is wrong."""
        return logistic(self.scorer.odds(codes)) * (codes >= FIRST_NATIVE)

    def mean_posteriors(self, codes: Codes, lines: Lines) -> Floats:
        return lines.sum(self.error_posteriors(codes)) / (lines.sum(codes >= FIRST_NATIVE) + 1)

    def error_rates(self, codes: Codes, lines: Lines) -> Floats:
        return np.interp(self.mean_posteriors(codes, lines), self.means, self.levels).astype(
            np.float32
        )
