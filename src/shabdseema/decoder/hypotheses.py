"""Move partial words through the lexicon's trie.

A hypothesis's `cost` is that of the best way to its start, plus its `edits`, plus its node's
look-ahead. Each function returns the new number of hypotheses, and stops adding when they fill
their array.
"""

from typing import Any, NamedTuple

import numpy as np

from shabdseema.arrays import Ints, Records
from shabdseema.compiled import inner_kernel
from shabdseema.decoder import bits
from shabdseema.decoder.lexicon import NODE_STEP, UNLIKELY, child_with
from shabdseema.decoder.observations import NOTHING, Prices, affordable

HYPOTHESIS = np.dtype(
    [("node", np.int32), ("start", np.int32), ("cost", np.float32), ("edits", np.float32)]
)
SLOTS = 1024


class Beam(NamedTuple):
    """The hypotheses that have heard the same symbols, and what decides whether one may join."""

    hypotheses: Records
    slots: Ints  # by a hash of the node, where the best hypothesis at that node may be
    limit: float
    node_beam: float  # how much worse than another at its node a hypothesis may be
    next_symbols: int  # the set of those that the next heard symbol cheaply stands for
    word_limit: float  # for a hypothesis that ends its word here
    next_cost: float  # what a hypothesis that can take none of them must expect to pay


@inner_kernel
def offer(
    beam: Beam, count: int, expanded: int, node: int, start: int, cost: float, edits: float
) -> int:
    """Add a hypothesis, or recombine it with one at its node from `expanded` on."""
    slot, place = node & (SLOTS - 1), count
    holder_index = beam.slots[slot]
    holder = beam.hypotheses[holder_index]
    if holder_index < count and holder.node == node:
        if cost >= holder.cost + (0.0 if holder.start == start else beam.node_beam):
            return count
        is_beaten = holder.start == start or holder.cost >= cost + beam.node_beam
        place = holder_index if is_beaten and holder_index >= expanded else count
        if cost < holder.cost:
            beam.slots[slot] = place
    else:
        beam.slots[slot] = place
    hypothesis = beam.hypotheses[place]
    hypothesis.node, hypothesis.start, hypothesis.cost, hypothesis.edits = node, start, cost, edits
    return count + ((place == count) & (count + 1 < len(beam.hypotheses)))


@inner_kernel
def _is_promising(node: Any, cost: float, beam: Beam) -> bool:
    """Whether a hypothesis can end a word here, or looks able to take the next symbol."""
    expected = 0.0 if node.symbols & beam.next_symbols else beam.next_cost
    return bool((cost + expected < beam.limit) | (cost + node.finish * NODE_STEP < beam.word_limit))


@inner_kernel
def _edit(
    nodes: Records, source: Any, prices: Prices, beam: Beam, count: int, expanded: int
) -> int:
    """Move one hypothesis along each symbol whose price it can pay."""
    start, edits = source.start, source.edits
    node = nodes[source.node]
    symbols, first_child, base = (
        node.symbols,
        node.first_child,
        source.cost - node.ahead * NODE_STEP,
    )
    budget = beam.limit - source.cost
    candidates = node.likely & affordable(prices, budget)
    candidates |= symbols & affordable(prices, budget - UNLIKELY)
    while candidates:
        symbol = bits.first(candidates)
        child, price = first_child + bits.rank(symbols, symbol), prices.costs[symbol]
        cost = base + price + nodes[child].ahead * NODE_STEP
        if _is_promising(nodes[child], cost, beam):
            count = offer(beam, count, expanded, child, start, cost, edits + price)
        candidates = bits.rest(candidates)
    return count


@inner_kernel
def delete(nodes: Records, prices: Prices, beam: Beam, first: int, count: int) -> int:
    """Let the hypotheses from `first` on, and those they give rise to, pass lost symbols."""
    index = first
    while index < count:
        count = _edit(nodes, beam.hypotheses[index], prices, beam, count, index + 1)
        index += 1
    return count


@inner_kernel
def best_match(nodes: Records, waiting: Records, code: int, children: Ints) -> float:
    """The least cost after hearing `code` rightly. `children` become the nodes that it leads to."""
    best = np.inf
    for index in range(len(waiting)):
        source = waiting[index]
        child = children[index] = child_with(nodes, source.node, code)
        if child >= 0:
            best = min(
                best, source.cost + (nodes[child].ahead - nodes[source.node].ahead) * NODE_STEP
            )
    return float(best)


@inner_kernel
def match(nodes: Records, waiting: Records, children: Ints, beam: Beam) -> int:
    """Move each hypothesis along the symbol that was heard."""
    count = 0
    for index in range(len(waiting)):
        source, child = waiting[index], children[index]
        if child >= 0:
            cost = source.cost + (nodes[child].ahead - nodes[source.node].ahead) * NODE_STEP
            if _is_promising(nodes[child], cost, beam):
                count = offer(beam, count, 0, child, source.start, cost, source.edits)
    return count


@inner_kernel
def substitute(nodes: Records, waiting: Records, prices: Prices, beam: Beam, count: int) -> int:
    """Move each hypothesis along each symbol that may have been misheard, or keep it in place."""
    insertion = prices.costs[NOTHING]
    for index in range(len(waiting)):
        source = waiting[index]
        count = _edit(nodes, source, prices, beam, count, 0)
        cost = source.cost + insertion
        if _is_promising(nodes[source.node], cost, beam):
            count = offer(beam, count, 0, source.node, source.start, cost, source.edits + insertion)
    return count
