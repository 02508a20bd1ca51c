"""What the first pass is told about each symbol of some lines."""

from typing import Any, NamedTuple

import numpy as np

from shabdseema.arrays import Bools, Codes, Floats
from shabdseema.compiled import inner_kernel
from shabdseema.compiled.intrinsics import sums_under
from shabdseema.decoder.lexicon import MOST_STEPS, NODE_STEP, Lexicon
from shabdseema.hindi.alphabets import FIRST_NATIVE

NOTHING = FIRST_NATIVE - 1
"""The column that prices an insertion. It is free, since no word holds a passed-through symbol."""
NEVER = 1 << 29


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
    """One row of edit costs, in nats, and weighted in steps, the unit of the trie's look-ahead."""

    costs: Floats
    weight: float
    steps: Codes  # for each bit of a set of symbols


@inner_kernel
def in_steps(nats: float) -> int:
    """To the nearest NODE_STEP. Infinity becomes NEVER."""
    return int(min(max(nats / float(NODE_STEP) + 0.5, -NEVER), NEVER))


@inner_kernel
def price(costs: Floats, weight: float, steps: Codes) -> Prices:
    scale = np.float32(weight) / NODE_STEP
    for bit in range(len(costs) - FIRST_NATIVE):
        rounded = costs[FIRST_NATIVE + bit] * scale + np.float32(0.5)
        steps[bit] = np.int32(min(rounded, np.float32(MOST_STEPS)))
    return Prices(costs, weight, steps)


@inner_kernel
def affordable(lexicon: Lexicon, node: Any, steps: Codes, budget: int) -> int:
    """The set of the node's branches whose price and look-ahead together are under `budget`."""
    limit = min(max(budget, 0), MOST_STEPS)
    return int(node.symbols & sums_under(lexicon.forks[node.fork], steps, limit))
