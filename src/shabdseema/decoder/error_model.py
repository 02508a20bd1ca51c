"""A recogniser's errors: what each edit costs, given the symbols heard on either side of it.

A cost is the negative log-odds of the edit against the symbol being heard rightly, so an exact
match costs nothing.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Floats, logistic
from shabdseema.decoder.observations import NOTHING, EditCosts
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END, PUNCTUATION, Alphabet
from shabdseema.models.store import Part, require

WORD_SPACE = PUNCTUATION
"""The context that a given space, a number or a mark makes. A line's edge is LINE_END."""
_STEP = 0.125
CONFIDENCE, ALTERNATIVES, GAPS = range(3)
"""The rows of a mixture: for a symbol with a confidence alone, for one with alternatives, and for
a gap in CTC posteriors. See `pipeline.edit_costs.mixture_terms` for its columns."""
USUAL_MIXTURE = [(0.5, 0.5, 0, 0, 0, 0), (0, 0, 1, 0, 0, 0), (0, 0, 1, 0, 0, 0)]
UNCALIBRATED = (1.0, 0.0, 0.0)
"""The estimator's error rates are taken as they are."""
_LIKENESS = 0.4


class EditTables(NamedTuple):
    substitute_after: Floats  # [before, heard, meant]; a substitution costs this and the next
    substitute_before: Floats  # [after, heard, meant]
    delete: Floats  # [before, after, meant]
    insert: Floats  # [before, after, heard]


@dataclass(frozen=True)
class ErrorModel:
    """One recogniser's costs, as they are when the share `level` of its symbols is wrong."""

    tables: EditTables
    level: float
    mixture: Floats = field(default_factory=lambda: np.array(USUAL_MIXTURE, np.float32))
    calibration: tuple[float, ...] = UNCALIBRATED

    @classmethod
    def from_part(cls, part: Part, alphabet: Alphabet) -> "ErrorModel":
        shape, level = (len(alphabet),) * 3, part.number("level")
        require(0 < level < 1, "its error level is not between 0 and 1")
        tables = (part.array(name, np.int8, *shape) for name in EditTables._fields)
        scaled = EditTables(*(table * np.float32(_STEP) for table in tables))
        mixture = part.array("mixture", np.float32, *np.shape(USUAL_MIXTURE))
        calibration = tuple(part.array("calibration", np.float64, 3).tolist())
        require(np.abs([*mixture.ravel(), *calibration]).max() < 100, "a weight is too large")
        return cls(scaled, level, mixture, calibration)

    def to_part(self) -> Part:
        """Only every second step is used, since finer costs take room and gain nothing."""
        tables = {
            name: (2 * np.rint(table / (2 * _STEP))).clip(-128, 126).astype(np.int8)
            for name, table in self.tables._asdict().items()
        }
        weights = {"mixture": self.mixture, "calibration": np.array(self.calibration)}
        return Part({"level": self.level}, tables | weights)

    def costs(self, codes: Codes, spaced: Bools) -> EditCosts:
        """The listed costs of the edits at each of the folded `codes`."""
        tables, (before, after) = self.tables, contexts(codes, spaced)
        substitute = tables.substitute_after[before, codes] + tables.substitute_before[after, codes]
        substitute[:, NOTHING] = tables.insert[before, after, codes]
        return EditCosts(substitute, tables.delete[before, codes], tables.delete[codes, after])

    def spread(self, votes: Floats) -> Floats:
        """Let each row's votes for symbols count for the symbols that they are often heard for."""
        # In single precision, a row's result would depend on how many rows come with it.
        return (votes @ self._likeness).astype(np.float32)

    @cached_property
    def _likeness(self) -> Doubles:
        """[written, meant]: how much a vote for one symbol counts for another."""
        sides = self.tables.substitute_after, self.tables.substitute_before
        odds = _LIKENESS * np.exp(-np.median(sides, axis=1).sum(axis=0))
        odds[:FIRST_NATIVE] = odds[:, :FIRST_NATIVE] = 0
        np.fill_diagonal(odds, np.arange(len(odds)) >= NOTHING)
        return np.asarray(odds, np.float64)

    def calibrate(self, terms: Floats) -> Floats:
        """The error rates of this recogniser's lines, from their `calibration_terms`."""
        weights = np.array(self.calibration, np.float32)[:, None]
        return logistic((weights * terms).sum(axis=0).clip(-7, 0))

    def surcharges(self, levels: Floats) -> Floats:
        """What every edit costs beyond its listed cost, at other levels. Infinite at level 0."""
        with np.errstate(divide="ignore"):
            return np.log(self.level / (1 - self.level) * (1 - levels) / levels, dtype=np.float32)


def contexts(codes: Codes, spaced: Bools) -> tuple[Codes, Codes]:
    """What stands before each symbol, and what after it."""
    seen = np.where((codes > LINE_END) & (codes < FIRST_NATIVE), np.uint8(WORD_SPACE), codes)
    before, after = np.full((2, len(codes)), LINE_END, np.uint8)
    before[1:] = np.where(spaced[1:], np.uint8(WORD_SPACE), seen[:-1])
    after[:-1] = np.where(spaced[1:], np.uint8(WORD_SPACE), seen[1:])
    return before, after
