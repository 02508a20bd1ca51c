"""Token passing: move partial matches through the trie and through the spelling model.

A token's `cost` is that of the best way to its start, plus its `edits`, plus its node's look-ahead.
Each function returns the new number of tokens, and stops adding when the array is full.
"""

import numpy as np

from shabdseema.arrays import Floats, Records
from shabdseema.compiled import inner_kernel
from shabdseema.lexical.heard import NOTHING
from shabdseema.lexical.lexicon import child_with
from shabdseema.lexical.ngrams import Ngrams, follow

TOKEN = np.dtype(
    [("node", np.int32), ("start", np.int32), ("cost", np.float32), ("edits", np.float32)]
)


@inner_kernel
def push(tokens: Records, count: int, node: int, start: int, cost: float, edits: float) -> int:
    if count == len(tokens):
        return count
    token = tokens[count]
    token.node, token.start, token.cost, token.edits = node, start, cost, edits
    return count + 1


@inner_kernel
def skip_unheard(
    nodes: Records, tokens: Records, first: int, count: int, deletions: Floats, limit: float
) -> int:
    """Let the tokens from `first` on, and those they give rise to, pass symbols that were lost."""
    index = first
    while index < count:
        token, node = tokens[index], nodes[tokens[index].node]
        base = token.cost - node.ahead
        hopeless = limit - base - deletions[NOTHING]
        for child in range(node.first_child, node.first_child + node.children):
            if nodes[child].ahead >= hopeless:
                break
            edit = deletions[nodes[child].symbol]
            cost = base + edit + nodes[child].ahead
            if cost < limit:
                count = push(tokens, count, child, token.start, cost, token.edits + edit)
        index += 1
    return count


@inner_kernel
def hear_exactly(
    nodes: Records, tokens: Records, code: int, limit: float, moved: Records
) -> tuple[int, float]:
    """Move each token along `code`. Also returns the best cost among the moved ones."""
    count, best = 0, np.inf
    for token in tokens:
        if token.cost < limit:
            child = child_with(nodes, token.node, code)
            if child >= 0:
                cost = token.cost - nodes[token.node].ahead + nodes[child].ahead
                count = push(moved, count, child, token.start, cost, token.edits)
                best = min(best, cost)
    return count, best


@inner_kernel
def mishear(
    nodes: Records,
    tokens: Records,
    edits: Floats,
    least: float,
    limit: float,
    moved: Records,
    count: int,
) -> int:
    """Move each token along every other symbol, or leave it in place, at the cost in `edits`."""
    for token in tokens:
        if token.cost + least >= limit:
            continue
        if token.cost + edits[NOTHING] < limit:
            edit = edits[NOTHING]
            cost = token.cost + edit
            count = push(moved, count, token.node, token.start, cost, token.edits + edit)
        node = nodes[token.node]
        base = token.cost - node.ahead
        hopeless = limit - base - least
        for child in range(node.first_child, node.first_child + node.children):
            if nodes[child].ahead >= hopeless:
                break
            edit = edits[nodes[child].symbol]
            cost = base + edit + nodes[child].ahead
            if cost < limit:
                count = push(moved, count, child, token.start, cost, token.edits + edit)
    return count


@inner_kernel
def spell(
    spelling: Ngrams, spellers: Records, code: int, weight: float, limit: float
) -> tuple[int, float]:
    """Extend the unknown words by `code`. The best always survives, so some path always does."""
    least = np.inf
    for speller in spellers:
        least = min(least, speller.cost)
    count, best = 0, np.inf
    for speller in spellers:
        if speller.cost < limit or speller.cost == least:
            cost, state = follow(spelling, speller.node, code)
            cost = speller.cost + weight * cost
            count = push(spellers, count, state, speller.start, cost, 0.0)
            best = min(best, cost)
    return count, best
