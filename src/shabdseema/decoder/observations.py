"""What the decoder is told about each symbol, and the edit costs that follow from it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Bools, Codes, Floats, Ints
from shabdseema.compiled import inner_kernel
from shabdseema.decoder import bits
from shabdseema.decoder.edit_costs import WORD_SPACE, EditCosts
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END

NOTHING = LINE_END
"""The column of a row of costs that stands for no symbol, so that the heard one is an insertion."""
BANDS = 16
_LEAST_COST = np.float32(0.1)


class Observations(NamedTuple):
    """Whole lines of symbols. Each array but `alternatives` has an element for each symbol."""

    codes: Codes  # folded
    spaced: Bools
    cuts: Bools  # a subsentence starts here; true around every passed-through symbol
    rewards: Floats  # for a boundary in the gap before; minus infinity where none may be
    surcharges: Floats  # on each edit; infinite where none may be
    alternative_rows: Ints  # a row of `alternatives`, or -1
    alternatives: Floats  # [row, meant]: the cost of the engine's own runners-up
    lost_double: float  # the most that it costs for a doubled symbol to be heard once


class Prices(NamedTuple):
    """The costs of one kind of edit at one place."""

    costs: Floats  # for each symbol that was meant
    within: NDArray[np.int64]  # for each whole number n, the set of symbols that cost under n + 1


@inner_kernel
def may_differ(heard: Observations, at: int) -> bool:
    return bool(heard.surcharges[at] < np.inf or heard.alternative_rows[at] >= 0)


@inner_kernel
def context_before(heard: Observations, at: int) -> int:
    if at == 0 or heard.codes[at - 1] == LINE_END:
        return LINE_END
    code = int(heard.codes[at - 1])
    return WORD_SPACE if heard.spaced[at] or code < FIRST_NATIVE else code


@inner_kernel
def context_after(heard: Observations, at: int) -> int:
    code = int(heard.codes[at + 1])
    return WORD_SPACE if heard.spaced[at + 1] or LINE_END < code < FIRST_NATIVE else code


@inner_kernel
def price_substitutions(heard: Observations, at: int, costs: EditCosts, prices: Prices) -> None:
    """Price each other symbol, and NOTHING, being heard as symbol `at`."""
    code, surcharge, row = heard.codes[at], heard.surcharges[at], prices.costs
    before, after = context_before(heard, at), context_after(heard, at)
    left, right = costs.substitute_after[before, code], costs.substitute_before[after, code]
    for meant in range(len(row)):
        row[meant] = max(left[meant] + right[meant] + surcharge, _LEAST_COST)
    row[NOTHING] = max(costs.insert[before, after, code] + surcharge, _LEAST_COST)
    if heard.alternative_rows[at] >= 0:
        for meant in range(len(row)):
            row[meant] = min(row[meant], heard.alternatives[heard.alternative_rows[at], meant])
    row[code] = np.inf
    _sort_by_price(prices)


@inner_kernel
def price_deletions(
    heard: Observations, at: int, before: int, after: int, costs: EditCosts, prices: Prices
) -> None:
    """Price each symbol being lost beside symbol `at`."""
    listed, surcharge, row = costs.delete[before, after], heard.surcharges[at], prices.costs
    for meant in range(len(row)):
        row[meant] = max(listed[meant] + surcharge, _LEAST_COST)
    row[heard.codes[at]] = min(row[heard.codes[at]], heard.lost_double)
    _sort_by_price(prices)


@inner_kernel
def _sort_by_price(prices: Prices) -> None:
    costs, within = prices
    for band in range(BANDS):
        within[band] = 0
    for meant in range(FIRST_NATIVE, len(costs)):
        within[_band(costs[meant])] |= bits.only(meant)
    for band in range(1, BANDS):
        within[band] |= within[band - 1]


@inner_kernel
def affordable(prices: Prices, budget: float) -> int:
    """A set that holds every symbol priced under `budget`, and few others."""
    return int(prices.within[_band(max(budget, 0.0))])


@inner_kernel
def _band(cost: float) -> int:
    return int(min(cost, BANDS - 1.0))
