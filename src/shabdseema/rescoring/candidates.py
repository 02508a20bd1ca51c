"""The words that the reranker chooses among: the lattice's, and the input's own."""

from dataclasses import dataclass

import numpy as np

from shabdseema.arrays import Bools, Codes, Doubles, Floats, Ints, Records
from shabdseema.compiled import kernel
from shabdseema.decoder import oov
from shabdseema.decoder.first_pass import SearchModels
from shabdseema.decoder.lattice import EDGE, UNKNOWN
from shabdseema.decoder.lexicon import child_with
from shabdseema.decoder.second_pass import Graph, best_path, edge_posteriors
from shabdseema.hindi.alphabets import FIRST_NATIVE
from shabdseema.lm.ngrams import BOUNDARY, START, follow
from shabdseema.lm.word_model import UNKNOWN_TOKEN, token_of_mark


@dataclass(frozen=True, slots=True)
class InputWords:
    """The words and marks of the input as it is spaced, as one path through the lines."""

    edges: Records
    spelling_costs: Floats  # of each as an unknown word, even if it is known
    starts_one: Bools  # for each gap, and for the end
    of_symbols: Ints  # the one that each symbol is in

    @classmethod
    def of(cls, codes: Codes, boundaries: Bools, models: SearchModels) -> "InputWords":
        starts_one = np.append(boundaries, True)
        gaps = np.flatnonzero(starts_one)
        edges, costs = np.zeros(len(gaps) - 1, EDGE), np.zeros(len(gaps) - 1, np.float32)
        edges["start"], edges["end"] = gaps[:-1], gaps[1:]
        _identify(edges, codes, models, costs)
        return cls(edges, costs, starts_one, np.cumsum(boundaries, dtype=np.int32) - 1)

    def are_spanned_by(self, edges: Records) -> Bools:
        """Whether each edge spans exactly one input word."""
        starts, ends = edges["start"], edges["end"]
        is_one = self.of_symbols[starts] == self.of_symbols[ends - 1]
        return np.asarray(is_one & self.starts_one[starts] & self.starts_one[ends])


@dataclass(frozen=True, slots=True)
class Candidates:
    """Distinct edges in the order of their ends. The input's words are always among them."""

    edges: Records
    posteriors: Doubles
    on_best_path: Bools
    first: Ints  # the first input word that each would replace
    last: Ints
    as_given: Bools
    given: InputWords

    @classmethod
    def of(cls, graph: Graph, given: InputWords, least_posterior: float) -> "Candidates":
        """Edges that differ only in how they align become one, with their posteriors added."""
        posteriors, on_best = edge_posteriors(graph), np.zeros(len(graph.edges), np.bool_)
        on_best[best_path(graph)] = True
        edges = graph.edges
        kept = (
            (posteriors > least_posterior)
            | on_best
            | (edges["edit_cost"] == 0) & given.are_spanned_by(edges)
        )
        edges = np.concatenate([edges.compress(kept), given.edges])
        spans = edges["end"].astype(np.int64) << 32 | edges["start"]
        order = np.lexsort((edges["edit_cost"], edges["word"], spans))
        edges, spans = edges.take(order), spans[order]
        is_new = np.ones(len(edges), np.bool_)
        is_new[1:] = (spans[1:] != spans[:-1]) | (edges["word"][1:] != edges["word"][:-1])
        firsts, padding = is_new.nonzero()[0], (0, len(given.edges))
        edges = edges.take(firsts)
        return cls(
            edges,
            np.add.reduceat(np.pad(posteriors[kept], padding)[order], firsts),
            np.logical_or.reduceat(np.pad(on_best[kept], padding)[order], firsts),
            given.of_symbols[edges["start"]],
            given.of_symbols[edges["end"] - 1],
            given.are_spanned_by(edges) & (edges["edit_cost"] == 0),
            given,
        )


@kernel
def _identify(edges: Records, codes: Codes, models: SearchModels, spelling_costs: Floats) -> None:
    """Give each span its word, its token and its own cost."""
    lexicon = models.lexicon
    for index in range(len(edges)):
        edge, code = edges[index], codes[edges[index].start]
        if code < FIRST_NATIVE:
            edge.word, edge.token = code, token_of_mark(code)
            continue
        node, state, spelt = 0, START, 0.0
        for at in range(edge.start, edge.end):
            node = child_with(lexicon.nodes, node, codes[at]) if node >= 0 else node
            cost, state = follow(models.spelling, state, codes[at])
            spelt += cost
        spelling_costs[index] = spelt + follow(models.spelling, state, BOUNDARY)[0]
        if node >= 0 and lexicon.first_entries[node] >= 0:
            entry = lexicon.entries[lexicon.first_entries[node]]
            edge.word, edge.token, edge.form_cost = entry.word, entry.token, entry.cost
        else:
            as_noise = oov.NOISE_COST + oov.NOISE_COST_A_SYMBOL * (edge.end - edge.start)
            edge.word, edge.token, edge.form_cost = (
                UNKNOWN,
                UNKNOWN_TOKEN,
                min(spelling_costs[index], as_noise),
            )
        edge.cost = edge.form_cost
