"""What the decoder is told about each symbol, and the edit costs that follow from it."""

from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats, Ints
from shabdseema.compiled import inner_kernel
from shabdseema.lexical.channel import WORD_SPACE, EditCosts
from shabdseema.script.alphabets import FIRST_NATIVE, LINE_END

NOTHING = LINE_END
"""The column of a row of costs that stands for no symbol, so that the heard one is an insertion."""
_LEAST_COST = np.float32(0.1)


class Heard(NamedTuple):
    """Whole lines of symbols. Each array but `rivals` has an element for each symbol."""

    codes: Codes  # folded
    spaced: Bools
    cuts: Bools  # a subsentence starts here; true around every passed-through symbol
    rewards: Floats  # for a boundary in the gap before; minus infinity where none may be
    surcharges: Floats  # on each edit; infinite where none may be
    rival_rows: Ints  # a row of `rivals`, or -1
    rivals: Floats  # [row, meant]: the cost of the engine's own runners-up


@inner_kernel
def may_differ(heard: Heard, at: int) -> bool:
    return bool(heard.surcharges[at] < np.inf or heard.rival_rows[at] >= 0)


@inner_kernel
def context_before(heard: Heard, at: int) -> int:
    if at == 0 or heard.codes[at - 1] == LINE_END:
        return LINE_END
    code = int(heard.codes[at - 1])
    return WORD_SPACE if heard.spaced[at] or code < FIRST_NATIVE else code


@inner_kernel
def context_after(heard: Heard, at: int) -> int:
    code = int(heard.codes[at + 1])
    return WORD_SPACE if heard.spaced[at + 1] or LINE_END < code < FIRST_NATIVE else code


@inner_kernel
def fill_substitutions(heard: Heard, at: int, costs: EditCosts, row: Floats) -> float:
    """The cost of each other symbol, and of NOTHING, being heard as `at`. Returns the least."""
    code, surcharge = heard.codes[at], heard.surcharges[at]
    before, after = context_before(heard, at), context_after(heard, at)
    left = costs.substitute_after[before, code]
    right = costs.substitute_before[after, code]
    for meant in range(len(row)):
        row[meant] = max(left[meant] + right[meant] + surcharge, _LEAST_COST)
    row[NOTHING] = max(costs.insert[before, after, code] + surcharge, _LEAST_COST)
    if heard.rival_rows[at] >= 0:
        for meant in range(len(row)):
            row[meant] = min(row[meant], heard.rivals[heard.rival_rows[at], meant])
    row[code] = np.inf
    return _least(row)


@inner_kernel
def _least(row: Floats) -> float:
    """Positive floats order as their bits do, and a minimum of integers is vectorised."""
    bits, least = row.view(np.int32), np.float32(np.inf).view(np.int32)
    for index in range(len(bits)):
        least = min(least, bits[index])
    return float(np.int32(least).view(np.float32))


@inner_kernel
def fill_deletions(
    heard: Heard, at: int, before: int, after: int, costs: EditCosts, row: Floats
) -> None:
    """The cost of each symbol being lost beside symbol `at`, with the least under NOTHING."""
    listed, surcharge = costs.delete[before, after], heard.surcharges[at]
    for meant in range(len(row)):
        row[meant] = max(listed[meant] + surcharge, _LEAST_COST)
    row[NOTHING] = _least(row)
