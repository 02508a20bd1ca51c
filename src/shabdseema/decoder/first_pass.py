"""The first pass: match each subsentence on its own, and keep its plausible words as a lattice.

Hypotheses move through the trie one heard symbol at a time, and through the spelling model for
words that the trie lacks. They are scored with unigrams, so no subsentence waits for another.
"""

from math import log
from typing import NamedTuple

import numpy as np

from shabdseema.arrays import Codes, Doubles, Floats, Ints, Records
from shabdseema.compiled import inner_kernel, kernel
from shabdseema.compiled.intrinsics import ROW_BYTES, prefetch
from shabdseema.decoder import oov
from shabdseema.decoder.hypotheses import (
    EDIT_SET,
    HYPOTHESIS,
    SLOTS,
    Beam,
    admit,
    least_cost,
    offer,
    propose_edits,
    propose_insertions,
    propose_matches,
    put,
)
from shabdseema.decoder.lattice import EDGE, UNKNOWN
from shabdseema.decoder.lexicon import MOST_STEPS, NODE_STEP, Lexicon, child_with
from shabdseema.decoder.observations import (
    NOTHING,
    EditCosts,
    Observations,
    Prices,
    in_steps,
    price,
)
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.lm.ngrams import Ngrams
from shabdseema.lm.word_model import UNKNOWN_TOKEN, token_of_mark

_DELETION_MARGIN = 3
"""In steps. A hypothesis that passes a lost symbol has still to pay for the next heard one."""
_PROPOSALS = 4
"""Room for each hypothesis. It has at most one match and one insertion, and the rest are edits."""
_Costs = tuple[float, float, float]


class BeamConfig(NamedTuple):
    """The first pass's beams, and the weights of the scores that it prunes by."""

    max_active: float  # the number of hypotheses beyond which the beam narrows
    node_beam: float  # among hypotheses of one prefix that start at different gaps
    next_edit_cost: float  # expected of a hypothesis that the next heard symbol does not continue
    next_symbol_cost: float  # what the best hypothesis is expected to pay for that symbol
    word_beam: float
    lattice_beam: float
    edits: float
    repair: float
    word: float
    unknown: float
    unknown_join: float
    spelling: float


class SearchModels(NamedTuple):
    lexicon: Lexicon
    spelling: Ngrams


class Workspace(NamedTuple):
    edges: Records
    hypotheses: Records  # [position % 2, hypothesis]
    oov_hypotheses: Records
    proposals: Records
    queue: Records
    slots: Ints
    forward: Doubles  # the cheapest way to each gap from its subsentence's start
    backward: Doubles
    exact_end: Ints  # where the latest exact match from each gap ended
    steps: Codes  # the prices of the edit at hand
    next_steps: Codes


def match_words(
    heard: Observations, models: SearchModels, config: BeamConfig, most_hypotheses: int
) -> tuple[Records, int]:
    """The edges in the order of their ends, and the number of hypotheses that were expanded."""
    size = len(heard.codes) + 1
    room = 32 * size + most_hypotheses  # Pages that are never written cost nothing.
    while True:
        space = Workspace(
            np.empty(room, EDGE),
            np.empty((2, most_hypotheses), HYPOTHESIS),
            np.empty(oov.MOST_HYPOTHESES, oov.OOV_HYPOTHESIS),
            np.empty(_PROPOSALS * most_hypotheses, HYPOTHESIS),
            np.empty((_PROPOSALS + 1) * most_hypotheses + 1, EDIT_SET),
            np.zeros(SLOTS, np.int32),
            np.empty(size),
            np.empty(size),
            np.zeros(size, np.int32),
            *np.full((2, ROW_BYTES), MOST_STEPS, np.uint8),
        )
        count, expansions = _match_all(heard, models, config, space)
        if count < room:
            return space.edges[:count], expansions
        room *= 4


@kernel
def _match_all(
    heard: Observations, models: SearchModels, config: BeamConfig, space: Workspace
) -> tuple[int, int]:
    """Gives up as soon as the edges fill their array."""
    count = expansions = start = 0
    for end in range(1, len(heard.codes) + 1):
        if end < len(heard.codes) and not heard.cuts[end]:
            continue
        code = heard.codes[start]
        if code < FIRST_NATIVE:
            token = token_of_mark(code)
            count = _add_edge(space.edges, count, start, end, code, token, (0.0, 0.0, 0.0))
        else:
            found, expanded = _match_plainly(heard, start, end, models, config, space, count)
            if found == count:
                found, expanded = _match(heard, start, end, models, config, space, count)
            if found == len(space.edges):
                return found, expansions
            unigrams = models.lexicon.unigrams
            count = _prune(space, start, end, count, found, unigrams, config.lattice_beam)
            expansions += expanded
        start = end
    return count, expansions


