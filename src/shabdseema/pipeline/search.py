"""The search stages: the two passes, and the best path."""

from dataclasses import dataclass, replace
from math import log

import numpy as np

from shabdseema.arrays import Bools, Doubles, Floats, Ints, Records, totals
from shabdseema.decoder.first_pass import BeamConfig, SearchModels, match_words
from shabdseema.decoder.lattice import UNKNOWN, Lattice
from shabdseema.decoder.observations import EditCosts, Observations
from shabdseema.decoder.second_pass import Graph, best_path, edge_posteriors, rescore
from shabdseema.hindi.alphabets import FIRST_NATIVE, LINE_END
from shabdseema.pipeline.detection import Batch
from shabdseema.pipeline.edit_costs import editable_rates, price_edits
from shabdseema.pipeline.gaps import GapScores
from shabdseema.pipeline.task import Task

_MOST_HYPOTHESES = 4096
_SYMBOLS_AHEAD = 4
_CAUTION_SCALE = 1.5
"""What a repair costs, in nats, for each unit of the caution's log-odds."""
_BOLDEST, _MOST_CAUTIOUS = 0.1, 0.999


@dataclass(frozen=True, slots=True)
class WordPath:
    """One reading of some lines. What holds for a word is at its first symbol."""

    boundaries: Bools
    words: Ints
    edit_costs: Floats
    posteriors: Floats

    @classmethod
    def unknown(cls, boundaries: Bools) -> "WordPath":
        size = len(boundaries)
        words = np.full(size, UNKNOWN, np.int32)
        return cls(boundaries, words, np.zeros(size, np.float32), np.zeros(size, np.float32))

    @classmethod
    def of_edges(cls, edges: Records, span: slice) -> "WordPath":
        """The edges cover the symbols in `span`."""
        path = cls.unknown(np.zeros(span.stop - span.start, np.bool_))
        starts = edges["start"] - span.start
        path.boundaries[starts] = True
        path.words[starts], path.edit_costs[starts] = edges["word"], edges["edit_cost"]
        return path


@dataclass(frozen=True, slots=True)
class Searched:
    """A lattice, the graph of its paths, and where its subsentences begin."""

    lattice: Lattice
    graph: Graph
    cuts: Bools
    expansions: int
    probabilities: Floats | None = None  # a reranker's, that each edge is right

    def repriced(self, lattice: Lattice, batch: Batch) -> "Searched":
        """The same with other costs. A reranker has few candidates, and none is pruned."""
        if self.probabilities is None:
            return replace(self, lattice=lattice, graph=second_pass(lattice, batch, self.cuts))
        graph = rescore(lattice.edges, batch.resources.language().word_model, np.inf)
        return replace(self, lattice=lattice, graph=graph)


def decide_each_gap(batch: Batch, gaps: GapScores, task: Task) -> WordPath:
    """The methods that use no lexicon to find the boundaries."""
    symbols = batch.symbols
    if task.method == "clues":
        chosen = task.resources.spotter(symbols.alphabet).boundaries(symbols.codes) | symbols.spaced
    else:
        chosen = gaps.total > 0
    path = WordPath.unknown(gaps.fixed | (gaps.open & chosen))
    if task.detailed:
        np.copyto(path.words, symbols.codes, where=symbols.codes < FIRST_NATIVE)
        task.resources.look_up(symbols.alphabet, batch.codes, path.boundaries, path.words)
    return path


def caution_cost(caution: float) -> float:
    caution = min(max(caution, _BOLDEST), _MOST_CAUTIOUS)
    return _CAUTION_SCALE * log(caution / (1 - caution))


def with_caution(batch: Batch, task: Task) -> Batch:
    """Below caution 0.5 unknown words get dearer, since a reward would bring needless edits."""
    cost = caution_cost(task.options.caution)
    if not (task.repair and cost) or batch.profile.reranker:
        return batch
    score = "repair" if cost > 0 else "unknown"
    return batch.with_settings(**{score: batch.profile.weights[score] + abs(cost)})


