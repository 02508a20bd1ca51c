"""Tell a line's error rate and kind of errors from the line alone, whatever it is batched with."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Codes, Floats, logistic
from shabdseema.boundaries.scorer import Scorer
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.models.store import Part, require
from shabdseema.text.symbols import Lines


@dataclass(frozen=True, slots=True)
class ErrorRateEstimator:
    """A scorer of wrong symbols, and a curve from its mean over a line to the error rate."""

    scorer: Scorer
    means: list[float]
    levels: list[float]

    @classmethod
    def from_part(cls, part: Part) -> "ErrorRateEstimator":
        means, levels = ([float(x) for x in part.settings[name]] for name in ("doubts", "levels"))
        require(0 < len(means) == len(levels), "its curve has no points")
        require(all(0 <= value < 1 for value in means + levels), "its curve is out of range")
        return cls(Scorer.from_part(part), means, levels)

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


@dataclass(frozen=True, slots=True)
class EngineDetector:
    """Tells a real engine's phones from clean ones and from the simulator's.

    A real engine loses and doubles phones, and what it writes instead could mostly be Hindi.
    """

    scorer: Scorer
    slope: float
    bias: float

    @classmethod
    def from_part(cls, part: Part) -> "EngineDetector":
        return cls(Scorer.from_part(part), part.number("line_slope"), part.number("line_bias"))

    def to_part(self) -> Part:
        part = self.scorer.to_part()
        return Part(
            {**part.settings, "line_slope": self.slope, "line_bias": self.bias}, part.arrays
        )

    def odds(self, codes: Codes, lines: Lines) -> Floats:
        """Each line's log-odds of being a real engine's."""
        summed = lines.sum(self.scorer.odds(codes) * (codes >= FIRST_NATIVE))
        return np.asarray(self.slope * summed / np.sqrt(lines.lengths) + self.bias, np.float32)
