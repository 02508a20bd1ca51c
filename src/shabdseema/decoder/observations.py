"""What the first pass is told about each symbol of some lines."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.compiled import inner_kernel
from shabdseema.decoder import bits
from shabdseema.hindi.alphabets import FIRST_NATIVE

NOTHING = FIRST_NATIVE - 1
"""The column that prices an insertion. It is free, since no word holds a passed-through symbol."""
BANDS = 32
_BANDS_A_NAT = 2
_HALF_BAND = 0.5 / _BANDS_A_NAT


class EditCosts(NamedTuple):
    """[symbol, meant]: the cost in nats of each edit, against the symbol being heard rightly.

    An edit that may not be made is infinite. With no rows, none may.
    """

    substitute: Floats  # `meant` was heard as this symbol
    delete_before: Floats  # `meant` was lost from the start of a word that begins here
    delete_after: Floats  # `meant` was lost after this symbol

    @classmethod
    def none(cls, alphabet_size: int) -> "EditCosts":
        return cls(*np.empty((3, 0, alphabet_size), np.float32))


class Observations(NamedTuple):
    """Each array has an element for each symbol."""

    codes: Codes  # folded
    spaced: Bools
    cuts: Bools  # a subsentence starts here; true around every passed-through symbol
    rewards: Floats  # for a boundary in the gap before; minus infinity where none may be
    beams: Floats  # how much worse than the best a hypothesis may be after the symbol
    edits: EditCosts


class Prices(NamedTuple):
    """One row of edit costs, with its symbols grouped so that the cheap ones are found at once."""

    costs: Floats
    within: NDArray[np.int64]  # for each band of cost, the set of symbols that are in it or cheaper


@inner_kernel
def price(costs: Floats, within: NDArray[np.int64]) -> Prices:
    for band in range(BANDS):
        within[band] = 0
    for meant in range(FIRST_NATIVE, len(costs)):
        within[_band(costs[meant] + _HALF_BAND)] |= bits.only(meant)
    for band in range(1, BANDS):
        within[band] |= within[band - 1]
    return Prices(costs, within)


@inner_kernel
def affordable(prices: Prices, budget: float) -> int:
    """The set of the symbols priced under `budget`, to the nearest band."""
    return int(prices.within[_band(budget)])


@inner_kernel
def _band(cost: float) -> int:
    return int(min(max(cost * _BANDS_A_NAT, 0.0), BANDS - 1.0))