@inner_kernel
def _may_edit(edits: EditCosts, at: int) -> bool:
    return bool(len(edits.substitute) > 0 and edits.substitute[at, NOTHING] < np.inf)


@inner_kernel
def _match_plainly(
    heard: Observations,
    start: int,
    end: int,
    models: SearchModels,
    config: BeamConfig,
    space: Workspace,
    edges: int,
) -> tuple[int, int]:
    """Like `_match`, but adds edges only if the subsentence can be nothing but one known word."""
    if _may_edit(heard.edits, start):
        return edges, 0
    for gap in range(start + 1, end):
        if heard.rewards[gap] > -np.inf:
            return edges, 0
    node = 0
    for at in range(start, end):
        node = child_with(models.lexicon.nodes, node, heard.codes[at])
        if node < 0:
            return edges, 0
    space.forward[start] = 0
    put(space.proposals, 0, node, start, 0, 0.0)
    ending = space.proposals[:1], space.oov_hypotheses[:0]
    return _end_words(ending, end, heard, np.inf, models, config, space, edges), end - start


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
    """Add a subsentence's edges. Returns the new number of edges, and of hypotheses expanded."""
    lexicon, edits, unknown = models.lexicon, heard.edits, space.oov_hypotheses
    may_edit = _may_edit(edits, start)
    count = unknown_count = expansions = 0
    best, width = np.inf, float(heard.beams[start])
    space.forward[start] = 0
    for at in range(start, end):
        code, reached = heard.codes[at], space.forward[at]
        if heard.spaced[at]:
            oov.surcharge(unknown[:unknown_count], config.unknown_join)
        if reached < np.inf:
            root, cost = count, reached + lexicon.nodes[0].ahead * NODE_STEP
            best = min(best, cost)
            beam = _beam_before(at, heard, config, space, best + width, -np.inf, False)
            count = offer(beam, count, count, 0, at, in_steps(cost), 0.0)
            if may_edit:
                lost = price(edits.delete_before[at], config.edits, space.steps)
                count = _delete(lexicon, lost, beam, space, root, count)
            cost = reached + lexicon.unigrams[UNKNOWN_TOKEN] + config.unknown
            unknown_count = oov.begin(unknown, unknown_count, at, cost)

        expansions += count + unknown_count
        width = heard.beams[at] - 2 * log(max(count / config.max_active, 1.0))
        unknown_count, best = oov.extend(
            models.spelling, unknown[:unknown_count], code, config.spelling, best + width
        )
        waiting = space.hypotheses[at % 2][:count]
        proposed = propose_matches(lexicon.nodes, waiting, code, space.proposals)
        best = min(best, least_cost(lexicon.nodes, space.proposals[:proposed]) * float(NODE_STEP))
        is_cut = at + 1 == end
        # At a cut, the best hypothesis may be one that cannot end a word.
        word_limit = best + config.word_beam + width * is_cut
        reward = heard.rewards[at + 1] - config.word
        beam = _beam_before(at + 1, heard, config, space, best + width, word_limit + reward, is_cut)
        if may_edit:
            prices = price(edits.substitute[at], config.edits, space.steps)
            proposed = _mishear(lexicon, waiting, prices, beam, space, proposed)
        count = admit(lexicon, space.proposals[:proposed], beam, 0)
        if may_edit:
            lost = price(edits.delete_after[at], config.edits, space.steps)
            count = _delete(lexicon, lost, beam, space, 0, count)

        space.forward[at + 1] = np.inf
        if heard.rewards[at + 1] > -np.inf:
            limit = np.inf if is_cut else word_limit
            ending = beam.hypotheses[:count], unknown[:unknown_count]
            edges = _end_words(ending, at + 1, heard, limit, models, config, space, edges)
    return edges, expansions


