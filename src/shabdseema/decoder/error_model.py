"""A recogniser's errors: what each edit costs, given the symbols heard on either side of it.

A cost is the negative log-odds of the edit against the symbol being heard rightly, so an exact
match costs nothing.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder.observations import NOTHING, EditCosts
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END, PUNCTUATION, Alphabet
from shabdseema.models.store import Part, require

WORD_SPACE = PUNCTUATION
"""The context that a given space, a number or a mark makes. A line's edge is LINE_END."""
_STEP = 0.125


class EditTables(NamedTuple):
    substitute_after: Floats  # [before, heard, meant]; a substitution costs this and the next
    substitute_before: Floats  # [after, heard, meant]
    delete: Floats  # [before, after, meant]
    insert: Floats  # [before, after, heard]


@dataclass(frozen=True, slots=True)
class ErrorModel:
    """One recogniser's costs, as they are when the share `level` of its symbols is wrong."""

    tables: EditTables
    level: float

    @classmethod
    def from_part(cls, part: Part, alphabet: Alphabet) -> "ErrorModel":
        shape, level = (len(alphabet),) * 3, part.number("level")
        require(0 < level < 1, "its error level is not between 0 and 1")
        tables = (part.array(name, np.int8, *shape) for name in EditTables._fields)
        return cls(EditTables(*(table * np.float32(_STEP) for table in tables)), level)

    def to_part(self) -> Part:
        tables = {
            name: np.rint(table / _STEP).clip(-128, 127).astype(np.int8)
            for name, table in self.tables._asdict().items()
        }
        return Part({"level": self.level}, tables)

    def costs(self, codes: Codes, spaced: Bools) -> EditCosts:
        """The listed costs of the edits at each of the folded `codes`."""
        costs = EditCosts(*np.empty((3, len(codes), len(self.tables.delete)), np.float32))
        _look_up(self.tables, codes, spaced, costs)
        return costs

    def surcharges(self, levels: Floats) -> Floats:
        """What every edit costs beyond its listed cost, at other levels. Infinite at level 0."""
        with np.errstate(divide="ignore"):
            return np.log(self.level / (1 - self.level) * (1 - levels) / levels, dtype=np.float32)


@kernel
def _look_up(tables: EditTables, codes: Codes, spaced: Bools, costs: EditCosts) -> None:
    for at in range(len(codes)):
        code = codes[at]
        before, after = context_before(codes, spaced, at), context_after(codes, spaced, at)
        left, right = tables.substitute_after[before, code], tables.substitute_before[after, code]
        for meant in range(len(left)):
            costs.substitute[at, meant] = left[meant] + right[meant]
        for meant in range(len(left)):
            costs.delete_before[at, meant] = tables.delete[before, code, meant]
        for meant in range(len(left)):
            costs.delete_after[at, meant] = tables.delete[code, after, meant]
        costs.substitute[at, NOTHING] = tables.insert[before, after, code]


@inner_kernel
def context_before(codes: Codes, spaced: Bools, at: int) -> int:
    if at == 0 or codes[at - 1] == LINE_END:
        return LINE_END
    return WORD_SPACE if spaced[at] or codes[at - 1] < FIRST_NATIVE else int(codes[at - 1])


@inner_kernel
def context_after(codes: Codes, spaced: Bools, at: int) -> int:
    if at + 1 == len(codes) or codes[at + 1] == LINE_END:
        return LINE_END
    return WORD_SPACE if spaced[at + 1] or codes[at + 1] < FIRST_NATIVE else int(codes[at + 1])
