"""The search stages: a word lattice for each subsentence, rescoring, and reranking."""

from dataclasses import dataclass
from math import log

import numpy as np

from shabdseema.arrays import Bools, Doubles, Floats, Ints, Records, totals
from shabdseema.decoder.lattice import UNKNOWN, BeamConfig, SearchModels, build_lattice
from shabdseema.decoder.observations import EditCosts, Observations
from shabdseema.decoder.second_pass import Graph, best_path, edge_posteriors, rescore
from shabdseema.pipeline.conditions import Batch, Task
from shabdseema.pipeline.evidence import GapScores
from shabdseema.rescoring.candidates import Candidates, InputWords
from shabdseema.rescoring.confusions import confusion_keys
from shabdseema.rescoring.features import LineContext, describe
from shabdseema.rescoring.reranker import Described, risk_lattice

# What a repair costs, in nats, for each unit of the caution's log-odds.
_CAUTION_SCALE = 1.5
_BOLDEST, _MOST_CAUTIOUS = 0.1, 0.999


@dataclass(frozen=True, slots=True)
class Search:
    """The rescored lattice, where subsentences begin, and how many hypotheses were moved."""

    graph: Graph
    cuts: Bools
    moves: int
    probabilities: Floats | None = None  # the reranker's, that each edge is right


@dataclass(frozen=True, slots=True)
class Words:
    """One reading of some lines. What holds for a word is at its first symbol."""

    boundaries: Bools
    ids: Ints
    edit_costs: Floats
    posteriors: Floats

    @classmethod
    def unknown(cls, boundaries: Bools) -> "Words":
        size = len(boundaries)
        ids = np.full(size, UNKNOWN, np.int32)
        return cls(boundaries, ids, np.zeros(size, np.float32), np.zeros(size, np.float32))

    @classmethod
    def of_path(cls, path: Records, span: slice) -> "Words":
        """The words of edges that cover the symbols in `span`."""
        words = cls.unknown(np.zeros(span.stop - span.start, np.bool_))
        starts = path["start"] - span.start
        words.boundaries[starts] = True
        words.ids[starts], words.edit_costs[starts] = path["word"], path["edits"]
        return words


def search_lexicon(batch: Batch, gaps: GapScores, edits: EditCosts, task: Task) -> Search:
    """Cut the lines at their sure gaps, and run the decoder's two passes."""
    resources, config = task.resources, batch.condition.config
    cuts = gaps.fixed | (gaps.open & (gaps.total > config.sure_odds))
    rewards = _boundary_rewards(batch, gaps, cuts)
    observations = Observations(
        batch.codes, batch.symbols.spaced, cuts, rewards, _beams(batch), edits
    )
    settings = {name: float(getattr(config, name)) for name in BeamConfig._fields}
    if task.repair and not batch.condition.reranker:
        # Boldness must not reward edits as such, so it makes unknown words dearer instead.
        caution = _caution_cost(task)
        settings["repair_cost" if caution > 0 else "unknown_cost"] += abs(caution)
    models = _search_models(batch, task)
    edges, moves = build_lattice(
        observations, models, BeamConfig(**settings), config.most_hypotheses
    )
    graph = rescore(edges, resources.language().word_model, float(config.rescoring_beam), cuts)
    return Search(graph, cuts, moves)


def describe_candidates(search: Search, batch: Batch, gaps: GapScores, task: Task) -> Described:
    """The lattice's distinct words and the input's own, with the reranker's features."""
    resources, alphabet, codes = task.resources, batch.symbols.alphabet, batch.codes
    boundaries = gaps.fixed | (batch.symbols.spaced & gaps.open)
    given = InputWords.of(codes, boundaries, _search_models(batch, task))
    candidates = Candidates.of(search.graph, given, batch.condition.config.least_posterior)
    wrong = resources.error_rate_estimator(alphabet).error_posteriors(codes)
    context = LineContext(codes, gaps.fixed, gaps.scorer, batch.error_rates, wrong)
    keys = confusion_keys(candidates.edges, codes, resources.usual_forms(alphabet))
    return Described(candidates, describe(candidates, context, resources.language()), keys)


def rerank(search: Search, batch: Batch, gaps: GapScores, task: Task) -> Search:
    """A lattice whose best path has the fewest expected word errors, if there is a reranker."""
    if batch.condition.reranker is None:
        return search
    described = describe_candidates(search, batch, gaps, task)
    probabilities = task.resources.reranker(batch.condition.reranker).score(described)
    edges = risk_lattice(described, probabilities, _caution_cost(task))
    graph = rescore(edges, task.resources.language().word_model, np.inf)
    return Search(graph, search.cuts, search.moves, probabilities)


def _search_models(batch: Batch, task: Task) -> SearchModels:
    resources, alphabet = task.resources, batch.symbols.alphabet
    return SearchModels(resources.lexicon(alphabet), resources.word_forms(alphabet).spelling)


def _beams(batch: Batch) -> Floats:
    """The search spends its time where the errors are."""
    config = batch.condition.config
    widening = (
        config.beam_per_error * batch.error_rates + config.unknown_widening * batch.is_unknown
    )
    return np.asarray(config.beam + widening, np.float32)


def _boundary_rewards(batch: Batch, gaps: GapScores, cuts: Bools) -> Floats:
    config = batch.condition.config
    rewards = gaps.total - np.float32(1 - config.scorer_weight) * gaps.scorer
    hopeless = (gaps.total < config.hopeless_odds) & ~batch.symbols.spaced
    return np.where((hopeless | ~gaps.open) & ~cuts, np.float32(-np.inf), rewards * ~cuts)


def _caution_cost(task: Task) -> float:
    caution = min(max(task.resources.options.caution, _BOLDEST), _MOST_CAUTIOUS)
    return _CAUTION_SCALE * log(caution / (1 - caution))


def best_words(search: Search, task: Task) -> Words:
    best = best_path(search.graph)
    path = search.graph.edges.take(best)
    words, starts = Words.of_path(path, slice(0, len(search.cuts))), path["start"]
    if search.probabilities is not None:
        words.posteriors[starts] = search.probabilities[best]
    elif task.detailed:
        words.posteriors[starts] = _agreeing_posteriors(search.graph, path, same_word=task.repair)
    return words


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
