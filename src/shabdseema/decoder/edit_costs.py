"""The error channel: what each edit costs, given the symbols heard on either side of it.

A cost is the negative log-odds of the edit against the symbol being heard rightly, so an exact
match costs nothing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Floats
from shabdseema.hindi.alphabets import PUNCTUATION
from shabdseema.models.store import Part

WORD_SPACE = PUNCTUATION
"""The context that a given space, a number or a mark makes. A line's edge is LINE_END."""
_STEP = 0.125


class EditCosts(NamedTuple):
    substitute_after: Floats  # [before, heard, meant]; a substitution costs this and the next
    substitute_before: Floats  # [after, heard, meant]
    delete: Floats  # [before, after, meant]
    insert: Floats  # [before, after, heard]


@dataclass(frozen=True, slots=True)
class ErrorModel:
    """One recogniser's costs, as they are when the share `level` of its symbols is wrong."""

    costs: EditCosts
    level: float

    @classmethod
    def from_part(cls, part: Part) -> "ErrorModel":
        tables = (part.arrays[name] * np.float32(_STEP) for name in EditCosts._fields)
        return cls(EditCosts(*tables), part.settings["level"])

    def to_part(self) -> Part:
        tables = {
            name: np.rint(table / _STEP).clip(-128, 127).astype(np.int8)
            for name, table in self.costs._asdict().items()
        }
        return Part({"level": self.level}, tables)

    def weighted(self, weight: float) -> EditCosts:
        return EditCosts(*(table * np.float32(weight) for table in self.costs))

    def surcharges(self, levels: Floats) -> Floats:
        """What every edit costs beyond its listed cost, at other levels. Infinite at level 0."""
        with np.errstate(divide="ignore"):
            return np.log(self.level / (1 - self.level) * (1 - levels) / levels, dtype=np.float32)