def allowed_edits(batch: Batch, task: Task) -> EditCosts:
    alphabet, options = batch.symbols.alphabet, task.options
    rates = editable_rates(batch, spares_clean=not task.repair and options.error_level is None)
    if not rates.any() or (task.repair and options.caution == 1):
        return EditCosts.none(len(alphabet))
    return price_edits(batch, rates, task.resources.error_model(batch.profile.errors, alphabet))


def subsentence_cuts(batch: Batch, gaps: GapScores) -> Bools:
    return gaps.fixed | (gaps.open & (gaps.total > batch.profile.limits.sure_odds))


def first_pass(
    batch: Batch, gaps: GapScores, cuts: Bools, edits: EditCosts, models: SearchModels
) -> tuple[Records, int]:
    """The plausible words of each subsentence, and how many hypotheses were expanded."""
    limits, weights = batch.profile.limits, batch.profile.weights
    rewards = gaps.total - np.float32(1 - weights["scorer"]) * gaps.odds["scorer"]
    hopeless = (gaps.total < limits.hopeless_odds) & ~batch.symbols.spaced
    rewards = np.where((hopeless | ~gaps.open) & ~cuts, np.float32(-np.inf), rewards * ~cuts)
    heard = Observations(batch.codes, batch.symbols.spaced, cuts, rewards, _beams(batch), edits)
    config = BeamConfig._make(
        float(weights[name] if name in weights else getattr(limits, name))
        for name in BeamConfig._fields
    )
    return match_words(heard, models, config, _MOST_HYPOTHESES)


def _beams(batch: Batch) -> Floats:
    """The search spends its time where the errors are."""
    limits = batch.profile.limits
    beams = limits.beam + limits.beam_per_error * batch.error_rates
    beams += np.float32(limits.unknown_widening) * batch.is_unknown
    if limits.beam_per_doubt:
        estimator = batch.resources.error_rate_estimator(batch.symbols.alphabet)
        own = ahead = estimator.error_posteriors(batch.codes)
        for _ in range(_SYMBOLS_AHEAD - 1):
            ahead = own + np.roll(ahead, -1) * (batch.codes != LINE_END)
        beams += np.float32(limits.beam_per_doubt / _SYMBOLS_AHEAD) * ahead
    return beams


def second_pass(lattice: Lattice, batch: Batch, cuts: Bools) -> Graph:
    language, beam = batch.resources.language().word_model, batch.profile.limits.rescoring_beam
    return rescore(lattice.edges, language, float(beam), cuts, neighbours(batch))


def neighbours(batch: Batch) -> Records | None:
    return batch.context.neighbours[batch.codes == LINE_END] if batch.context else None


def best_words(searched: Searched, task: Task) -> tuple[WordPath, Records]:
    """The best path, and its edges."""
    graph, probabilities = searched.graph, searched.probabilities
    best = best_path(graph)
    edges = graph.edges.take(best)
    path = WordPath.of_edges(edges, slice(0, len(searched.cuts)))
    if probabilities is not None:
        path.posteriors[edges["start"]] = probabilities[best]
    elif task.detailed:
        path.posteriors[edges["start"]] = _agreeing_posteriors(graph, edges, same_word=task.repair)
    return path, edges


def _agreeing_posteriors(graph: Graph, path: Records, same_word: bool) -> Doubles:
    """For each word of `path`, the probability of all the edges that agree with it.

    An edge agrees if it has the same span, or else if it is the same known word at about the place.
    """
    edges = graph.edges
    overlapped = path["end"].searchsorted((edges["start"] + edges["end"] - 1) // 2, "right")
    chosen = path.take(overlapped)
    agree = (chosen["start"] == edges["start"]) & (chosen["end"] == edges["end"])
    if same_word:
        agree = (chosen["word"] == edges["word"]) & (agree | (edges["word"] != UNKNOWN))
    return np.minimum(totals(overlapped, edge_posteriors(graph) * agree, len(path)), 1)
