"""The first pass: match each subsentence on its own, and keep its plausible words as a lattice.

Tokens move through the trie one heard symbol at a time, and through the spelling model for words
that the trie lacks. They are scored with unigrams, so no subsentence waits for another.
"""

from math import log
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Floats, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder import oov as unknown
from shabdseema.decoder.edit_costs import EditCosts
from shabdseema.decoder.hypotheses import TOKEN, hear_exactly, mishear, offer, skip_unheard
from shabdseema.decoder.lexicon import RARE, Lexicon
from shabdseema.decoder.observations import (
    BANDS,
    Observations,
    Prices,
    context_after,
    context_before,
    may_differ,
    price_deletions,
    price_substitutions,
)
from shabdseema.hindi.alphabets import FIRST_NATIVE, FULL_STOP
from shabdseema.lm.ngrams import BOUNDARY, Ngrams

UNKNOWN = -1
"""The word of an edge that is not in the lexicon."""

EDGE = np.dtype(
    [
        ("start", np.int32),
        ("end", np.int32),
        ("word", np.int32),  # below FIRST_NATIVE, the code of a passed-through symbol
        ("token", np.int32),
        ("cost", np.float32),  # all but the language model's
        ("edits", np.float32),  # the channel's share of it
        ("own", np.float32),  # the share of the word's form or spelling
    ]
)

_Costs = tuple[float, float, float]


class BeamConfig(NamedTuple):
    """The first pass's beams and weights, in the units of the language model's costs."""

    beam: float
    max_active: float  # the number of tokens beyond which the beam narrows
    word_beam: float
    lattice_beam: float
    repair_cost: float  # for each word that has any edit
    unknown_cost: float
    unknown_join_cost: float
    spelling_weight: float


class SearchModels(NamedTuple):
    lexicon: Lexicon
    spelling: Ngrams
    channel: EditCosts


class Workspace(NamedTuple):
    edges: Records
    tokens: Records  # [position % 2, token]
    spellers: Records
    forward: Floats  # the cheapest way to each gap from its subsentence's start
    backward: Floats
    exact_end: Ints  # where the latest exact match from each gap ended
    prices: Prices


def build_lattice(
    heard: Observations, models: SearchModels, config: BeamConfig, most_hypotheses: int
) -> tuple[Records, int]:
    """The edges in the order of their ends, and the number of tokens that the search moved."""
    size = len(heard.codes) + 1
    room = 16 * size + most_hypotheses  # Pages that are never written cost nothing.
    while True:
        space = Workspace(
            np.empty(room, EDGE),
            np.empty((2, most_hypotheses), TOKEN),
            np.empty(unknown.MOST_SPELLERS, unknown.SPELLER),
            np.empty(size, np.float32),
            np.empty(size, np.float32),
            np.zeros(size, np.int32),
            Prices(np.empty(len(models.channel.delete), np.float32), np.empty(BANDS, np.int64)),
        )
        count, steps = _match_all(heard, models, config, space)
        if count < room:
            return space.edges[:count], steps
        room *= 4


@kernel
def _match_all(
    heard: Observations, models: SearchModels, config: BeamConfig, space: Workspace
) -> tuple[int, int]:
    """Gives up as soon as the edges fill their array."""
    count = steps = start = 0
    for end in range(1, len(heard.codes) + 1):
        if end < len(heard.codes) and not heard.cuts[end]:
            continue
        code = heard.codes[start]
        if code < FIRST_NATIVE:
            token = BOUNDARY if code == FULL_STOP else code
            count = _add_edge(space.edges, count, start, end, code, token, (0.0, 0.0, 0.0))
        else:
            found, moved = _match(heard, start, end, models, config, space, count)
            if found == len(space.edges):
                return found, steps
            unigrams = models.lexicon.unigrams
            count = _prune(space, start, end, count, found, unigrams, config.lattice_beam)
            steps += moved
        start = end
    return count, steps


