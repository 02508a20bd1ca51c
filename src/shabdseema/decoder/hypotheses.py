"""Token passing: move partial matches through the trie.

A token's `cost` is that of the best way to its start, plus its `edits`, plus its node's look-ahead.
Each function returns the new number of tokens, and stops adding when the array is full.
"""

from typing import Any

import numpy as np

from shabdseema.arrays import Records
from shabdseema.compiled import inner_kernel
from shabdseema.decoder import bits
from shabdseema.decoder.lexicon import child_with
from shabdseema.decoder.observations import NOTHING, Prices, affordable

TOKEN = np.dtype(
    [("node", np.int32), ("start", np.int32), ("cost", np.float32), ("edits", np.float32)]
)


@inner_kernel
def offer(
    tokens: Records, count: int, node: int, start: int, cost: float, edits: float, limit: float
) -> int:
    """Add a token if it costs under `limit`. Writing it in any case spares a branch."""
    token = tokens[count]
    token.node, token.start, token.cost, token.edits = node, start, cost, edits
    return count + ((cost < limit) & (count + 1 < len(tokens)))


@inner_kernel
def _edit(
    nodes: Records, token: Any, prices: Prices, limit: float, tokens: Records, count: int
) -> int:
    """Move one token along each symbol whose price it can pay."""
    node, start, edits = nodes[token.node], token.start, token.edits
    symbols, first_child, base = node.symbols, node.first_child, token.cost - node.ahead
    candidates = symbols & affordable(prices, limit - token.cost)
    while candidates:
        symbol = bits.first(candidates)
        child, price = first_child + bits.rank(symbols, symbol), prices.costs[symbol]
        cost = base + price + nodes[child].ahead
        count = offer(tokens, count, child, start, cost, edits + price, limit)
        candidates = bits.rest(candidates)
    return count


@inner_kernel
def skip_unheard(
    nodes: Records, tokens: Records, first: int, count: int, deletions: Prices, limit: float
) -> int:
    """Let the tokens from `first` on, and those they give rise to, pass symbols that were lost."""
    index = first
    while index < count:
        count = _edit(nodes, tokens[index], deletions, limit, tokens, count)
        index += 1
    return count


@inner_kernel
def hear_exactly(
    nodes: Records, tokens: Records, code: int, beam: float, best: float, moved: Records
) -> tuple[int, float]:
    """Move each token along `code`. Also returns the best cost so far after that symbol."""
    count = 0
    for index in range(len(tokens)):
        token = tokens[index]
        child = child_with(nodes, token.node, code)
        if child >= 0:
            cost = token.cost - nodes[token.node].ahead + nodes[child].ahead
            best = min(best, cost)
            count = offer(moved, count, child, token.start, cost, token.edits, best + beam)
    return count, best


@inner_kernel
def mishear(
    nodes: Records, tokens: Records, prices: Prices, limit: float, moved: Records, count: int
) -> int:
    """Move each token along the symbols that could have been misheard, or leave it in place."""
    insertion = prices.costs[NOTHING]
    for index in range(len(tokens)):
        token = tokens[index]
        count = _edit(nodes, token, prices, limit, moved, count)
        cost = token.cost + insertion
        if cost < limit:
            count = offer(
                moved, count, token.node, token.start, cost, token.edits + insertion, limit
            )
    return count