@inner_kernel
def _mishear(
    lexicon: Lexicon, waiting: Records, prices: Prices, beam: Beam, space: Workspace, proposed: int
) -> int:
    """Propose that the heard symbol stands for nothing, or for another."""
    proposals, limit = space.proposals, max(beam.limit, beam.word_limit)
    proposed = propose_insertions(lexicon.nodes, waiting, prices, limit, proposals, proposed)
    return propose_edits(lexicon, waiting, prices, beam.limit, space.queue, proposals, proposed)


@inner_kernel
def _delete(
    lexicon: Lexicon, prices: Prices, beam: Beam, space: Workspace, first: int, count: int
) -> int:
    """Let the hypotheses from `first` on, and those they give rise to, pass lost symbols."""
    while first < count:
        sources, first = beam.hypotheses[first:count], count
        proposed = propose_edits(
            lexicon, sources, prices, beam.limit - _DELETION_MARGIN, space.queue, space.proposals, 0
        )
        count = admit(lexicon, space.proposals[:proposed], beam, count)
    return count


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
    steps, next_cost = space.next_steps, np.inf
    if is_cut or not _may_edit(heard.edits, at):
        for bit in range(ROW_BYTES):
            steps[bit] = MOST_STEPS
    else:
        price(heard.edits.substitute[at], config.edits, steps)
        next_cost = config.next_edit_cost
    if not is_cut:
        steps[heard.codes[at] - FIRST_NATIVE] = 0
    return Beam(
        space.hypotheses[at % 2],
        space.slots,
        in_steps(limit) + 1,
        in_steps(config.node_beam),
        steps,
        in_steps(limit + config.next_symbol_cost) + 1,
        in_steps(word_limit) + 1,
        in_steps(next_cost),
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
    lexicon, reward, best = models.lexicon, heard.rewards[end] - config.word, np.inf
    known, unknown = ending
    likely = _likely_words(lexicon, known, limit + reward, space.proposals)
    for hypothesis in space.proposals[:likely]:
        if (hypothesis.cost + lexicon.nodes[hypothesis.node].finish) * NODE_STEP - reward >= limit:
            continue
        start, edits = hypothesis.start, hypothesis.edits
        index = lexicon.first_entries[hypothesis.node]
        while index >= 0:
            entry = lexicon.entries[index]
            cost = entry.cost + config.edits * edits + config.repair * (edits > 0) - reward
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
        if unknown[index].cost - reward >= limit or space.exact_end[start] == end:
            continue
        form_cost = oov.form_cost(models.spelling, unknown, index)
        total = unknown[index].before + config.spelling * form_cost - reward
        if total < limit:
            cost = total - space.forward[start] - lexicon.unigrams[UNKNOWN_TOKEN]
            costs = cost, np.float64(0), np.float64(form_cost)
            count = _add_edge(space.edges, count, start, end, UNKNOWN, UNKNOWN_TOKEN, costs)
            best = min(best, total)
    space.forward[end] = best
    return count


@inner_kernel
def _likely_words(lexicon: Lexicon, hypotheses: Records, limit: float, room: Records) -> int:
    """Those that can end a word. Their entries are fetched together, and not one after another."""
    count, steps = 0, in_steps(limit) + 1
    for index in range(len(hypotheses)):
        each = hypotheses[index]
        put(room, count, each.node, each.start, each.cost, each.edits)
        count += each.cost + lexicon.nodes[each.node].finish < steps
    for index in range(count):
        prefetch(lexicon.entries, lexicon.first_entries[room[index].node])
    for index in range(count):
        entry = lexicon.entries[lexicon.first_entries[room[index].node]]
        prefetch(lexicon.unigrams, entry.token)
        prefetch(lexicon.entries, entry.next)
    return count


@inner_kernel
def _add_edge(
    edges: Records, count: int, start: int, end: int, word: int, token: int, costs: _Costs
) -> int:
    if count == len(edges):
        return count
    edge = edges[count]
    edge.start, edge.end, edge.word, edge.token = start, end, word, token
    edge.cost, edge.edit_cost, edge.form_cost = costs
    edge.above_best = 0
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
    kept = first
    for index in range(first, count):
        edge = edges[index]
        rest = edge.cost + unigrams[edge.token] + backward[edge.end]
        edge.above_best = space.forward[edge.start] + rest - backward[start]
        edges[kept] = edge
        kept += edge.above_best < beam
    return kept