@inner_kernel
def _match(
    heard: Observations,
    start: int,
    end: int,
    models: SearchModels,
    config: BeamConfig,
    space: Workspace,
    edges: int,
) -> tuple[int, int]:
    """Add the edges of one subsentence. Returns the new number of edges, and the tokens moved."""
    nodes, prices, channel = models.lexicon.nodes, space.prices, models.channel
    count = spellers = steps = 0
    best, beam = np.inf, config.beam
    space.forward[start] = 0
    for at in range(start, end):
        tokens, moved = space.tokens[at % 2], space.tokens[(at + 1) % 2]
        code, reached, can_edit = heard.codes[at], space.forward[at], may_differ(heard, at)
        if heard.spaced[at]:
            unknown.surcharge(space.spellers[:spellers], config.unknown_join_cost)
        if reached < np.inf:
            root, cost = count, reached + nodes[0].ahead
            count, best = offer(tokens, count, 0, at, cost, 0.0, np.inf), min(best, cost)
            cost = reached + models.lexicon.unigrams[RARE] + config.unknown_cost
            spellers = unknown.begin(space.spellers, spellers, at, cost)
            if can_edit:
                price_deletions(heard, at, context_before(heard, at), code, channel, prices)
                count = skip_unheard(nodes, tokens, root, count, prices, best + beam)

        steps += count + spellers
        beam = config.beam - 2 * log(max(count / config.max_active, 1.0))
        spellers, best = unknown.extend(
            models.spelling, space.spellers[:spellers], code, config.spelling_weight, best + beam
        )
        waiting = tokens[:count]
        count, best = hear_exactly(nodes, waiting, code, beam, best, moved)
        if can_edit:
            price_substitutions(heard, at, channel, prices)
            count = mishear(nodes, waiting, prices, best + beam, moved, count)
            price_deletions(heard, at, code, context_after(heard, at), channel, prices)
            count = skip_unheard(nodes, moved, 0, count, prices, best + beam)

        space.forward[at + 1] = np.inf
        if heard.rewards[at + 1] > -np.inf:
            limit = np.inf if at + 1 == end else best + config.word_beam
            ending = moved[:count], space.spellers[:spellers]
            edges = _end_words(ending, at + 1, heard, limit, models, config, space, edges)
    return edges, steps


@inner_kernel
def _end_words(
    ending: tuple[Records, Records],
    end: int,
    heard: Observations,
    limit: float,
    models: SearchModels,
    config: BeamConfig,
    space: Workspace,
    count: int,
) -> int:
    """Add an edge for each token that has completed a word, and set `forward[end]`."""
    lexicon, reward, best = models.lexicon, heard.rewards[end], np.inf
    tokens, spellers = ending
    for token in tokens:
        index, start, edits = lexicon.first_entries[token.node], token.start, token.edits
        while index >= 0:
            entry = lexicon.entries[index]
            cost = entry.cost + edits + config.repair_cost * (edits > 0) - reward
            total = space.forward[start] + cost + lexicon.unigrams[entry.token]
            if total < limit:
                costs = cost, np.float64(edits), np.float64(entry.cost)
                count = _add_edge(space.edges, count, start, end, entry.word, entry.token, costs)
                best, limit = min(best, total), min(limit, total + config.lattice_beam)
                if edits == 0:
                    space.exact_end[start] = end
            index = entry.next
    for index in range(len(spellers)):
        start = spellers[index].start
        if unknown.cost_so_far(spellers, index) - reward >= limit or space.exact_end[start] == end:
            continue
        total = unknown.final_cost(models.spelling, spellers, index, config.spelling_weight)
        if total - reward < limit:
            own = total - space.forward[start] - lexicon.unigrams[RARE]
            count = _add_edge(
                space.edges, count, start, end, UNKNOWN, RARE, (own - reward, 0.0, own)
            )
            best = min(best, total - reward)
    space.forward[end] = best
    return count


@inner_kernel
def _add_edge(
    edges: Records, count: int, start: int, end: int, word: int, token: int, costs: _Costs
) -> int:
    if count == len(edges):
        return count
    edge = edges[count]
    edge.start, edge.end, edge.word, edge.token = start, end, word, token
    edge.cost, edge.edits, edge.own = costs
    return count + 1


@inner_kernel
def _prune(
    space: Workspace, start: int, end: int, first: int, count: int, unigrams: Floats, beam: float
) -> int:
    """Keep the edges of a subsentence that lie on a path within `beam` of its best one."""
    edges, backward = space.edges, space.backward
    for gap in range(start, end):
        backward[gap] = np.inf
    backward[end] = 0
    for index in range(count - 1, first - 1, -1):
        edge = edges[index]
        rest = edge.cost + unigrams[edge.token] + backward[edge.end]
        backward[edge.start] = min(backward[edge.start], rest)
    kept, limit = first, backward[start] + beam
    for index in range(first, count):
        edge = edges[index]
        rest = edge.cost + unigrams[edge.token] + backward[edge.end]
        if space.forward[edge.start] + rest < limit:
            edges[kept] = edge
            kept += 1
    return kept
