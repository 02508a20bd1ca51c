"""Move partial words through the lexicon's trie.

A hypothesis's `cost` is that of the best way to its start, plus its weighted `edits`, plus its
node's look-ahead. It serves only for pruning, so it is rounded to whole units of NODE_STEP,
as are the limits. `edits` is exact, and in nats.

Every move is first *proposed*, without the new node's look-ahead, and then *admitted* if the beam
allows it. These loops write each item, and count it only if it is wanted, so that they have no
branch to mispredict.

Each function returns the new number of items, and stops adding when they fill their array.
"""

from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Codes, Ints, Records
from shabdseema.compiled import inner_kernel
from shabdseema.compiled.intrinsics import prefetch
from shabdseema.decoder import bits
from shabdseema.decoder.lexicon import Lexicon
from shabdseema.decoder.observations import NEVER, NOTHING, Prices, affordable, in_steps
from shabdseema.hindi.alphabets import FIRST_NATIVE

HYPOTHESIS = np.dtype(
    [("node", np.uint32), ("start", np.int32), ("cost", np.int32), ("edits", np.float32)]
)
EDIT_SET = np.dtype([("symbols", np.int64), ("source", np.uint64)])
"""The symbols that one hypothesis has still to be moved along."""
SLOTS = 1024


class Beam(NamedTuple):
    """The hypotheses that have heard the same symbols, and what decides whether one may join."""

    hypotheses: Records
    slots: Ints  # by a hash of the node, where the best hypothesis at that node may be
    limit: int
    node_beam: int  # how much worse than another at its node a hypothesis may be
    next_steps: Codes  # the price of each symbol, given the one that is heard next
    next_limit: int  # for a hypothesis after it has taken one of them
    word_limit: int  # for a hypothesis that ends its word here
    next_cost: int  # what a hypothesis that can take none of them must expect to pay


@inner_kernel
def put(items: Records, at: int, node: int, start: int, cost: int, edits: float) -> None:
    item = items[np.uint64(at)]
    item.node, item.start, item.cost, item.edits = node, start, cost, edits


@inner_kernel
def propose_matches(nodes: Records, sources: Records, code: int, proposals: Records) -> int:
    """Move each hypothesis along the symbol that was heard."""
    count = 0
    for index in range(len(sources)):
        source = sources[index]
        node = nodes[source.node]
        child = node.first_child + bits.rank(node.symbols, code)
        cost = source.cost - node.ahead
        prefetch(nodes, child)
        put(proposals, count, child, source.start, cost, source.edits)
        count += node.symbols & bits.only(code) != 0
    return count


@inner_kernel
def least_cost(nodes: Records, proposals: Records) -> int:
    least = NEVER
    for index in range(len(proposals)):
        least = min(least, proposals[index].cost + nodes[proposals[index].node].ahead)
    return least


@inner_kernel
def propose_insertions(
    nodes: Records, sources: Records, prices: Prices, limit: int, proposals: Records, count: int
) -> int:
    """Keep each hypothesis in its place, as if nothing had been said."""
    price = prices.costs[NOTHING]
    steps = in_steps(prices.weight * price)
    for index in range(len(sources)):
        source = sources[index]
        cost = source.cost + steps - nodes[source.node].ahead
        put(proposals, count, source.node, source.start, cost, source.edits + price)
        count += source.cost + steps < limit
    return count


@inner_kernel
def propose_edits(
    lexicon: Lexicon,
    sources: Records,
    prices: Prices,
    limit: int,
    queue: Records,
    proposals: Records,
    count: int,
) -> int:
    """Move each hypothesis along each symbol whose price it can pay."""
    nodes, queued = lexicon.nodes, 0
    for index in range(len(sources)):
        node, budget = nodes[sources[index].node], limit - sources[index].cost
        queued = _enqueue(queue, queued, affordable(lexicon, node, prices.steps, budget), index)
    taken = 0
    while taken < queued and count < len(proposals):
        symbols, index = queue[np.uint64(taken)].symbols, queue[np.uint64(taken)].source
        source, symbol = sources[index], bits.first(symbols)
        node, price = nodes[source.node], prices.costs[symbol]
        child = node.first_child + bits.rank(node.symbols, symbol)
        cost = source.cost + prices.steps[symbol - FIRST_NATIVE] - node.ahead
        prefetch(nodes, child)
        put(proposals, count, child, source.start, cost, source.edits + price)
        queued = _enqueue(queue, queued, bits.rest(symbols), index)
        taken, count = taken + 1, count + 1
    return count


@inner_kernel
def _enqueue(queue: Records, count: int, symbols: int, source: int) -> int:
    item = queue[np.uint64(count)]
    item.symbols, item.source = symbols, source
    return count + (symbols != 0)


@inner_kernel
def admit(lexicon: Lexicon, proposals: Records, beam: Beam, count: int) -> int:
    """Add the proposals that can end a word here, or look able to take the next symbol."""
    for index in range(len(proposals)):
        prefetch(lexicon.forks, lexicon.nodes[proposals[index].node].fork)
    promising = 0
    for index in range(len(proposals)):
        each = proposals[index]
        node = lexicon.nodes[each.node]
        cost = each.cost + node.ahead
        next_symbols = affordable(lexicon, node, beam.next_steps, beam.next_limit - cost)
        goes_on = (cost < beam.limit) & (next_symbols != 0) | (cost + beam.next_cost < beam.limit)
        put(proposals, promising, each.node, each.start, cost, each.edits)
        promising += goes_on | (cost + node.finish < beam.word_limit)
    expanded = count
    for index in range(promising):
        each = proposals[index]
        prefetch(lexicon.first_entries, each.node)
        count = offer(beam, count, expanded, each.node, each.start, each.cost, each.edits)
    return count


@inner_kernel
def offer(
    beam: Beam, count: int, expanded: int, node: int, start: int, cost: int, edits: float
) -> int:
    """Add a hypothesis, or recombine it with one at its node from `expanded` on."""
    slot, place = node & (SLOTS - 1), count
    holder_index = beam.slots[slot]
    holder = beam.hypotheses[np.uint32(holder_index)]
    if (holder_index < count) & (holder.node == node):
        if edits >= holder.edits if holder.start == start else cost >= holder.cost + beam.node_beam:
            return count
        is_beaten = holder.start == start or holder.cost >= cost + beam.node_beam
        place = holder_index if is_beaten and holder_index >= expanded else count
        if cost <= holder.cost:
            beam.slots[slot] = place
    else:
        beam.slots[slot] = place
    put(beam.hypotheses, place, node, start, cost, edits)
    return count + ((place == count) & (count + 1 < len(beam.hypotheses)))
