"""The first pass: match each subsentence on its own, and keep its plausible words as a lattice.

Hypotheses move through the trie one heard symbol at a time, and through the spelling model for
words that the trie lacks. They are scored with unigrams, so no subsentence waits for another.
"""

from math import log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shabdseema.arrays import Floats, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.decoder import bits, oov
from shabdseema.decoder.hypotheses import (
    HYPOTHESIS,
    SLOTS,
    Beam,
    best_match,
    delete,
    match,
    offer,
    substitute,
)
from shabdseema.decoder.lexicon import NODE_STEP, Lexicon
from shabdseema.decoder.observations import BANDS, Observations, price
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.lm.ngrams import Ngrams
from shabdseema.lm.word_model import UNKNOWN_TOKEN, token_of_mark

UNKNOWN = -1
"""The word of an edge that is not in the lexicon."""

EDGE = np.dtype(
    [
        ("start", np.int32),
        ("end", np.int32),
        ("word", np.int32),  # below FIRST_NATIVE, the code of a passed-through symbol
        ("token", np.int32),
        ("cost", np.float32),  # all but the language model's
        ("edits", np.float32),  # the edits' share of it
        ("own", np.float32),  # the share of the word's form or spelling
    ]
)

_CHEAP_EDIT = 2.0
_Costs = tuple[float, float, float]


class BeamConfig(NamedTuple):
    """The first pass's beams and weights, in the units of the language model's costs."""

    max_active: float  # the number of hypotheses beyond which the beam narrows
    node_beam: float  # among hypotheses of one prefix that start at different gaps
    next_edit_cost: float  # expected of a hypothesis that the next heard symbol does not continue
    word_beam: float
    lattice_beam: float
    repair_cost: float  # for each word that has any edit
    word_cost: float  # for each word
    unknown_cost: float
    unknown_join_cost: float
    spelling_weight: float


class SearchModels(NamedTuple):
    lexicon: Lexicon
    spelling: Ngrams


class Workspace(NamedTuple):
    edges: Records
    hypotheses: Records  # [position % 2, hypothesis]
    oov_hypotheses: Records
    children: Ints
    slots: Ints
    forward: Floats  # the cheapest way to each gap from its subsentence's start
    backward: Floats
    exact_end: Ints  # where the latest exact match from each gap ended
    bands: NDArray[np.int64]


def build_lattice(
    heard: Observations, models: SearchModels, config: BeamConfig, most_hypotheses: int
) -> tuple[Records, int]:
    """The edges in the order of their ends, and the number of hypotheses that the search moved."""
    size = len(heard.codes) + 1
    room = 32 * size + most_hypotheses  # Pages that are never written cost nothing.
    while True:
        space = Workspace(
            np.empty(room, EDGE),
            np.empty((2, most_hypotheses), HYPOTHESIS),
            np.empty(oov.MOST_HYPOTHESES, oov.OOV_HYPOTHESIS),
            np.empty(most_hypotheses, np.int32),
            np.zeros(SLOTS, np.int32),
            np.empty(size, np.float32),
            np.empty(size, np.float32),
            np.zeros(size, np.int32),
            np.empty(BANDS, np.int64),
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
            token = token_of_mark(code)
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
    """Add the edges of one subsentence. Returns the new number of edges, and the steps taken."""
    lexicon, edits, unknown = models.lexicon, heard.edits, space.oov_hypotheses
    may_edit = len(edits.substitute) > 0
    count = unknown_count = steps = 0
    best, width = np.inf, float(heard.beams[start])
    space.forward[start] = 0
    for at in range(start, end):
        code, reached = heard.codes[at], space.forward[at]
        if heard.spaced[at]:
            oov.surcharge(unknown[:unknown_count], config.unknown_join_cost)
        if reached < np.inf:
            root, cost = count, reached + lexicon.nodes[0].ahead * NODE_STEP
            best = min(best, cost)
            beam = _beam_before(at, heard, config, space, best + width, -np.inf, False)
            count = offer(beam, count, count, 0, at, cost, 0.0)
            if may_edit:
                prices = price(edits.delete_before[at], space.bands)
                count = delete(lexicon.nodes, prices, beam, root, count)
            cost = reached + lexicon.unigrams[UNKNOWN_TOKEN] + config.unknown_cost
            unknown_count = oov.begin(unknown, unknown_count, at, cost)

        steps += count + unknown_count
        width = heard.beams[at] - 2 * log(max(count / config.max_active, 1.0))
        unknown_count, best = oov.extend(
            models.spelling, unknown[:unknown_count], code, config.spelling_weight, best + width
        )
        waiting = space.hypotheses[at % 2][:count]
        best = min(best, best_match(lexicon.nodes, waiting, code, space.children))
        is_cut = at + 1 == end
        # At a cut, the best hypothesis may be one that cannot end a word.
        word_limit = best + config.word_beam + width * is_cut
        reward = heard.rewards[at + 1] - config.word_cost
        beam = _beam_before(at + 1, heard, config, space, best + width, word_limit + reward, is_cut)
        count = match(lexicon.nodes, waiting, space.children, beam)
        if may_edit:
            prices = price(edits.substitute[at], space.bands)
            count = substitute(lexicon.nodes, waiting, prices, beam, count)
            count = delete(
                lexicon.nodes, price(edits.delete_after[at], space.bands), beam, 0, count
            )

        space.forward[at + 1] = np.inf
        if heard.rewards[at + 1] > -np.inf:
            limit = np.inf if is_cut else word_limit
            ending = beam.hypotheses[:count], unknown[:unknown_count]
            edges = _end_words(ending, at + 1, heard, limit, models, config, space, edges)
    return edges, steps


@inner_kernel
def _beam_before(
    at: int,
    heard: Observations,
    config: BeamConfig,
    space: Workspace,
    limit: float,
    word_limit: float,
    is_cut: bool,
) -> Beam:
    """The beam of the hypotheses that are to hear symbol `at` next, unless a cut comes first."""
    next_symbols, next_cost = 0, np.inf
    if not is_cut:
        next_symbols = bits.only(heard.codes[at])
        if len(heard.edits.substitute):
            costs, next_cost = heard.edits.substitute[at], config.next_edit_cost
            for meant in range(FIRST_NATIVE, len(costs)):
                next_symbols |= bits.only(meant) * (costs[meant] < _CHEAP_EDIT)
    hypotheses = space.hypotheses[at % 2]
    return Beam(
        hypotheses, space.slots, limit, config.node_beam, next_symbols, word_limit, next_cost
    )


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
    """Add an edge for each hypothesis that has completed a word, and set `forward[end]`."""
    lexicon, reward, best = models.lexicon, heard.rewards[end] - config.word_cost, np.inf
    known, unknown = ending
    for hypothesis in known:
        if hypothesis.cost + lexicon.nodes[hypothesis.node].finish * NODE_STEP - reward >= limit:
            continue
        start, edits = hypothesis.start, hypothesis.edits
        index = lexicon.first_entries[hypothesis.node]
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
    for index in range(len(unknown)):
        start = unknown[index].start
        if oov.cost_so_far(unknown, index) - reward >= limit or space.exact_end[start] == end:
            continue
        total = oov.final_cost(models.spelling, unknown, index, config.spelling_weight)
        if total - reward < limit:
            own = total - space.forward[start] - lexicon.unigrams[UNKNOWN_TOKEN]
            count = _add_edge(
                space.edges, count, start, end, UNKNOWN, UNKNOWN_TOKEN, (own - reward, 0.0, own)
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
